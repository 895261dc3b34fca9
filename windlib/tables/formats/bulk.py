"""A long body of numbers, read by pandas."""

import io
import warnings
from collections.abc import Collection
from typing import Any

import numpy as np

from windlib.tables.formats.cells import Reading

MISSING = {"nan", "na", "n/a", "#n/a", "null", "none", "inf", "-inf", "+inf", "-", "--", "—", ""}
MISSING |= {"---", "///", "////", "<na>", "1.#qnan", "-1.#ind", "缺测"}
"""What loggers and spreadsheets write for no value."""
_SPELLINGS = ["NaN", *(case(word) for word in MISSING for case in (str, str.upper, str.title))]


def columns(
    reading: Reading, start: int, width: int, numeric: Collection[int], decimal: str
) -> tuple[np.ndarray, list[Any]] | None:
    """The row numbers and the columns below row ``start``: floats if ``numeric``, or else text.

    None if any row is irregular. Such a body is read row by row, which can say what is wrong.
    """
    if not reading.text:
        return None
    import pandas as pd  # slow to import, and `windlib drf` does without

    body = reading.text.split("\n", start)[-1].rstrip().encode()
    is_spaced = reading.separator == " "
    try:
        with warnings.catch_warnings(action="error"):
            frame = pd.read_csv(
                io.BytesIO(body),
                sep=r"\s+" if is_spaced else reading.separator,
                names=range(width),
                index_col=False,
                dtype={c: float if c in numeric else object for c in range(width)},
                na_values={c: _SPELLINGS if c in numeric else [""] for c in range(width)},
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                decimal=decimal,
            )
    except (ValueError, Warning):
        return None
    if len(frame) != body.count(b"\n") + 1 or any(np.isinf(frame[c]).any() for c in numeric):
        return None
    if frame[0].isna().any():
        frame = frame.dropna(how="all")
    if 0 not in numeric:  # a comment in a first column of text leaves the numbers empty
        lone = frame[0][frame[list(numeric)].isna().all(axis=1)]
        if not all(str(cell)[0].isdigit() for cell in lone):
            return None
    if is_spaced and frame[width - 1].isna().any():  # a short row, whose cells have shifted
        return None
    cells = [frame[c].to_numpy() if c in numeric else _text(frame[c]) for c in frame]
    return start + 1 + frame.index.to_numpy(), cells


def _text(column: Any) -> tuple[str, ...]:
    return tuple(column.to_numpy(na_value="").tolist())
