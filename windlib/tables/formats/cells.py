"""What every kind of file is turned into: numbered rows of text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

Row = tuple[int, list[str]]  # the row's number in the file, from 1, and its cells

MAX_COLUMNS = 1000  # that may have a header
UNSAVED = "(a formula with no saved value)"


class Number(str):
    """The text of a workbook's true number. Its point is decimal, whatever typed text uses."""

    __slots__ = ()


@dataclass(frozen=True)
class Reading:
    """One way to cut a file into rows: with one separator, or as one sheet."""

    rows: Callable[[], Iterator[Row]]
    has_more: Callable[[int, int], bool]  # than so many rows below this row, without parsing them
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    sheet: str | None = None
    is_hidden: bool = False
    text: str = ""


def plain(text: str) -> str:
    """``text`` without full-width forms and invisible marks. 10³ stays a power."""
    text = re.sub("(?<=10)(?=[⁻¹²³⁴-⁹])", "^", text)
    return re.sub("[\u200b-\u200f\u2060\ufeff]", "", unicodedata.normalize("NFKC", text)).strip()


def numbered(numbers: Iterable[int], item: str = "row") -> str:
    """``"rows 2 to 4, 9"``. After twelve runs the rest is counted."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    text = ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs[:12])
    more = f" and {sum(map(len, runs[12:])):,} more" if runs[12:] else ""
    return f"{item}{'s' * (sum(map(len, runs)) > 1)} {text}{more}"
