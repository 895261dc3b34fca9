"""What the notebooks use: claims, figures, tables and the papers' inputs."""

from importlib import import_module
from typing import Any

from windlib.book.claims import Claims
from windlib.book.figures import panels, show
from windlib.book.inputs import example_file, printed_inputs
from windlib.book.page import account, confirm, notes, table
from windlib.book.preamble import start
from windlib.ledger.entries import ClaimError, printed_table

__all__ = [
    "Building",
    "ClaimError",
    "Claims",
    "account",
    "confirm",
    "example_file",
    "load_building",
    "notes",
    "panels",
    "printed_inputs",
    "printed_table",
    "save",
    "show",
    "start",
    "table",
]


_FOR_OWN_FILES = {
    "Building": "windlib.commands.assess",
    "load_building": "windlib.commands.assess",
    "save": "windlib.tables.formats.writer",
}


def __getattr__(name: str) -> Any:
    """What serves people's own files is fetched on demand: the papers need no file reader."""
    if name in _FOR_OWN_FILES:
        return getattr(import_module(_FOR_OWN_FILES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
