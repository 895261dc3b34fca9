"""What every notebook does first, and whether a person is running it."""

import ast
import os
import sys

from IPython.core.getipython import get_ipython

from windlib import _progress
from windlib._checks import InputError
from windlib.book.figures import use_style


def start() -> None:
    """Set the figure style, and refuse a parameter that papermill passed but no cell declares.

    papermill itself only warns, and would run the notebook with the default.
    """
    use_style()
    if os.environ.pop(_progress.VARIABLE, None):
        _progress.show_progress(sys.stderr)
    shell = get_ipython()
    cells = shell.user_ns["In"] if shell else []
    if len(cells) > 2 and cells[2].startswith("# Parameters\n"):  # the cell that papermill adds
        declared = _assigned(cells[1])
        for name in sorted(_assigned(cells[2]) - declared):
            raise InputError(name, f"is not a parameter; use {', '.join(sorted(declared))}")


def is_live() -> bool:
    """Whether a person runs this cell. JupyterLab offers a keyboard; papermill and nbval do not."""
    kernel = getattr(get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))


def _assigned(source: str) -> set[str]:
    names = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name))
    return {node.id for node in names if isinstance(node.ctx, ast.Store)}
