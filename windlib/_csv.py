"""CSV text in which users' text stays text."""

import csv
import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

_PLAIN_NUMBER = re.compile(r"[+-](\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?|-")


def to_csv(columns: Mapping[str, Any]) -> str:
    """Comma-separated text with ten significant digits.

    Text that a spreadsheet would run as a formula gets an apostrophe in front.
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows(zip(*map(_column, columns.values()), strict=True))
    return text.getvalue()


def _column(values: Any) -> list[str]:
    """Each different value is formatted once."""
    cells = values.tolist() if isinstance(values, np.ndarray) else values
    texts = {cell: _cell(cell) for cell in set(cells) if cell == cell}  # NaN is not itself
    return [texts.get(cell, "") for cell in cells]


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return f"{value:.10g}"
    is_formula = value.startswith(tuple("=+-@\t\r＝＋－＠")) and not _PLAIN_NUMBER.fullmatch(value)
    return "'" + value if is_formula else value
