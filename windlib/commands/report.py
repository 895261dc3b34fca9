"""A parameterised notebook as a report: one HTML file, without code and without scripts."""

import re
import sys
from collections.abc import Callable, Mapping
from contextlib import closing
from html import escape
from itertools import chain, product
from pathlib import Path
from typing import Any

import mistune
from nbformat import NotebookNode

from windlib import _progress
from windlib._checks import InputError
from windlib._paths import find_notebooks
from windlib.commands.kernels import NotebookError, run_notebooks
from windlib.commands.staging import staged
from windlib.ledger.outputs import carried
from windlib.tables.formats.writer import protect

_NUMBER = re.compile(r"^# \d\d · ")  # the notebook's place in the book means nothing in a report
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; max-width: 62rem; margin: 0 auto;
       padding: 1rem 1rem 4rem; overflow-wrap: break-word }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc }
img { max-width: 100% }
table { border-collapse: collapse; margin: .6rem 0; font-size: 14px;
        font-variant-numeric: tabular-nums }
th, td { padding: .2rem .6rem }
td { white-space: nowrap }
td.long { min-width: 13em; white-space: normal }
h1 { font-size: 1.7rem; line-height: 1.2 }
thead { border-bottom: 1px solid #888 }
tbody tr:nth-child(odd) { background: #f3f5f7 }
pre { white-space: pre-wrap; font: inherit }
"""


def write_report(
    notebook: str,
    parameters: Mapping[str, Any],
    out: str | Path,
    tell: Callable[[str], None] = lambda line: None,
) -> list[str]:
    """Run notebook ``"08"`` or ``"09"``, put its files and ``report.html`` in ``out``.

    Returns the report's warnings, and calls ``tell`` with each line of its account of the file.
    A run that fails leaves ``out`` as it was.
    """
    paths = find_notebooks(notebook)
    inputs = {k: v.absolute() for k, v in parameters.items() if isinstance(v, Path)}

    def report(done: int, total: int) -> None:
        _progress.tick(f"{done} of {total} steps")

    with staged(out) as scratch:
        given = {**parameters, **{k: str(v) for k, v in inputs.items()}, "out": str(scratch)}
        variables = {_progress.VARIABLE: "1"}
        runs = run_notebooks(
            paths,
            scratch,
            parameters=given,
            environment=variables,
            on_cell=report,
            stderr=sys.stderr,
        )
        with closing(runs):
            run = next(runs)
        if run.error is not None:
            if run.is_bad_input:
                name, _, problem = run.error.evalue.partition(": ")
                raise InputError(name, problem)
            raise NotebookError(run.failure)
        (scratch / paths[0].name).unlink()
        (scratch / "report.html").write_text(_html(run.notebook), encoding="utf-8")
        for source, result in product(inputs.values(), scratch.iterdir()):
            protect(source, Path(out, result.name))
        table = Path(out, "storeys.csv")  # the name of a result, and a likely one for an input
        if (scratch / table.name).exists() and table.is_file() and _is_input(table):
            raise InputError(str(table), "is no earlier result, and would be lost; change --out")
    for line in chain(*carried(run.notebook, "account")):
        tell(line)
    return [note for notes in carried(run.notebook, "notes") for note in notes]


def _is_input(table: Path) -> bool:
    content = table.read_bytes()
    return bool(content) and b"drf_design" not in content


def _html(notebook: NotebookNode) -> str:
    """The prose and the outputs. Cells tagged ``notebook-only`` are left out."""
    parts = []
    for cell in notebook.cells:
        if "notebook-only" in cell.metadata.get("tags", []):
            continue
        if cell.cell_type == "markdown":
            parts.append(str(mistune.html(_NUMBER.sub("# ", cell.source))))
        for output in (o for o in cell.get("outputs", []) if o.get("name") != "stderr"):
            data = output.get("data", {})
            text = escape(data.get("text/plain", output.get("text", "")))
            if "image/png" in data:
                parts.append(
                    f'<p><img alt="{text}" src="data:image/png;base64,{data["image/png"]}"></p>'
                )
            else:
                parts.append(data.get("text/html", f"<pre>{text}</pre>"))
    title = escape(_NUMBER.sub("", notebook.cells[0].source).splitlines()[0])
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_STYLE}</style></head>\n<body>\n"
        + "\n".join(parts)
        + "\n</body></html>\n"
    )
