"""Results are replaced together, or not at all."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from windlib._checks import InputError

_STAGE = re.compile(r"\.windlib-(?:(\d+)-\w+|\w{8})")  # with its process, or as mkdtemp names it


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


def _files(folder: Path) -> list[Path]:
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def _swap(stage: Path) -> None:
    """Set all the earlier files aside first: a locked one fails before any new one has landed."""
    target, names, landed = stage.parent, _files(stage / "new"), []
    try:
        for name in names:
            if (target / name).is_dir():
                raise InputError(str(target / name), "is a folder, where a file should go")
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
    for stage in target.glob(".windlib-*"):
        match = _STAGE.fullmatch(stage.name)
        if match and not (match[1] and psutil.pid_exists(int(match[1]))):
            _clear(stage)
