"""What a user's tools leave in ``notebooks/``, or take out of it."""

import shutil

import nbformat
import pytest

from windlib import InputError, _paths

COPIES = [
    "90_a.nbconvert.ipynb",
    "90_a_out.ipynb",
    "90_a-Copy1.ipynb",
    "90_a - 副本.ipynb",
    "90_.ipynb",
    "91_new.ipynb",
    "Untitled.ipynb",
]
MODULES = ["windlib.py", "numpy.py", "pyarrow.py", "random.py", "90_a.py", "test_mine.py"]
CELLS = ["import pandas, windlib\nx = 6", "x *= 7", ("print(x)", "42\n")]


def test_leftovers_neither_run_nor_hide_a_broken_notebook(checkout, python):
    folder = checkout(*CELLS, "assert x < 42")
    notebooks = folder / "notebooks"
    sound = nbformat.read(notebooks / "90_a.ipynb", 4)
    sound.cells.pop()
    (notebooks / ".ipynb_checkpoints").mkdir()
    for name in [*COPIES, ".ipynb_checkpoints/90_a-checkpoint.ipynb"]:
        nbformat.write(sound, notebooks / name)
    for name in MODULES:
        (notebooks / name).write_text("raise SystemExit('stray')")
    run = python("-m", "windlib", "reproduce", "90", cwd=folder)
    assert (run.returncode, "90_a, code cell 4" in run.stderr) == (1, True), run.stderr
    tests = python("-m", "pytest", "notebooks", cwd=folder, PYTHONIOENCODING="utf-8")
    assert "1 failed, 3 passed" in tests.stdout
    for told in (run.stderr, tests.stdout):
        (line,) = (line for line in told.splitlines() if "contents.txt does not list" in line)
        assert sorted(line.partition("them: ")[2].split(", ")) == sorted(COPIES)


@pytest.fixture
def contents(tmp_path, monkeypatch):
    monkeypatch.setattr(_paths, "NOTEBOOKS", tmp_path)
    monkeypatch.setattr(_paths, "CONTENTS", tmp_path / "contents.txt")
    for name in ("90_a.ipynb", "90_a_out.ipynb", "91_new.ipynb"):
        (tmp_path / name).touch()
    return lambda text: _paths.CONTENTS.write_bytes(text.encode("utf-8-sig"))  # as Notepad may


def test_one_line_adds_a_notebook(contents):
    contents("90_a.ipynb")
    with pytest.raises(InputError, match=r"does not list them: .*91_new"):
        _paths.find_notebooks("91")
    contents("90_a.ipynb\r\n\r\n# new\r\n91_new.ipynb ")
    assert [path.stem for path in _paths.find_notebooks()] == ["90_a", "91_new"]


@pytest.mark.parametrize(
    ("line", "message"),
    [("02_lost.ipynb", "is missing"), ("90_a_out.ipynb", "own number"), ("91_new", "NN_name")],
)
def test_a_wrong_list_is_an_error(contents, line, message):
    contents(f"90_a.ipynb\n{line}")
    with pytest.raises(InputError, match=message):
        _paths.find_notebooks()


def test_ours_never_runs_in_place_of_a_changed_copy(tmp_path):
    (ours,) = _paths.find_notebooks("01")
    copy = shutil.copy(ours, tmp_path)
    assert _paths.find_notebooks(str(copy)) == [ours]
    (tmp_path / ours.name).write_text("{}")
    with pytest.raises(InputError, match="windlib explore"):
        _paths.find_notebooks(str(copy))


def test_a_notebook_with_a_merge_conflict_is_named(checkout, python):
    folder = checkout()
    (folder / "notebooks" / "90_a.ipynb").write_text("<<<<<<< HEAD")
    run = python("-m", "windlib", "reproduce", cwd=folder)
    assert (run.returncode, "90_a.ipynb: cannot be read" in run.stderr) == (2, True), run.stderr


@pytest.mark.parametrize("count", [None, 1], ids=["stripped", "counts kept"])
def test_cleared_outputs_fail_once_and_name_the_cure(checkout, python, count):
    folder = checkout(*CELLS)
    notebook = nbformat.read(path := folder / "notebooks" / "90_a.ipynb", 4)
    for cell in notebook.cells:
        cell.outputs, cell.execution_count = [], count
    nbformat.write(notebook, path)
    tests = python("-m", "pytest", "notebooks", cwd=folder, PYTHONIOENCODING="utf-8")
    assert (tests.returncode, " 1 error in " in tests.stdout) == (1, True), tests.stdout
    assert "make refresh" in tests.stdout


def test_a_mended_cell_passes_alone_and_in_any_order(checkout, python):
    folder = checkout(*CELLS[:2], ("print(x + 1)", "42\n"))
    path = folder / "notebooks" / "90_a.ipynb"

    def tests(*flags):
        return python("-m", "pytest", *flags, cwd=folder, PYTHONIOENCODING="utf-8").stdout

    assert "1 failed, 2 passed" in tests("notebooks")
    path.write_bytes(path.read_bytes().replace(b"x + 1", b"x"))
    assert " 1 passed" in tests("notebooks", "--lf")
    assert " 3 passed" in tests(*(f"notebooks/90_a.ipynb::Cell {n}" for n in (0, 2, 1)))
