"""What every notebook does first, and how strictly its run is judged."""

import os
import sys
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from windlib import _progress
from windlib.book.figures import use_style
from windlib.book.output import warning
from windlib.book.parameters import declared, refuse_unknown

RUN_VARIABLE = "WINDLIB_RUN"
"""``strict`` or ``explore``, in a command's kernel. Without it, the parameters decide."""

_INJECTED = "# Parameters\n"  # how the cell that papermill adds begins
_NOT_TEXT = ("bool", "int", "float", "list", "dict")
_exploring = False


def start() -> None:
    """Set the figure style, and see to the parameters that papermill passed.

    A run with changed parameters is an exploration, and says so here.
    """
    global _exploring
    use_style()
    if os.environ.pop(_progress.VARIABLE, None):
        _progress.show_progress(sys.stderr)
    changes = ", ".join(f"{name} = {value!r}" for name, value in _changed().items())
    _exploring = os.environ.get(RUN_VARIABLE, "explore" * bool(changes)) == "explore"
    if _exploring:
        first = f"This run is an exploration{', with ' * bool(changes)}{changes}."
        display(warning(f"{first} The prose speaks of the committed inputs, and may not fit it."))


def _changed() -> dict[str, Any]:
    """papermill only warns of a name that no cell declares, and passes ``false`` on as text."""
    shell = get_ipython()
    cells = shell.user_ns["In"] if shell else []
    if not shell or len(cells) < 3 or not cells[2].startswith(_INJECTED):
        return {}
    known, given, values = declared(cells[1]), declared(cells[2]), shell.user_ns
    refuse_unknown(given, known, "is not a parameter")
    for name in given:
        if isinstance(values[name], str) and known[name].kind in _NOT_TEXT:
            values[name] = known[name].read(values[name])
    return {name: values[name] for name in given if values[name] != known[name].default}


def is_exploring() -> bool:
    """Whether this run has other inputs than the committed ones, so that claims may move."""
    return _exploring


def is_live() -> bool:
    """Whether a person runs this cell. JupyterLab offers a keyboard; papermill and nbval do not."""
    kernel = getattr(get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))
