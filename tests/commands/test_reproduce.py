import json
import os
import shutil
import signal
import subprocess
import sys
import time

import matplotlib as mpl
import nbformat
import numpy as np
import pandas as pd
import psutil
import pytest
from matplotlib.image import imread

from windlib._paths import find_notebooks
from windlib.commands.refresh import cleaned
from windlib.ledger.scoreboard import results


def test_a_full_run_gives_the_committed_claims_and_figures(root, tmp_path, python):
    done = python("-m", "windlib", "reproduce", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "[9/9]" in done.stderr
    assert "untestable" in done.stdout
    out = tmp_path / "build"
    assert [path.name for path in tmp_path.iterdir()] == ["build"]
    committed = {path.stem: nbformat.read(path, 4) for path in find_notebooks()}
    fresh = pd.read_csv(out / "claims.csv", dtype=str, keep_default_na=False)
    assert fresh.to_dict("records") == results(committed).to_dict("records")
    names = sorted(path.name for path in (root / "figures").iterdir())
    assert sorted(path.name for path in (out / "figures").iterdir()) == names
    for name, notebook in committed.items():
        again = cleaned(nbformat.read(out / f"{name}.ipynb", 4))
        assert [(c.id, c.metadata) for c in again.cells] == [
            (c.id, c.metadata) for c in notebook.cells
        ]

    if f"matplotlib=={mpl.__version__}\n" not in (root / "constraints.txt").read_text():
        pytest.skip("pixels are compared with the pinned matplotlib only")
    for name in names:
        old, new = (imread(folder / "figures" / name) for folder in (root, out))
        assert old.shape == new.shape, name
        assert np.mean(np.abs(old - new).max(axis=-1) > 0.25) < 5e-4, name


def test_a_wrong_constant_fails_both_the_run_and_nbval(root, tmp_path, python):
    for folder in ("windlib", "notebooks", "data"):
        shutil.copytree(root / folder, tmp_path / folder)
    source = tmp_path / "windlib" / "response" / "code.py"
    text = source.read_text(encoding="utf-8")
    assert text.count("0.670") == 1
    source.write_text(text.replace("0.670", "0.675"), encoding="utf-8")
    (tmp_path / "build").mkdir()
    (tmp_path / "build" / "claims.csv").write_text("earlier")

    done = python("-m", "windlib", "reproduce", "03", cwd=tmp_path)
    assert done.returncode == 1
    for part in ("03_examples_i_and_ii", "checked in code cell", "claim wang.table5-code"):
        assert part in done.stderr
    assert (tmp_path / "build" / "claims.csv").read_text() == "earlier"
    assert (tmp_path / "build" / "failed" / "03_examples_i_and_ii.ipynb").exists()

    flags = ["--nbval", "--nbval-current-env", "notebooks/03_examples_i_and_ii.ipynb"]
    done = python("-m", "pytest", *flags, cwd=tmp_path, PYTHONPATH=tmp_path)
    assert done.returncode == 1
    assert "Cell outputs differ" in done.stdout


def test_an_awkward_machine(root, tmp_path, python):
    """Spaces and Chinese in paths, an ASCII locale, no display, a foreign kernel and profile."""
    home = tmp_path / "风 荷载"
    kernel = home / "kernels" / "python3"
    kernel.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "foreign", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    shutil.copy(root / "data" / "examples" / "storeys.csv", home / "塔 楼.csv")
    machine = {"LC_ALL": "C", "PYTHONUTF8": 0, "PYTHONCOERCECLOCALE": 0, "DISPLAY": ""}
    machine |= {"JUPYTER_PATH": home, "MPLBACKEND": "TkAgg", "IPYTHONDIR": home}
    (home / "profile_default").mkdir()
    profile = "c.InteractiveShell.ast_node_interactivity = 'all'"
    (home / "profile_default" / "ipython_config.py").write_text(profile)
    site = ["--terrain", "B", "--w0", "0.5", "--damping", "0.02"]
    for command in (["reproduce", "1", "--format", "pdf,svg"], ["assess", "塔 楼.csv", *site]):
        done = python("-m", "windlib", *command, "--out", "结 果", cwd=home, **machine)
        assert done.returncode == 0, done.stderr
    assert (home / "结 果" / "figures" / "wang_modes.pdf").read_bytes().startswith(b"%PDF")
    assert b"<svg" in (home / "结 果" / "figures" / "wang_modes.svg").read_bytes()
    report = (home / "结 果" / "report.html").read_text(encoding="utf-8")
    assert "塔 楼.csv" in report
    assert "Line2D" not in report


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("delay", [0, 3])
def test_ctrl_c_leaves_no_kernel_and_no_files(tmp_path, delay):
    process = subprocess.Popen(
        [sys.executable, "-m", "windlib", "reproduce", "--jobs", "2"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    )
    parent = psutil.Process(process.pid)
    while process.poll() is None and len(parent.children()) < 2:
        time.sleep(0.05)
    time.sleep(delay)
    kernels = parent.children()
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=120)
    assert process.returncode == 130
    assert b"Traceback" not in errors
    assert psutil.wait_procs(kernels, timeout=10)[1] == []
    assert list(tmp_path.iterdir()) == []


def test_copying_the_notebooks_overwrites_nothing(cli, tmp_path):
    assert cli("notebooks", tmp_path)[0] == 0
    edited = tmp_path / "05_p_delta.ipynb"
    edited.write_text("mine")
    status, _, errors = cli("notebooks", tmp_path)
    assert (status, edited.read_text()) == (2, "mine")
    assert "already exists" in errors


def test_bad_arguments(cli, root, tmp_path):
    assert "there is no '12'" in cli("reproduce", "12", "--out", tmp_path)[2]
    assert "png, pdf, svg" in cli("reproduce", "--format", "gif", "--out", tmp_path)[2]
    assert "source notebooks" in cli("reproduce", "--out", root / "notebooks")[2]
