"""The one reader behind every command: a header, a units row, and rows that know their place."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np

from windlib._checks import Array, InputError, RangeWarning, choose
from windlib.tables.grid import Reading, Row, readings
from windlib.tables.headers import Column, identify, split_unit, unit_value
from windlib.tables.numbers import decimal_marks, split_number, to_float

MAX_CELLS = 10_000_000
_HEADER_ROWS = 100  # how far down the header may stand


@dataclass(frozen=True)
class FileOptions:
    """Answers for files that are ambiguous. Each is inferred when it is None."""

    encoding: str | None = None
    """Any name that Python knows, such as ``"gbk"``."""
    decimal: str | None = None
    """``"point"`` or ``"comma"``."""
    sheet: str | None = None
    """The name of a workbook's sheet."""


@dataclass
class Table:
    """A user's file as text, with the known columns found."""

    path: Path
    headers: list[str]
    units: list[str]
    known: dict[str, int]  # name → column
    rows: Sequence[int]  # each data row's number in the file
    cells: list[tuple[str, ...]]  # one tuple a column
    marks: tuple[set[str], set[str]] = field(default_factory=lambda: (set(), set()))
    notes: list[str] = field(default_factory=list)

    def error(self, problem: str, column: int | None = None, row: int | None = None) -> InputError:
        """An error that names the file, and the data row and column at these positions."""
        place = str(self.path) + ("" if row is None else f", row {self.rows[row]}")
        if column is not None:
            place += f", column {self.headers[column] or column + 1!r}"
        return InputError(place, problem)

    def describe(self, warning: RangeWarning) -> str:
        """A warning about some data rows, with their numbers in the file."""
        rows = [self.rows[index] - 1 for index in warning.indices]
        return str(RangeWarning(warning.problem, rows, "row"))

    @contextmanager
    def located(self, **columns: str) -> Iterator[None]:
        """Give the library's errors their place in the file; ``columns`` are second choices."""
        try:
            yield
        except InputError as error:
            if error.index is None:
                raise
            column = self.known.get(error.name, self.known.get(columns.get(error.name, "")))
            raise self.error(error.problem, column, error.index) from None

    def numbers(self, column: int, units: Mapping[str, float], blanks: bool = False) -> Array:
        """A column in the library's unit. With ``blanks``, an empty cell is NaN and no error."""
        cells, factor = self.cells[column], unit_value(self.units[column], units)
        if factor is None:
            accepted = f"use {', '.join(units)}" if units else "it takes none"
            raise self.error(f"unknown unit {self.units[column]!r}; {accepted}", column)
        if self.marks[0] == {"."} and "." not in self.marks[1] and "_" not in "".join(cells):
            try:
                values = np.array(cells, dtype=float)
                if np.isfinite(values).all():
                    return values * factor
            except ValueError:
                pass  # the loop below reads the other forms, or says what is wrong
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            if not cell and blanks:
                continue
            digits, suffix = split_number(cell) or ("", "")
            scale = unit_value(suffix, units) if suffix.strip(".-/") else None if suffix else factor
            if not digits or scale is None:
                problem = f"{cell[:40]!r} is not a number" if cell else "the value is missing"
                raise self.error(problem, column, row)
            try:
                values[row] = to_float(digits, *self.marks) * scale
            except ValueError as error:
                raise self.error(str(error), column, row) from None
            if not np.isfinite(values[row]):
                raise self.error(f"{cell!r} is not finite", column, row)
        return values

    def extras(self) -> dict[int, str]:
        """The columns that are not known, each with a name of its own."""
        names: dict[int, str] = {}
        for column, header in enumerate(self.headers):
            if column not in self.known.values() and (header or any(self.cells[column])):
                name = header or f"column {column + 1}"
                if self.units[column] and not split_unit(header)[1]:
                    name += f" ({self.units[column]})"
                names[column] = f"{name} ({column + 1})" if name in names.values() else name
        return names


def read_table(
    path: str | Path,
    columns: Mapping[str, Column],
    required: Sequence[Sequence[str]],
    max_rows: int,
    options: FileOptions | None = None,
    is_numeric: Callable[[str], bool] = lambda header: False,
) -> Table:
    """Read a table that has at least one column from each group in ``required``.

    ``is_numeric`` picks further columns that hold numbers, as evidence for the decimal mark.
    """
    path, options = Path(path), options or FileOptions()
    reading, start = _find_header(path, columns, required, max_rows, options)
    rows = (row for row in reading.rows() if row[0] >= start and any(row[1]))
    headers = next(rows)[1]
    headers[0] = headers[0].removeprefix("# ")
    table = Table(path, headers, [split_unit(header)[1] for header in headers], {}, [], [])
    for column, header in enumerate(headers):
        if found := identify(header, columns):
            name, table.units[column] = found
            if table.known.setdefault(name, column) != column:
                problem = f"columns {headers[table.known[name]]!r} and {header!r} both give {name}"
                raise InputError(f"{path}, row {start}", problem)
    body = _body(table, rows, max_rows, reading.separator == " ")
    if body and _take_units(table, body[0], columns):
        del body[0]
    if not body:
        raise table.error(f"has no data below the header in row {start}")
    if len(body) > max_rows:
        raise table.error(f"has more rows than the limit of {max_rows:,}")
    table.rows = [number for number, _ in body]
    table.cells = list(zip(*(cells for _, cells in body), strict=True))
    numeric = [c for c, h in enumerate(headers) if c in table.known.values() or is_numeric(h)]
    table.marks = _marks(
        (cell for c in numeric for cell in table.cells[c][:2000]), reading, options
    )
    table.notes = [reading.note] if reading.note else []
    return table


def _find_header(
    path: Path,
    columns: Mapping[str, Column],
    required: Sequence[Sequence[str]],
    max_rows: int,
    options: FileOptions,
) -> tuple[Reading, int]:
    """The reading and the row in which the most required columns are named."""
    ways = readings(path, options.encoding, max_rows)
    if options.sheet is not None:
        sheets = {way.sheet: way for way in ways if way.sheet}
        if not sheets:
            raise InputError(str(path), "is not a workbook, so it has no sheets")
        ways = [choose("sheet", options.sheet, sheets)]
    candidates, faults = [], []
    for order, way in enumerate(ways):
        try:
            for number, cells in islice(way.rows(), _HEADER_ROWS):
                labels = (cell for cell in cells[:1000] if not cell[:1].isdigit())
                names = {found[0] for cell in labels if (found := identify(cell, columns))}
                missing = [group for group in required if names.isdisjoint(group)]
                if names and sum(map(bool, cells)) > 1:
                    candidates.append((len(missing), order, number, missing))
                    if not missing:
                        break
        except InputError as error:
            faults.append(error)
    if not candidates:
        wanted = ", ".join(" or ".join(group) for group in required)
        raise faults[0] if faults else InputError(str(path), f"has no header row with {wanted}")
    _, order, number, missing = min(candidates)
    if missing:
        problem = "no column for " + "; ".join(" or ".join(group) for group in missing)
        raise InputError(f"{path}, row {number}", problem)
    matches = [sheet for lacking, i, _, _ in candidates if not lacking and (sheet := ways[i].sheet)]
    if len(matches) > 1:
        raise InputError(str(path), f"sheets {', '.join(matches)} all fit; give the sheet")
    return ways[order], number


def _body(table: Table, rows: Iterator[Row], max_rows: int, spaced: bool) -> list[Row]:
    """The rows below the header, all of its width, without comments, rules and repeated headers."""
    width, body = len(table.headers), list[Row]()
    for number, cells in rows:
        is_comment = cells[0].startswith(("#", "```")) and (
            len(cells) < width or not any(cells[1:])
        )
        if is_comment or cells == table.headers or not "".join(cells).strip("-=:+ "):
            continue
        if len(cells) != width:
            if spaced or any(cells[width:]):
                problem = f"has {len(cells)} cells, but the header has {width}"
                hint = "" if spaced else "; is a decimal comma or a name not in quotes?"
                raise InputError(f"{table.path}, row {number}", problem + hint)
            cells = (cells + [""] * width)[:width]
        body.append((number, cells))
        if len(body) > max_rows + 1:
            break
        if len(body) * width > MAX_CELLS:
            raise table.error(f"has more cells than the limit of {MAX_CELLS:,}")
    return body


def _take_units(table: Table, row: Row, columns: Mapping[str, Column]) -> bool:
    """If ``row`` is a units row, record its units."""
    number, cells = row
    units = [unit or label for label, unit in map(split_unit, cells)]
    measured = [(units[c], columns[n].units) for n, c in table.known.items() if columns[n].units]
    if any(split_number(unit) and not unit_value(unit, known) for unit, known in measured):
        return False
    named = any(unit not in ("", "1") and unit_value(unit, known) for unit, known in measured)
    is_blank = not any(unit for unit, _ in measured)
    if not named and (is_blank or any(split_number(cell) for cell in cells)):
        return False
    for column, unit in enumerate(units):
        given = table.units[column]
        if given and not unit_value(unit, {given: 1.0}):
            place = f"{table.path}, row {number}, column {table.headers[column]!r}"
            raise InputError(place, f"the unit {unit!r} contradicts the header")
        table.units[column] = given or unit.strip("-")
    return True


def _marks(
    cells: Iterable[str], reading: Reading, options: FileOptions
) -> tuple[set[str], set[str]]:
    """Which marks are decimal and which group digits. Only semicolons cast doubt on a point."""
    if options.decimal is not None:
        mark, other = choose("decimal", options.decimal, {"point": (".", ","), "comma": (",", ".")})
        return {mark}, {other}
    decimal, grouping = decimal_marks(cells)
    if reading.sheet is not None or not (decimal or reading.separator in ";；"):
        decimal.add(".")
    return decimal, grouping
