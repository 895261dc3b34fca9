"""Running notebooks with papermill, in kernels of this interpreter that never outlive the run."""

import logging
import os
import sys
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbformat import NotebookNode

from windlib._paths import IS_CHECKOUT, ROOT

logging.getLogger("papermill").setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class Run:
    """One executed notebook."""

    name: str
    notebook: NotebookNode
    seconds: float
    error: papermill.PapermillExecutionError | None

    @property
    def failure(self) -> str | None:
        """The notebook, the cell and the cause."""
        if self.error is None:
            return None
        cause = str(self.error.evalue).replace("\n", "\n  ")
        return f"{self.name}, code cell {self.error.exec_count}: {self.error.ename}:\n  {cause}"


def run_notebooks(
    paths: Sequence[Path],
    folder: Path,
    *,
    parameters: Mapping[str, Any] | None = None,
    environment: Mapping[str, str] | None = None,
    jobs: int = 1,
    on_cell: Callable[[int, int], None] | None = None,
) -> Generator[Run, None, None]:
    """Execute the notebooks into ``folder``, ``jobs`` at a time, and yield each as it ends."""
    variables = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"} if jobs > 1 else {}
    variables["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # or older kernels print a debugger notice
    variables |= {**os.environ, **(environment or {})}
    if IS_CHECKOUT:  # the kernel must import this copy of the library
        search = [str(ROOT), *filter(None, [variables.get("PYTHONPATH")])]
        variables["PYTHONPATH"] = os.pathsep.join(search)
    managers: list[Any] = []
    stopping = False

    class Manager(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            quiet = ["--HistoryManager.enabled=False", "--IPKernelApp.log_level=CRITICAL"]
            return KernelSpec(argv=command + quiet, language="python")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            managers.append(self)
            await super().start_kernel(**options | {"env": variables, "cwd": str(folder)})
            if stopping:
                _kill(self)

    def run(path: Path) -> Run:
        start, error = perf_counter(), None
        result = nbformat.read(path, as_version=4)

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
                dict(parameters or {}),
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_manager_class=Manager,
                on_notebook_start=keep,
                on_cell_executed=report,
            )
        except papermill.PapermillExecutionError as failure:
            error = failure
        except RuntimeError as failure:  # the kernel died, or never started
            error = papermill.PapermillExecutionError(0, "?", "", "KernelError", str(failure), [])
        # A file name that the locale cannot decode becomes an escape, which JSON allows.
        (folder / path.name).write_text(nbformat.writes(result), "utf-8", "backslashreplace")
        return Run(path.stem, result, perf_counter() - start, error)

    pool = ThreadPoolExecutor(jobs)
    try:
        for future in as_completed([pool.submit(run, path) for path in paths]):
            yield future.result()
    finally:
        stopping = True
        pool.shutdown(wait=False, cancel_futures=True)
        for manager in managers:
            _kill(manager)
        pool.shutdown()


def _kill(manager: Any) -> None:
    with suppress(AttributeError, OSError):  # it has not started, or has already ended
        manager.provisioner.process.kill()
