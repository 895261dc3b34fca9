"""A kernel imports the tree that started it, and sees none of the user's settings."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest
from jupyter_client import BlockingKernelClient

from windlib._paths import find_notebooks
from windlib.commands.kernels import run_notebooks

WHERE = ("import windlib\nprint(windlib.__file__.count('copy'), hasattr(windlib, 'InputError'))",)
WHERE += ("1 True\n",)
PLAIN = """
import os, shutil, sys, warnings
import matplotlib as mpl, matplotlib.style
assert "mine" not in mpl.style.available and mpl.rcParams["font.size"] == 10
assert "meddled" not in dir() and not sys.warnoptions
assert len(get_ipython().kernel.parent.config_file_paths) == 1  # the empty profile alone
assert shutil.get_terminal_size().columns == 80
assert os.environ["WINDLIB_RUN"] == "strict" and "WINDLIB_PROGRESS" not in os.environ
from windlib.book import start
start()
print("start" in dir(), os.environ.get("WINDLIB_FIGURES") == "leftover")
"""


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode("gbk"))


@pytest.fixture
def foreign(tmp_path):
    """Variables that offer another windlib and another kernel."""
    spec = {"argv": ["no-such-python"], "display_name": "foreign", "language": "python"}
    files = {"windlib/__init__.py": "", "kernels/python3/kernel.json": json.dumps(spec)}
    fill(other := tmp_path / "other", files)
    return {"PYTHONPATH": other, "JUPYTER_PATH": other, "JUPYTER_DATA_DIR": other}


def test_a_copied_folder_runs_and_tests_its_own_library(checkout, python, foreign):
    folder = checkout(WHERE)
    run = python("-m", "windlib", "reproduce", cwd=folder, **foreign)
    assert run.returncode == 0, run.stderr
    assert "1 True" in (folder / "build" / "90_a.ipynb").read_text(encoding="utf-8")
    # -P leaves the working folder out, as the `pytest` script does.
    tests = python("-P", "-m", "pytest", "notebooks", cwd=folder, PYTHONIOENCODING="utf-8")
    assert " 1 passed" in tests.stdout or "use `python -m pytest`" in tests.stderr


def test_another_trees_command_does_not_answer_for_a_changed_copy(cli, root, tmp_path, monkeypatch):
    for part in ("windlib", "notebooks", "data"):
        shutil.copytree(root / part, tmp_path / part)
    monkeypatch.chdir(tmp_path / "data")
    assert "there is no '99'" in cli("reproduce", "99")[2]  # an equal copy may be answered for
    notebook = f"notebooks/{find_notebooks()[0].name}"
    for name in ("windlib/response/foreign.py", "data/wang/inputs.toml", notebook):
        (tmp_path / name).write_text("changed")
        status, _, errors = cli("reproduce", "99")
        assert (status, "python -m windlib" in errors) == (2, True)
        status, _, errors = cli("drf", "examples/buildings.csv")
        assert (status, "python -m windlib" in errors) == (0, True)
        shutil.copy(root / name, tmp_path / name)


def test_no_setting_of_the_users_reaches_a_notebook(checkout, python, tmp_path):
    folder, home = checkout((PLAIN, "True False\n")), tmp_path / "home"
    rc = "font.size: 30\ntext.latex.unicode: True\n# 中文字体\n"
    fill(folder, {"matplotlibrc": rc, "notebooks/matplotlibrc": rc})
    fill(home, {"matplotlibrc": rc, "stylelib/mine.mplstyle": rc, "start.py": "meddled = 1"})
    fill(home, {"profile_default/startup/a.py": "meddled = 1", "jupyter_config.py": "1 / 0"})
    fill(home, {"profile_default/ipython_config.py": "c.IPKernelApp.exec_lines = ['meddled = 1']"})
    folders = ("MATPLOTLIBRC", "MPLCONFIGDIR", "IPYTHONDIR", "JUPYTER_CONFIG_DIR")
    settings = dict.fromkeys(folders, home) | {"PYTHONSTARTUP": home / "start.py"}
    settings |= {"MPLBACKEND": "obsolete", "PYTHONWARNINGS": "always"}
    settings |= {"COLUMNS": 30, "WINDLIB_RUN": "explore", "WINDLIB_FIGURES": "leftover"}
    settings |= {"WINDLIB_PROGRESS": 1, "PYTHONIOENCODING": "utf-8"}
    run = python("-m", "windlib", "reproduce", cwd=folder, **settings)
    assert run.returncode == 0, run.stderr
    assert "Bad key" not in run.stderr
    assert "True False" in (folder / "build" / "90_a.ipynb").read_text(encoding="utf-8")
    tests = python("-m", "pytest", "notebooks", cwd=folder, **settings)
    assert tests.returncode == 0, tests.stdout + tests.stderr


def test_a_notebooks_assertions_cannot_be_switched_off(checkout, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONOPTIMIZE", "1")
    (run,) = run_notebooks([checkout("assert 1 > 2") / "notebooks" / "90_a.ipynb"], tmp_path)
    assert run.failure.endswith("AssertionError:\n  assert 1 > 2")  # it has no message of its own


def test_an_exploration_finds_the_users_modules_last(checkout, python, tmp_path):
    folder, work = checkout("import mine, theirs, numpy, windlib.wind"), tmp_path / "work"
    fill(work, {"mine.py": "", "numpy.py": "1 / 0", "windlib.py": "1 / 0", "lib/theirs.py": ""})
    fill(work, {"matplotlibrc": "# 中文"})
    search = os.pathsep.join(map(str, (folder, work / "lib")))
    run = python("-P", "-m", "windlib", "explore", "90", cwd=work, PYTHONPATH=search)
    assert (run.returncode, run.stderr) == (0, "")


def test_jupyterlab_gets_the_same_kernel(checkout, foreign, tmp_path):
    pytest.importorskip("jupyterlab")
    folder, runtime = checkout(), tmp_path / "runtime"
    fill(folder, {"notebooks/windlib.py": "", "notebooks/numpy.py": "1 / 0"})
    foreign |= {"JUPYTER_RUNTIME_DIR": runtime, "JUPYTER_CONFIG_DIR": runtime}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1"]
    server = subprocess.Popen(
        [sys.executable, "-m", "windlib", "lab", "--", *options],
        cwd=folder,
        env=os.environ | {name: str(value) for name, value in foreign.items()},
    )
    client, answer, outputs = BlockingKernelClient(), None, []
    try:
        for _ in range(1200):
            assert server.poll() is None
            with suppress(StopIteration, ValueError, OSError):  # it is not up yet
                info = json.loads(next(runtime.glob("jpserver-*.json")).read_bytes())
                body = json.dumps({"name": "python3", "path": "notebooks"}).encode()
                request = Request(f"{info['url']}api/kernels?token={info['token']}", body)
                answer = json.load(build_opener(ProxyHandler({})).open(request, timeout=120))
                break
            time.sleep(0.1)
        client.load_connection_file(str(runtime / f"kernel-{answer['id']}.json"))
        client.start_channels()
        client.kernel_info(reply=True, timeout=120)
        client.wait_for_ready(timeout=120)
        client.execute_interactive(WHERE[0], timeout=120, output_hook=outputs.append)
        assert "".join(output["content"].get("text", "") for output in outputs) == WHERE[1]
    finally:
        client.stop_channels()
        with suppress(psutil.NoSuchProcess):
            for process in psutil.Process(server.pid).children(recursive=True):
                process.kill()
        server.terminate()
        server.wait()
