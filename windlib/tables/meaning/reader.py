"""The one reader behind every command: first the header, and then the rows of data below it."""

import re
from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import replace
from itertools import compress, islice
from pathlib import Path

import numpy as np

from windlib._checks import InputError, choose
from windlib._progress import tick
from windlib.tables.formats import bulk
from windlib.tables.formats.cells import UNSAVED, Number, Reading, Row
from windlib.tables.formats.grid import readings
from windlib.tables.meaning.headers import Header, Quantity
from windlib.tables.meaning.layout import HEADER_ROWS, find_header
from windlib.tables.meaning.numbers import decimal_marks, is_number
from windlib.tables.meaning.options import FileOptions, ignored
from windlib.tables.meaning.table import Table

MAX_CELLS = 10_000_000
_SAMPLE = 600  # rows that show the decimal mark, and a record's step


def read_header(
    path: str | Path,
    quantities: tuple[Quantity, ...],
    required: Sequence[Sequence[str]],
    max_rows: int,
    options: FileOptions | None,
) -> Table:
    """A table that has a column from each group in ``required``, and is within the limits."""
    path, options = Path(path), options or FileOptions()
    ways = readings(path, options.encoding)
    table = find_header(path, ways, quantities, required, options)
    most = min(max_rows, MAX_CELLS // len(table.headers))
    if table.reading.has_more(most, table.heading[-1][0]):
        raise table.error(f"is past the limit of {max_rows:,} rows, or of {MAX_CELLS:,} cells")
    table.notes += table.reading.notes
    if (sheet := table.reading.sheet) is not None:
        others = [f"{w.sheet!r}{' (hidden)' * w.is_hidden}" for w in ways if w.sheet != sheet]
        table.remarks.append(f"Sheet used: {sheet!r}. Left out: {', '.join(others) or 'none'}.")
        if options.encoding:
            table.notes.append("--encoding has no effect on a workbook")
    first, *rest = (number for number, _ in table.heading)
    skip, top = ignored(options)[1], islice(table.reading.rows(), HEADER_ROWS)
    table.aside = {n: ",".join(row) for n, row in top if n < first and any(row) and n not in skip}
    table.skipped = {"above the header": list(table.aside), "part of the header": rest}
    table.skipped["ignored"] = sorted(skip)
    return table


def sample(table: Table) -> Table:
    """A copy of the table with its first rows."""
    first = copy(table)
    first.notes, first.skipped = [], {}
    read_rows(first, _SAMPLE)
    return first


def read_numbers(table: Table, first: Table, numeric: Collection[int]) -> None:
    """Fill a table whose sample is ``first``. In a regular body, ``numeric`` become floats."""
    decimal, grouping = table.marks = first.marks
    is_plain = len(decimal) == 1 and not decimal & grouping and not table.skipped["ignored"]
    start, width = table.heading[-1][0], len(table.headers)
    reading, footnotes = _without_footnotes(table)
    if is_plain and (body := bulk.columns(reading, start, width, numeric, *decimal)):
        table.rows, table.cells = body
        for row in footnotes:
            _take_for_note(table, *row)
    else:
        read_rows(table)


def read_rows(table: Table, count: int | None = None) -> None:
    """Fill the table with text, row by row, without comments, rules and notes."""
    start, skip, body = table.heading[-1][0], ignored(table.options)[1], list[Row]()
    rows = (row for row in table.reading.rows() if row[0] > start and row[0] not in skip)
    for number, cells in islice((row for row in rows if any(row[1])), count):
        if not cells[0][:1].isdigit() and (why := _not_data(table, cells)):
            table.skipped.setdefault(why, []).append(number)
            if len(table.aside) < HEADER_ROWS and why != "the header again":
                table.aside[number] = ",".join(cells)
        else:
            body.append((number, cells))
        if number % 10_000 == 0:
            tick(f"Reading {table.path.name}: {number:,} rows")
    while body and _is_footnote(table, body[-1][1]):
        _take_for_note(table, *body.pop())
    if not body:
        raise table.error(f"has no data below the header in row {start}")
    if table.reading.sheet is not None:  # cells beside the table are columns with no header
        beside = [""] * (max(len(cells) for _, cells in body) - len(table.headers))
        table.headers, table.names = table.headers + beside, table.names + beside
        table.meanings = table.meanings + [Header() for _ in beside]
    width, is_spaced = len(table.headers), table.reading.separator == " "
    for number, cells in body:
        if len(cells) != width and (is_spaced or any(cells[width:])):
            problem = f"has {len(cells)} cells, but the header has {width}"
            hint = "" if is_spaced else "; is a decimal comma or a name not in quotes?"
            raise InputError(f"{table.path}, row {number}", problem + hint)
        cells += [""] * (width - len(cells))
    table.rows = np.array([number for number, _ in body])
    table.cells = list(zip(*(cells[:width] for _, cells in body), strict=True))
    table.marks = _marks(table)


def _not_data(table: Table, cells: list[str]) -> str | None:
    """Why a row is no data. One that begins with # is data if it is filled like data: #2 Tower."""
    if cells[0].startswith(("#", "```")):
        may_be_short = table.reading.separator != " " and not table.meanings[0].whole
        is_whole = len(cells) == len(table.headers) or may_be_short
        least = max(2, sum(bool(meaning.whole) for meaning in table.meanings) / 2)
        return None if is_whole and sum(map(is_number, cells[1:])) >= least else "comment"
    for _, header in table.heading:
        if cells == header:
            return "the header again"
    if not (cells[0] or any(compress(cells, table.headers))):
        return "beside the table"
    return None if "".join(cells).strip("-=:+ ") else "a rule"


def _is_footnote(table: Table, cells: list[str]) -> bool:
    """A sentence below the table. A short label with no values beside it is none."""
    filled = [cell for cell in cells if cell]
    is_data = len(filled) == len(table.headers) or UNSAVED in filled or any(map(is_number, filled))
    return not is_data and bool(re.match(r"(?i)注|说明|备注|\*|end|.{9}", " ".join(filled)))


def _without_footnotes(table: Table) -> tuple[Reading, list[Row]]:
    """The text as far as its last row of data, and the sentences below, from the last one up."""
    text, footnotes = table.reading.text.rstrip(), list[Row]()
    while text and len(footnotes) < HEADER_ROWS:
        last = text[text.rfind("\n") + 1 :]
        cells = [
            cell.strip(' "') for cell in last.split(table.reading.separator.strip(" ") or None)
        ]
        if _not_data(table, cells) or not _is_footnote(table, cells):
            break
        footnotes.append((text.count("\n") + 1, cells))
        text = text.removesuffix(last).rstrip()
    return replace(table.reading, text=text), footnotes


def _take_for_note(table: Table, number: int, cells: list[str]) -> None:
    table.skipped.setdefault("a note", []).append(number)
    table.aside[number] = ",".join(cells)
    table.notes.append(f"row {number} is taken for a note: {' '.join(cells).strip()[:60]!r}")


def _marks(table: Table) -> tuple[set[str], set[str]]:
    """Which marks are decimal and which group digits. Only semicolons cast doubt on a point."""
    if table.options.decimal is not None:
        marks = {"point": ({"."}, {","}), "comma": ({","}, {"."})}
        return choose("decimal", table.options.decimal, marks)
    is_record = any(q.has_height for q in table.quantities.values())
    columns = [
        c for c, m in enumerate(table.meanings) if is_record or m.whole not in ("", "storey")
    ]
    cells = {cell for column in columns for cell in table.cells[column][:_SAMPLE]}
    decimal, grouping = decimal_marks(cell for cell in cells if not isinstance(cell, Number))
    if not decimal and table.reading.separator not in (";", "；"):
        decimal.add(".")
    return decimal, grouping
