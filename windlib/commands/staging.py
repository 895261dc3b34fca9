"""Results are replaced together, or not at all, and never take the place of the user's work."""

import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import psutil

from windlib._checks import InputError

_STAGE = re.compile(r"\.windlib-(\d{1,9})-[0-9a-f]{8}")  # with the process that made it


@contextmanager
def staged(folder: str | Path) -> Iterator[Path]:
    """A scratch folder whose files move into ``folder`` if the block ends without an error."""
    target = Path(folder).absolute()
    made = [path for path in (target, *target.parents) if not path.exists()]
    # Inside the target, so that each move is a rename. Not by mkdtemp: on Windows it can hang
    # where writing is denied, and its files keep rights for their owner only.
    stage = target / f".windlib-{os.getpid()}-{os.urandom(4).hex()}"
    try:
        try:
            (stage / "new").mkdir(parents=True)
            _clear_abandoned(target)
        except OSError as error:
            raise InputError(str(folder), f"cannot be written to ({error.strerror})") from None
        yield stage / "new"
        _swap(stage)
    finally:
        _clear(stage)
        for path in made:
            with suppress(OSError):  # it holds results
                path.rmdir()


def sign(notebook: Any) -> None:
    """Mark an executed notebook as a result, which a later run may replace."""
    notebook["metadata"]["windlib"] = {"sources": _digest(notebook)}


def _digest(notebook: Any) -> str:
    sources = ["".join(cell["source"]) for cell in notebook["cells"]]
    return sha256(json.dumps(sources).encode()).hexdigest()[:16]


def is_users(path: Path) -> bool:
    """Whether this is a notebook that no run has written, or that has been edited since."""
    if path.suffix != ".ipynb" or not path.is_file():
        return False
    try:
        notebook = json.loads(path.read_bytes())
        if "windlib" not in notebook["metadata"]:  # earlier releases left only papermill's mark
            return "papermill" not in notebook["metadata"]
        return notebook["metadata"]["windlib"]["sources"] != _digest(notebook)
    except (ValueError, LookupError, TypeError):
        return True


def refuse_users(path: Path) -> None:
    """Raise if writing here would lose a notebook of the user's."""
    if is_users(path):
        problem = "is your own or edited copy, and would be lost; move it, or choose another folder"
        raise InputError(str(path), problem)


def _files(folder: Path) -> list[Path]:
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def _swap(stage: Path) -> None:
    """Set all the earlier files aside first: a locked one fails before any new one has landed."""
    target, names, landed = stage.parent, _files(stage / "new"), []
    try:
        for name in names:
            if (target / name).is_dir():
                raise InputError(str(target / name), "is a folder, where a file should go")
            refuse_users(target / name)
            if (target / name).exists():
                _move(target / name, stage / "old" / name)
        for name in names:
            _move(stage / "new" / name, target / name)
            landed.append(name)
    except OSError as error:
        problem = f"cannot be replaced ({error.strerror}); is it open in another program?"
        raise InputError(str(target / name), f"{problem} Nothing was changed") from None
    finally:
        if len(landed) < len(names):
            for name in landed:
                (target / name).unlink()


def _move(source: Path, destination: Path) -> None:
    destination.parent.mkdir(parents=True, exist_ok=True)
    source.replace(destination)


def _clear(stage: Path) -> None:
    """Remove a stage. If its swap was left unfinished, the earlier files go back first."""
    if _files(stage / "new"):
        for name in _files(stage / "old"):
            _move(stage / "old" / name, stage.parent / name)
    shutil.rmtree(stage, ignore_errors=True)


def _clear_abandoned(target: Path) -> None:
    """Only what has both the name and the layout of a stage, and whose process has ended."""
    for stage in target.glob(".windlib-*"):
        match = _STAGE.fullmatch(stage.name)
        if match and not stage.is_symlink() and not psutil.pid_exists(int(match[1])):
            parts = {part.name if part.is_dir() else "" for part in stage.glob("*")}
            if parts in ({"new"}, {"new", "old"}):
                _clear(stage)
