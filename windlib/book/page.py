"""Tables and statements that print alike on every machine, and in which text stays text."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display
from numpy.typing import ArrayLike

from windlib.book.output import Output, warning
from windlib.book.preamble import is_exploring, is_live

_WORDS = re.compile(r"[^\W\d]{4}")  # a column that has words is set flush left


def readable(text: object) -> str:
    """``text`` with the bytes of a file name that the locale could not decode read as UTF-8."""
    return str(text).encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def table(
    data: Any, formats: str | Sequence[str] = ".3f", index: Any = None, title: str = ""
) -> Output:
    """A data frame, or a mapping of columns or of single values, with one format or one a column.

    Rows are labelled by ``index``, or by the frame's own if that is not just a count.
    """
    if isinstance(data, Mapping) and all(np.isscalar(value) for value in data.values()):
        data = pd.Series(data, dtype=object).to_frame("")
    frame = pd.DataFrame(data)
    if index is not None:
        frame.index = pd.Index(index)
    specs = [formats] * frame.shape[1] if isinstance(formats, str) else formats

    def cell(value: Any, spec: str) -> str:
        if isinstance(value, Integral) or not isinstance(value, Real):
            return readable(value)
        sign = "+" if spec.startswith("+") else ""
        return format(value, f"{sign}z{spec.removeprefix('+')}")

    rows = [[readable(name) for name in frame.columns]]
    for values in frame.itertuples(index=False):
        rows.append([cell(value, spec) for value, spec in zip(values, specs, strict=True)])
    # pandas 3 makes a RangeIndex of any evenly spaced integers, such as 10, 20, 30.
    is_count = isinstance(frame.index, pd.RangeIndex) and sorted(frame.index) == [
        *range(len(frame))
    ]
    labelled = not is_count or index is not None or frame.index.name is not None
    if labelled:
        labels = [frame.index.name or "", *(cell(label, "g") for label in frame.index)]
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    return _render(rows, labelled, title)


def _render(rows: list[list[str]], labelled: bool, title: str) -> Output:
    head, body = (rows[:1] if any(rows[0]) else []), rows[1:]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    is_text = [any(_WORDS.search(row[i]) for row in body) for i in range(len(widths))]
    sides = ["left" if text or (labelled and i == 0) else "right" for i, text in enumerate(is_text)]

    def line(row: list[str]) -> str:
        cells = zip(row, widths, sides, strict=True)
        return "  ".join(
            c.ljust(w) if side == "left" else c.rjust(w) for c, w, side in cells
        ).rstrip()

    def markup(row: list[str], tag: str) -> str:
        styles = [' style="text-align:left"' * (side == "left") for side in sides]
        marks = (s + ' class="long"' * (len(c) > 24) for c, s in zip(row, styles, strict=True))
        cells = (f"<{tag}{m}>{escape(c)}</{tag}>" for c, m in zip(row, marks, strict=True))
        return f"<tr>{''.join(cells)}</tr>\n"

    # The classes stop MathJax from reading a name between dollar signs as a formula.
    html = (
        '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">'
        + (f"<p><b>{escape(title)}</b></p>" if title else "")
        + '<table class="dataframe" style="text-align:right">\n'
        + "".join(f"<thead>{markup(row, 'th')}</thead>" for row in head)
        + f"<tbody>{''.join(markup(row, 'td') for row in body)}</tbody></table></div>"
    )
    return Output("\n".join([title] * bool(title) + [line(row) for row in head + body]), html)


def notes(items: Sequence[str], otherwise: str) -> Output:
    """A list of warnings, or the sentence ``otherwise``. The command line repeats the warnings."""
    return _listed(items or [otherwise], {"notes": list(map(readable, items))})


def account(lines: Sequence[str]) -> Output:
    """A list of statements on how a file was read. The command line repeats them."""
    return _listed(lines, {"account": list(map(readable, lines))})


def _listed(items: Sequence[str], data: dict[str, Any]) -> Output:
    lines = [readable(item) for item in items]
    html = "".join(f"<li>{escape(line)}</li>" for line in lines)
    text = "\n".join(f"- {line}" for line in lines)
    return Output(text, f'<ul class="tex2jax_ignore mathjax_ignore">{html}</ul>', data)


def confirm(label: str, error: ArrayLike, bound: float) -> None:
    """A cross-check of our own: print that every ``error`` is below ``bound``, or fail.

    In an exploration, or in JupyterLab, a failure is shown as a warning and the notebook goes on.
    """
    worst = np.max(np.abs(error))
    failure = f"{label}: {worst:.3g} is not below {bound:g}"
    if worst < bound:
        print(f"{label}: < {bound:g}")
    elif is_exploring() or is_live():
        note = f"this cross-check fails. {failure}"
        display(warning(f"Warning: {note}", notes=[note]))
    else:
        raise AssertionError(failure)
