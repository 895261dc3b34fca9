import os
from contextlib import suppress
from pathlib import Path

import nbformat
import pytest

from windlib import InputError
from windlib.commands.staging import sign, staged

NAMES = ["report.html", "storeys.csv"]


def publish(folder, text):
    with staged(folder) as scratch:
        for name in NAMES:
            (scratch / name).write_text(text)


def contents(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("earlier", [NAMES, NAMES[1:], []])
def test_a_locked_file_keeps_every_earlier_result(tmp_path, monkeypatch, earlier):
    for name in earlier:
        (tmp_path / name).write_text("earlier")
    replace = Path.replace

    def locked(source, destination):  # as Excel holds a file on Windows
        if tmp_path / "storeys.csv" in (source, destination):
            raise PermissionError(13, "Permission denied")
        return replace(source, destination)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match=r"storeys\.csv: cannot be replaced.*another program"):
        publish(tmp_path, "new")
    assert contents(tmp_path) == dict.fromkeys(earlier, "earlier")


KILLED = """
import os, pathlib
from windlib.commands.staging import staged
replace, moves = pathlib.Path.replace, []
def dying(source, destination):
    moves.append(source)
    return replace(source, destination) if len(moves) < 4 else os._exit(9)
pathlib.Path.replace = dying
with staged(".") as scratch:
    for name in ("report.html", "storeys.csv"):
        (scratch / name).write_text("killed")
"""


def test_the_next_run_undoes_a_killed_one(tmp_path, python):
    publish(tmp_path, "earlier")
    assert python("-c", KILLED, cwd=tmp_path).returncode == 9
    assert contents(tmp_path)["report.html"] == "killed"
    with staged(tmp_path):
        pass
    assert contents(tmp_path) == dict.fromkeys(NAMES, "earlier")


@pytest.mark.parametrize(
    "name",
    [
        ".windlib-settings/mine",
        ".windlib-settings/new/mine",
        ".windlib-99999999-notes/new/mine",
        ".windlib-99999999-20240101/mine",
        ".windlib-99999999-20240101/old/mine",
        ".windlib-99999999-20240101",
    ],
)
def test_what_only_looks_like_a_stage_stays(tmp_path, name):
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text("mine")
    publish(tmp_path, "new")
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize("kind", ["result", "released result", "edited", "source", "broken"])
def test_a_notebook_is_replaced_only_if_a_run_wrote_it(tmp_path, kind):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("a = 1\nb = 2")])
    if kind != "source":
        notebook.metadata.papermill = {}
    if kind in ("result", "edited"):
        sign(notebook)
    if kind == "edited":
        notebook.cells[0].source += "0"
    (path := tmp_path / "a.ipynb").write_text(
        "{" if kind == "broken" else nbformat.writes(notebook)
    )
    before = path.read_text()
    with suppress(InputError), staged(tmp_path) as scratch:
        (scratch / "a.ipynb").write_text("new")
    assert path.read_text() == ("new" if kind.endswith("result") else before)


def test_a_run_in_progress_is_left_alone(tmp_path):
    with staged(tmp_path) as scratch:
        (scratch / "fits.json").write_text("first")
        publish(tmp_path, "second")
    assert contents(tmp_path) == {"fits.json": "first"} | dict.fromkeys(NAMES, "second")


@pytest.mark.skipif(os.name == "nt", reason="compares POSIX modes")
def test_the_stage_has_ordinary_rights(tmp_path):
    (tmp_path / "plain").mkdir()
    with staged(tmp_path) as scratch:
        assert scratch.parent.stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_file_in_the_folders_place(write):
    with pytest.raises(InputError, match="cannot be written to"):
        publish(write("text") / "out", "new")
