"""Running notebooks with papermill, in kernels of this interpreter that never outlive the run."""

import logging
import os
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import Empty
from time import perf_counter
from typing import Any, TextIO, TypeVar
from uuid import uuid4

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbformat import NotebookNode

from windlib._checks import InputError
from windlib.commands import launcher
from windlib.commands.staging import sign

logging.getLogger("papermill").setLevel(logging.CRITICAL)
# On Windows, pyzmq reports that it serves this event loop with one more thread. That does no harm.
warnings.filterwarnings("ignore", "Proactor event loop", RuntimeWarning)

_START_SECONDS = 60
_ATTEMPTS = 5
_Started = TypeVar("_Started")


class NotebookError(RuntimeError):
    """A notebook failed. The message names the notebook, the cell and the cause."""


@dataclass(frozen=True)
class Run:
    """One executed notebook."""

    name: str
    notebook: NotebookNode
    seconds: float
    error: papermill.PapermillExecutionError | None

    @property
    def is_bad_input(self) -> bool:
        """Whether a cell refused its input, which is no fault of the notebook's."""
        return self.error is not None and self.error.ename in ("InputError", "BucklingError")

    @property
    def failure(self) -> str | None:
        """The notebook, the cell and the cause."""
        if self.error is None:
            return None
        cause = str(self.error.evalue or self.error.source).replace("\n", "\n  ")
        return f"{self.name}, code cell {self.error.exec_count}: {self.error.ename}:\n  {cause}"


def kernel_spec(profile: str, **variables: str) -> KernelSpec:
    """This interpreter and this library, whatever kernels the user has registered.

    ``profile`` is an empty folder for IPython, and ``variables`` go into the kernel's environment.
    """
    flags = ["-E", "-P", f"-Xutf8={sys.flags.utf8_mode}"]
    flags += ["-s"] * sys.flags.no_user_site + ["-B"] * sys.dont_write_bytecode
    given = [f"{name}={value}" for name, value in {"IPYTHONDIR": profile, **variables}.items()]
    command = [sys.executable, *flags, launcher.__file__, *given, "{connection_file}"]
    shown = {"display_name": "Python 3", "metadata": {"debugger": True}}  # for JupyterLab
    return KernelSpec(argv=command, language="python", **shown)


class _Kernel(AsyncKernelManager):
    spec: KernelSpec
    launch: dict[str, Any]
    stopping: threading.Event
    last_client: Any = None

    @property
    def kernel_spec(self) -> KernelSpec:
        return self.spec

    def client(self, **options: Any) -> Any:
        self._disconnect()
        self.last_client = super().client(**options)
        return self.last_client

    def start(self) -> None:
        """Raises RuntimeError if the kernel dies before it answers."""
        run_sync(self.start_kernel)(**self.launch)
        if self.stopping.is_set():
            self.kill()
        client = self.client()
        client.start_channels()
        run_sync(client.wait_for_ready)(timeout=_START_SECONDS)
        self._run("import windlib.commands.afresh")

    def reset(self) -> None:
        """Forget every variable and setting, and count cells anew. Only the imports stay loaded."""
        self._run("import windlib.commands.afresh as a; a.restore(); get_ipython().reset()")

    def _run(self, code: str) -> None:
        request = self.last_client.execute(code, silent=True)
        while run_sync(self.is_alive)():
            with suppress(Empty):
                reply = run_sync(self.last_client.get_shell_msg)(timeout=0.2)
                if reply["parent_header"].get("msg_id") != request:
                    continue
                if reply["content"]["status"] != "ok":
                    raise RuntimeError(f"Kernel is not ready: {reply['content'].get('evalue')}")
                return
        raise RuntimeError("Kernel died")

    def _disconnect(self) -> None:
        if self.last_client is not None:
            self.last_client.stop_channels()

    def kill(self) -> None:
        with suppress(AttributeError, OSError):  # it has not started, or has already ended
            self.provisioner.process.kill()  # type: ignore[union-attr]
            self.provisioner.process.wait()  # type: ignore[union-attr]

    def close(self) -> None:
        self.kill()
        self._disconnect()
        run_sync(self.cleanup_resources)()


def persistently(start: Callable[[], _Started]) -> _Started:
    """Start a kernel, again if it dies at once.

    Its ports are chosen before it binds them, so on a busy machine another process can take one.
    """
    for _ in range(_ATTEMPTS - 1):
        with suppress(RuntimeError):
            return start()
    return start()


def run_notebooks(
    paths: Sequence[Path],
    folder: Path,
    *,
    parameters: Mapping[str, Any] | None = None,
    environment: Mapping[str, str] | None = None,
    jobs: int = 1,
    on_cell: Callable[[int, int], None] | None = None,
    stderr: TextIO | None = None,
    cwd: Path | None = None,
) -> Generator[Run, None, None]:
    """Execute the notebooks into ``folder``, ``jobs`` at a time, and yield each as it ends.

    Each job keeps its kernel from one notebook to the next, since starting one and importing
    the libraries takes longer than most notebooks do. ``stderr`` gets the cells' error stream.
    The kernels work in ``cwd``, or else in ``folder``.
    """
    profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    # Strict, whatever the parameters: see book/preamble.py.
    spec = kernel_spec(profile.name, **{"WINDLIB_RUN": "strict", **(environment or {})})
    threads = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}  # the matrices are small
    launch = {"env": threads | os.environ, "cwd": str(cwd or folder)}
    kernels: list[_Kernel] = []
    worker, stopping = threading.local(), threading.Event()

    def launched() -> _Kernel:
        if stopping.is_set():
            raise CancelledError
        kernel = _Kernel(connection_file=str(Path(profile.name, f"{uuid4()}.json")))
        kernel.spec, kernel.launch, kernel.stopping = spec, launch, stopping
        kernels.append(kernel)
        kernel.start()
        return kernel

    def ready() -> _Kernel:
        with suppress(RuntimeError):  # a kernel that cannot be reset is replaced
            if kernel := getattr(worker, "kernel", None):
                kernel.reset()
                return kernel
        worker.kernel = persistently(launched)
        return worker.kernel

    def run(path: Path) -> Run:
        start = perf_counter()
        result, error = _execute(path, ready, parameters or {}, on_cell, stderr)
        if error:
            worker.kernel = None
        sign(result)
        # A file name that the locale cannot decode becomes an escape, which JSON allows.
        (folder / path.name).write_text(nbformat.writes(result), "utf-8", "backslashreplace")
        return Run(path.stem, result, perf_counter() - start, error)

    pool = ThreadPoolExecutor(jobs)
    try:
        pending = [pool.submit(run, path) for path in paths]
        while pending:
            # Short waits: a signal that another thread receives does not wake this one.
            done, _ = wait(pending, 0.2, FIRST_COMPLETED)
            for future in sorted(done, key=pending.index):
                pending.remove(future)
                yield future.result()
    finally:
        stopping.set()
        pool.shutdown(wait=False, cancel_futures=True)
        for kernel in kernels:
            kernel.kill()
        pool.shutdown()
        for kernel in kernels:
            kernel.close()
        profile.cleanup()


def read_notebook(path: Path) -> NotebookNode:
    """The notebook in this file, or an error that names the file."""
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(str(path), f"cannot be read as a notebook ({error})") from None


def _execute(
    path: Path,
    kernel: Callable[[], _Kernel],
    parameters: Mapping[str, Any],
    on_cell: Callable[[int, int], None] | None,
    stderr: TextIO | None,
) -> tuple[NotebookNode, papermill.PapermillExecutionError | None]:
    result = read_notebook(path)

    def keep(notebook: NotebookNode) -> None:  # papermill returns nothing if a cell fails
        nonlocal result
        result = notebook

    def report(cell_index: int, **_: Any) -> None:
        if on_cell is not None:
            on_cell(cell_index + 1, len(result.cells))

    try:
        papermill.execute_notebook(
            result,
            None,
            dict(parameters),
            progress_bar=False,
            request_save_on_cell_execute=False,
            stderr_file=stderr,
            km=kernel(),
            on_notebook_start=keep,
            on_cell_executed=report,
        )
    except papermill.PapermillExecutionError as failure:
        return result, failure
    except RuntimeError as failure:  # the kernel died, or never started
        return result, papermill.PapermillExecutionError(
            0, "?", "", "KernelError", str(failure) or repr(failure), []
        )
    return result, None
