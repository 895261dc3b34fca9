"""Results appear whole, or not at all."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from windlib._checks import InputError


@contextmanager
def staged(folder: str | Path) -> Iterator[Path]:
    """A scratch folder whose files move into ``folder`` if the block ends without an error."""
    target = Path(folder).absolute()
    nearest = next(path for path in (target, *target.parents) if path.exists())
    try:  # on the same disk as the target, so that each move is atomic
        scratch = Path(tempfile.mkdtemp(prefix=".windlib-", dir=nearest))
    except OSError as error:
        raise InputError(str(folder), f"cannot be written to ({error.strerror})") from None
    try:
        yield scratch
        files = (path for path in scratch.rglob("*") if path.is_file())
        moves = {path: target / path.relative_to(scratch) for path in files}
        for destination in moves.values():
            if destination.is_dir():
                raise InputError(str(destination), "is a folder, where a file should go")
            destination.parent.mkdir(parents=True, exist_ok=True)
        for source, destination in moves.items():
            source.replace(destination)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
