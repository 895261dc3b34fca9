"""``windlib explore``: one notebook, with other parameters."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Any

from windlib._checks import InputError
from windlib._paths import ROOT, find_notebooks
from windlib.book.parameters import declared, refuse_unknown
from windlib.book.preamble import RUN_VARIABLE
from windlib.commands.kernels import NotebookError, read_notebook, run_notebooks
from windlib.commands.reproduction import figure_settings, refuse_sources
from windlib.commands.staging import staged
from windlib.ledger.outputs import carried


def explore(
    notebook: str, typed: Mapping[str, str], out: Path, formats: Sequence[str] = ("png",)
) -> list[str]:
    """Run a notebook, by its number or its path, into ``out``. Returns lines on what moved.

    ``typed`` has the parameters as text. Paths among them start from the working folder.
    """
    is_file = notebook.lower().endswith(".ipynb") and Path(notebook).is_file()
    if not is_file and Path(notebook).name != notebook:  # never run ours in place of a lost copy
        raise InputError(notebook, "is no notebook file")
    (path,) = [Path(notebook).absolute()] if is_file else find_notebooks(notebook)
    refuse_sources(out, path.parent)
    if out.exists() and out.samefile(ROOT):
        raise InputError(str(out), "holds the committed figures; choose another folder")
    parameters = _parameters(path, typed)
    with staged(out) as scratch:
        variables = figure_settings(scratch, formats) | {RUN_VARIABLE: "explore"}
        runs = run_notebooks(
            [path], scratch, parameters=parameters, environment=variables, cwd=Path.cwd()
        )
        with closing(runs):
            run = next(runs)
        if run.error is not None:
            if run.is_bad_input:
                raise InputError(f"{run.name}, code cell {run.error.exec_count}", run.error.evalue)
            for name, value in parameters.items():
                if (run.error.ename, run.error.evalue) == ("KeyError", repr(value)):
                    raise InputError(name, f"cannot be {value!r}; see the first code cell")
            raise NotebookError(run.failure)
    lines = [f"warning: {note}" for note in chain(*carried(run.notebook, "notes"))]
    return [*lines, *chain(*carried(run.notebook, "moved"))]


def _parameters(path: Path, typed: Mapping[str, str]) -> dict[str, Any]:
    tagged = (c for c in read_notebook(path).cells if "parameters" in c.metadata.get("tags", []))
    try:
        known = declared(next((cell.source for cell in tagged), ""))
    except (SyntaxError, ValueError) as error:
        raise InputError(str(path), f"cannot be read as a notebook ({error})") from None
    if typed and not known:
        raise InputError(str(path), "has no parameters: no code cell is tagged 'parameters'")
    refuse_unknown(typed, known, "is not a parameter")
    return {name: known[name].read(text) for name, text in typed.items()}
