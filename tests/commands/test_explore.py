import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from windlib.book import Claims
from windlib.commands.kernels import run_notebooks
from windlib.ledger.outputs import carried

BODY = """
claims = Claims("02")
claims.check("within-6", error)
confirm("The gap", error, 6)
ax = panels("x", "y")
ax.plot([float(floor)], [error], label="ours")
show(ax, "mine", "A figure")
claims.verdicts()
"""


@pytest.fixture
def copy(tmp_path):
    cells = ["error = 7.0\nfloor = True", "from windlib.book import *\nstart()", BODY]
    notebook = new_notebook(cells=[new_code_cell(source) for source in cells])
    notebook.cells[0].metadata.tags = ["parameters"]
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    nbformat.write(notebook, tmp_path / "02_我的 copy.ipynb")
    return tmp_path / "02_我的 copy.ipynb"


def texts(path):
    outputs = (o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", []))
    return [o.get("text") or o.data["text/plain"] for o in outputs]


def test_an_edited_copy_goes_to_the_end_and_says_what_moved(cli, copy, tmp_path):
    out = tmp_path / "out"
    flags = ["-p", "error", "8", "-p", "floor", "false", "--format", "csv", "--out", out]
    status, printed, errors = cli("explore", copy, *flags)
    assert status == 0, errors
    assert "claim wang.within-6 is now 'differs'" in printed
    assert "warning: this cross-check fails. The gap: 8 is not below 6" in errors
    first, second, *_ = texts(out / copy.name)
    assert "error = 8, floor = False. The prose speaks of the committed inputs" in first
    assert second.startswith("Warning: this cross-check fails")
    assert pd.read_csv(out / "figures" / "mine.csv")[["x", "y"]].to_numpy().tolist() == [[0, 8]]


def test_one_of_the_collection_moves_no_claim_with_its_own_inputs(cli, tmp_path):
    status, printed, errors = cli("explore", "2", "--out", tmp_path)
    assert (status, errors) == (0, "")
    assert printed.startswith("No claim moved.")
    assert (tmp_path / "figures" / "wang_table3.png").exists()


@pytest.mark.parametrize(("floor", "explores"), [("false", True), ("true", False)])
def test_plain_papermill_explores_only_if_a_value_has_changed(python, copy, floor, explores):
    done = python("-m", "papermill", copy, "out.ipynb", "-p", "floor", floor, cwd=copy.parent)
    assert (done.returncode == 0) == explores, done.stderr
    moved = carried(nbformat.read(copy.with_name("out.ipynb"), 4), "moved")
    assert bool(moved) == explores


@pytest.mark.parametrize(("value", "line"), [([], "cannot be judged"), (1, "keeps its verdict")])
def test_a_claim_moves_without_a_new_verdict_too(monkeypatch, value, line):
    monkeypatch.setattr("windlib.book.preamble._exploring", True)
    claims = Claims("02")
    claims.check("within-6", value)
    assert line in claims.verdicts().data["moved"][1]


def test_the_other_commands_stay_strict(copy, tmp_path, monkeypatch):
    monkeypatch.setenv("WINDLIB_RUN", "explore")
    (tmp_path / "out").mkdir()
    (run,) = run_notebooks([copy], tmp_path / "out", parameters={"error": 8})
    assert "The gap: 8 is not below 6" in run.failure


def test_bad_input_is_refused_before_the_run(cli, root, copy, tmp_path, monkeypatch):
    monkeypatch.setattr("windlib.commands.explore.run_notebooks", None)
    (tmp_path / "broken.ipynb").write_text("{")
    attempts = {
        "eror: is not a parameter; use error, floor": [copy, "-p", "eror", "1"],
        "floor: must be true or false": [copy, "-p", "floor", "0.5"],
        "error: is given twice": [copy, "-p", "error", "1", "-p", "error", "2"],
        "png, pdf, svg, csv": [copy, "--format", "gif"],
        "there is no '99'": ["99"],
        "is no notebook file": [tmp_path / "01_mode_shape_fit.ipynb"],
        "cannot be read as a notebook": [tmp_path / "broken.ipynb"],
        "holds the committed figures": [copy, "--out", root],
        "holds the source notebooks": [copy, "--out", tmp_path],
    }
    for message, arguments in attempts.items():
        status, _, errors = cli("explore", "--out", tmp_path / "out", *arguments)
        assert (status, message in errors) == (2, True), errors
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("number", "name", "value"), [(12, "height", -1), (0, "terrain", "E"), (14, "damping", 2)]
)
def test_a_value_that_has_no_answer_is_named(cli, tmp_path, number, name, value):
    status, _, errors = cli("explore", number, "-p", name, value, "--out", tmp_path / "out")
    assert (status, f"{name}: " in errors) == (2, True), errors
    assert not (tmp_path / "out").exists()
