"""Results as files, written whole and never over their input."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from windlib._checks import InputError
from windlib._csv import to_csv as to_csv

Columns = dict[str, Any]
"""Column names, each with its sequence of values."""


def joined(given: Mapping[str, Any], results: Mapping[str, Any]) -> Columns:
    """``given``, then ``results``. A column that has a result's name is kept as ``input_<name>``."""
    columns: Columns = {}
    for name, values in given.items():
        label = name
        while label in results or (label != name and label in given):
            label = f"input_{label}"
        columns[label] = values
    return columns | dict(results)


def save(folder: str | Path, name: str, text: str, source: str | Path | None) -> None:
    """Write a result as ``name`` in ``folder``, unless that would overwrite its ``source``.

    A CSV file with other than ASCII text gets a byte-order mark, which spreadsheets need.
    """
    target = Path(folder, name)
    if source is not None:
        protect(source, target)
    marked = name.lower().endswith(".csv") and not text.isascii()
    real = Path(os.path.realpath(target))  # a symbolic link is written through, and stays
    draft = real.with_name(f".windlib-{os.urandom(8).hex()}.part")  # no name of the user's
    if target.exists() and not target.is_file():
        raise InputError(str(target), "cannot be written, as it is no ordinary file")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text("\ufeff" * marked + text, encoding="utf-8", newline="\n")
        draft.replace(real)
    except OSError as error:
        is_held = isinstance(error, PermissionError) and target.exists()
        hint = "; is it open in another program, such as Excel?" * is_held
        raise InputError(str(target), f"cannot be written ({error.strerror}){hint}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def protect(source: str | Path, target: Path) -> None:
    """Refuse to write over the input."""
    if target.exists() and target.samefile(source):
        raise InputError(str(target), "is the input, and would be lost; choose another folder")
