"""Progress of long work. It goes through ``logging``, so that only a command shows it."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

VARIABLE = "WINDLIB_PROGRESS"
"""Set in a kernel's environment, it makes ``start()`` show the progress."""

_LOG = logging.getLogger("windlib.progress")
_LOG.propagate = False


def tick(text: str) -> None:
    """Say how far the work has come."""
    _LOG.info(text)


def show_progress(stream: TextIO) -> logging.Handler:
    """Write a line every three seconds at most, from the sixth on, so that short runs print none."""
    last = time.monotonic() + 3

    def is_due(_: logging.LogRecord) -> bool:
        nonlocal last
        if time.monotonic() - last < 3:
            return False
        last = time.monotonic()
        return True

    handler = logging.StreamHandler(stream)
    handler.addFilter(is_due)
    _LOG.addHandler(handler)
    _LOG.setLevel(logging.INFO)
    return handler


@contextmanager
def progress_shown(stream: TextIO) -> Iterator[None]:
    """:func:`show_progress` for the length of a block."""
    handler = show_progress(stream)
    try:
        yield
    finally:
        _LOG.removeHandler(handler)
