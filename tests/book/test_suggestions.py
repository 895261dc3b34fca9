"""Every "Try it" runs from the page's own text, and shows what its bold type promises."""

import re

import nbformat
import pytest

from windlib._paths import find_notebooks
from windlib.book.parameters import declared

NOTEBOOKS = {path.stem: nbformat.read(path, as_version=4) for path in find_notebooks()}


def suggestions(notebook):
    text = "".join(c.source for c in notebook.cells if "**Try it.**" in c.source)
    return [" ".join(item.split()) for item in text.partition("**Try it.**")[2].split("\n- ")[1:]]


def settings(item):
    return re.findall(r"`(\w+) = ([^`]+)`", item)


def promises(item):
    return re.findall(r"\*\*(.+?)\*\*", item)


def plain(text):
    return " ".join(text.replace("−", "-").split())


def shows(cell, promise):
    """Whether an output has it, and not as a part of a longer number."""
    outputs = cell.get("outputs", [])
    text = " ".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in outputs)
    return bool(re.search(rf"(?<![\d.]){re.escape(plain(promise))}(?!\.?\d)", plain(text)))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_suggestion_sets_a_parameter_and_promises_something(name):
    known = declared(next(c.source for c in NOTEBOOKS[name].cells if c.cell_type == "code"))
    assert len(suggestions(NOTEBOOKS[name])) >= 2
    for item in suggestions(NOTEBOOKS[name]):
        assert settings(item) and promises(item), item
        assert {key for key, _ in settings(item)} <= set(known), item


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "item"),
    [
        pytest.param(name, item, id=f"{name}-{number}")
        for name, notebook in NOTEBOOKS.items()
        for number, item in enumerate(suggestions(notebook), 1)
    ],
)
def test_a_suggestion_shows_what_it_promises(cli, tmp_path, name, item):
    flags = [part for setting in settings(item) for part in ("-p", *setting)]
    status, _, errors = cli("explore", name, *flags, "--out", tmp_path)
    assert status == 0, errors
    cells = nbformat.read(tmp_path / f"{name}.ipynb", as_version=4).cells
    assert [o.text for c in cells for o in c.get("outputs", []) if o.get("name") == "stderr"] == []
    cells = [cell for cell in cells if "injected-parameters" not in cell.metadata.get("tags", [])]
    # The cell of start() only repeats the settings.
    pairs = zip(NOTEBOOKS[name].cells, cells, strict=True)
    pairs = [(old, new) for old, new in pairs if "start()" not in new.source]
    for promise in promises(item):
        assert any(shows(new, promise) and not shows(old, promise) for old, new in pairs), promise
