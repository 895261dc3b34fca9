import codecs
import io
import json
import os
import re
import shutil
import subprocess
import zipfile

import nbformat
import pandas as pd
import pytest

from windlib._paths import ROOT, find_notebooks
from windlib.commands.kernels import run_notebooks
from windlib.commands.refresh import cleaned
from windlib.ledger.outputs import carried
from windlib.ledger.scoreboard import results

RELEASES = {"6fc5833": 9, "48136bf": 12, "57452db": 15}  # each with its number of notebooks
SKETCHES = ["start_chain", "wang_beam", "xnjd_model", "zhong_fig1"]


@pytest.mark.parametrize(
    "arguments",
    [["03", "12", "--jobs", "1"], pytest.param([], marks=pytest.mark.slow)],
    ids=["two", "all"],
)
def test_a_run_gives_the_committed_claims_and_figures(tmp_path, python, same_image, arguments):
    done = python("-m", "windlib", "reproduce", *arguments, "--format=png,csv", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    committed = {path.stem: nbformat.read(path, 4) for path in find_notebooks(*arguments[:2])}
    assert f"[{len(committed)}/{len(committed)}]" in done.stderr
    assert "untestable" in done.stdout
    assert re.search("no value was compared: [0-9 ]*12", done.stdout)
    out = tmp_path / "build"
    assert [path.name for path in tmp_path.iterdir()] == ["build"]
    assert (out / "claims.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"id,paper,source,")
    fresh = pd.read_csv(out / "claims.csv", dtype=str, keep_default_na=False)
    assert fresh.to_dict("records") == results(committed).to_dict("records")
    for name, notebook in committed.items():
        again = cleaned(nbformat.read(out / f"{name}.ipynb", 4))
        cells = [
            [(c.id, c.metadata, c.get("execution_count")) for c in nb.cells]
            for nb in (again, notebook)
        ]
        assert cells[0] == cells[1]
    names = sorted(f"{name}.png" for nb in committed.values() for name in carried(nb, "figure"))
    assert sorted(path.name for path in out.glob("figures/*.png")) == names
    for name in names:
        numbers = pd.read_csv(out / "figures" / name.replace(".png", ".csv"))
        assert numbers.empty == (name.removesuffix(".png") in SKETCHES), name
        assert same_image(*((folder / "figures" / name).read_bytes() for folder in (ROOT, out))), (
            name
        )


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_copies_of_the_released_notebooks_still_run(root, tmp_path, release):
    command = ["git", "archive", "--format=zip", release, "notebooks"]
    archive = subprocess.run(command, cwd=root, capture_output=True, check=True).stdout
    zipfile.ZipFile(io.BytesIO(archive)).extractall(tmp_path)
    runs = run_notebooks(sorted(tmp_path.glob("notebooks/*.ipynb")), tmp_path, jobs=2)
    assert [run.failure for run in runs] == [None] * RELEASES[release]


def test_a_wrong_constant_fails_both_the_run_and_nbval(root, tmp_path, python):
    for folder in ("windlib", "notebooks", "data"):
        shutil.copytree(root / folder, tmp_path / folder)
    for name in ("conftest.py", "pyproject.toml", "constraints.txt"):
        shutil.copy(root / name, tmp_path)
    source = tmp_path / "windlib" / "response" / "code.py"
    text = source.read_text(encoding="utf-8")
    assert text.count("0.670") == 1
    source.write_text(text.replace("0.670", "0.675"), encoding="utf-8")
    (tmp_path / "build").mkdir()
    (tmp_path / "build" / "claims.csv").write_text("earlier")

    # The page's own cross-check would fail first. Without it, the ledger must.
    with (book := tmp_path / "windlib" / "book" / "__init__.py").open("a") as file:
        file.write("confirm = lambda *given, **named: None\n")
    done = python("-m", "windlib", "reproduce", "03", cwd=tmp_path)
    assert done.returncode == 1
    for part in ("03_examples_i_and_ii", "checked in code cell", "claim wang.table5-code"):
        assert part in done.stderr
    assert (tmp_path / "build" / "claims.csv").read_text() == "earlier"
    assert (tmp_path / "build" / "failed" / "03_examples_i_and_ii.ipynb").exists()

    shutil.copy(root / "windlib" / "book" / "__init__.py", book)
    flags = ["-x", "notebooks/03_examples_i_and_ii.ipynb"]
    done = python("-m", "pytest", *flags, cwd=tmp_path, PYTHONIOENCODING="utf-8")
    assert done.returncode == 1
    assert "Cell outputs differ" in done.stdout


@pytest.mark.skipif(os.name == "nt", reason="sets a POSIX locale")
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


def test_copying_the_notebooks_overwrites_nothing(cli, tmp_path):
    assert cli("notebooks", tmp_path)[0] == 0
    edited = tmp_path / "05_p_delta.ipynb"
    edited.write_text("mine")
    status, _, errors = cli("notebooks", tmp_path)
    assert (status, edited.read_text()) == (2, "mine")
    assert "already exists" in errors


def test_a_run_does_not_replace_copies_that_were_made_for_editing(cli, tmp_path):
    cli("notebooks", tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.glob("*.ipynb")}
    status, _, errors = cli("reproduce", "--out", tmp_path)
    assert (status, "would be lost" in errors) == (2, True)
    assert before == {path: path.read_bytes() for path in tmp_path.glob("*.ipynb")}


def test_only_our_own_notebooks_leave_the_failed_folder(checkout, python):
    folder = checkout("import os\nassert not os.sep")
    failed = folder / "build" / "failed" / "90_a.ipynb"

    def run():
        return python("-m", "windlib", "reproduce", cwd=folder)

    assert run().returncode == 1
    ours = failed.read_bytes()
    failed.write_bytes(edited := ours.replace(b"import os", b"import os, pdb"))
    assert "were not saved" in run().stderr
    (folder / "notebooks" / "90_a.ipynb").write_bytes(ours.replace(b"assert not", b"assert"))
    assert (run().returncode, failed.read_bytes()) == (0, edited)
    failed.write_bytes(ours)
    assert (run().returncode, failed.exists()) == (0, False)


def test_bad_arguments(cli, root, tmp_path):
    assert "there is no '99'" in cli("reproduce", "99", "--out", tmp_path)[2]
    assert "png, pdf, svg" in cli("reproduce", "--format", "gif", "--out", tmp_path)[2]
    assert "source notebooks" in cli("reproduce", "--out", root / "notebooks")[2]
