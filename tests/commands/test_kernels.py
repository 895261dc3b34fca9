"""Kernels that start on a busy machine, hand nothing on, and never outlive a run."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time

import nbformat
import nbval.kernel
import psutil
import pytest
from jupyter_client.provisioning import LocalProvisioner

from windlib.commands import kernels
from windlib.commands.kernels import run_notebooks

STATE = """
import os, sys, warnings
import matplotlib, numpy, pandas
print(os.getpid(), os.getcwd(), os.environ.get("LEFT"), sys.path, warnings.filters)
print(numpy.get_printoptions(), numpy.geterr(), pandas.options.display.precision)
print(matplotlib.rcParams["font.size"], len(In), "left" in dir())
"""
MEDDLE = """
left = os.environ["LEFT"] = "behind"
os.chdir("..")
sys.path.append("elsewhere")
warnings.simplefilter("error")
numpy.set_printoptions(precision=1, formatter={"float": str})
numpy.seterr(all="raise")
pandas.options.display.precision = 1
matplotlib.rcParams["font.size"] = 30
"""


@pytest.fixture
def notebook(tmp_path):
    def write(name, *sources):
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        spec = {"name": "python3", "language": "python", "display_name": "Python 3"}
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": spec}), name)
        return name

    return lambda name, *sources: write(tmp_path / f"{name}.ipynb", *sources)


@pytest.fixture
def launches(monkeypatch):
    """Takes the first kernel's port between its choice and its use, and counts the launches."""
    launch, count = LocalProvisioner.launch_kernel, []
    with socket.socket() as thief:

        async def robbed(provisioner, *args, **options):
            if not count:
                thief.bind((provisioner.parent.ip, provisioner.parent.shell_port))
                thief.listen()
            count.append(provisioner)
            return await launch(provisioner, *args, **options)

        monkeypatch.setattr(LocalProvisioner, "launch_kernel", robbed)
        yield count


def printed(run, cell=0):
    return "".join(output.text for output in run.notebook.cells[cell].outputs)


def test_a_taken_port_does_not_fail_a_run(notebook, tmp_path, launches):
    (run,) = run_notebooks([notebook("a", "print(6 * 7)")], tmp_path)
    assert (run.failure, printed(run)) == (None, "42\n")
    assert len(launches) >= 2


def test_a_taken_port_does_not_fail_nbval(launches):
    kernel = nbval.kernel.RunningKernel(nbval.kernel.CURRENT_ENV_KERNEL_NAME)
    assert kernel.is_alive()
    kernel.stop()
    assert len(launches) >= 2


def test_a_kernel_that_never_starts_is_a_failure_and_no_loop(notebook, tmp_path, monkeypatch):
    spec = kernels.KernelSpec(argv=[sys.executable, "-c", "pass"], language="python")
    monkeypatch.setattr(kernels._Kernel, "kernel_spec", spec)
    (run,) = run_notebooks([notebook("a", "1")], tmp_path)
    assert "KernelError" in run.failure


def test_a_kept_kernel_hands_nothing_on(notebook, tmp_path):
    paths = [notebook("a", STATE, MEDDLE, STATE), notebook("b", STATE)]
    first, second = run_notebooks(paths, tmp_path)
    assert printed(first, 2) != printed(first)
    assert printed(second) == printed(first)


def test_a_run_ends_while_a_kernel_is_being_reset(notebook, tmp_path):
    """This reset never answers, so the run ends only if the wait notices the killed kernel."""
    stall = "import pathlib, time\nmark = pathlib.Path('resetting')\n"
    stall += "get_ipython().reset = lambda: (mark.touch(), time.sleep(3600))"
    runs = run_notebooks([notebook("a", stall), notebook("b", "1")], tmp_path)
    assert next(runs).failure is None
    while not (tmp_path / "resetting").exists():
        time.sleep(0.05)
    closing = threading.Thread(target=runs.close)
    closing.start()
    closing.join(45)
    assert not closing.is_alive()
    assert str(tmp_path) not in [p.as_dict(["cwd"])["cwd"] for p in psutil.Process().children()]


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("name", "lines"), [("SIGINT", 1), ("SIGINT", 2), ("SIGTERM", 1), ("SIGHUP", 2)]
)
def test_a_signal_leaves_no_kernel_and_no_files(tmp_path, name, lines):
    """After one line of progress the kernels are starting, and after two one is being reset."""
    number = getattr(signal, name)
    process = subprocess.Popen(
        [sys.executable, "-m", "windlib", "reproduce", "08", "09", "10", "11", "--jobs", "2"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # as in a terminal
    )
    parent = psutil.Process(process.pid)
    while process.poll() is None and len(parent.children()) < 2:
        time.sleep(0.05)
    started = parent.children()
    for _ in range(lines):
        process.stderr.readline()
    for _ in range(2):  # an impatient user, or a closing terminal
        process.send_signal(number)
        time.sleep(0.02)
    _, errors = process.communicate(timeout=45)
    assert process.returncode == 130
    assert b"Traceback" not in errors
    assert psutil.wait_procs(started, timeout=10)[1] == []
    assert list(tmp_path.iterdir()) == []


def test_a_run_that_a_closed_pipe_cuts_short_is_no_success(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "windlib", "reproduce", "01"]
    done = subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == 141
    assert list(tmp_path.iterdir()) == []
