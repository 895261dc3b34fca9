"""A user's table, whose cells know their place in the file, and the questions about it."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from windlib._checks import Array, InputError, RangeWarning
from windlib.tables.formats.cells import UNSAVED, Number, Reading, Row, numbered
from windlib.tables.formats.writer import Columns
from windlib.tables.meaning.headers import LAST, Header, Quantity, unbracketed
from windlib.tables.meaning.numbers import is_number, split_number, to_float
from windlib.tables.meaning.options import FileOptions, called, flag
from windlib.tables.meaning.units import factor, is_unit, units_in


@dataclass
class Table:
    """The cells below a header, and what each column means."""

    path: Path
    options: FileOptions
    reading: Reading
    heading: list[Row]
    quantities: dict[str, Quantity]
    headers: list[str]
    names: list[str]  # the headers with their units, or their new names
    meanings: list[Header]
    ignored: set[int]  # at the user's request
    known: dict[str, int] = field(default_factory=dict)  # quantity → column
    rows: np.ndarray = field(default_factory=lambda: np.arange(0))  # their numbers in the file
    cells: list[Any] = field(default_factory=list)  # a column is a tuple of text, or floats
    marks: tuple[set[str], set[str]] = field(default_factory=lambda: (set(), set()))
    notes: list[str] = field(default_factory=list)  # warnings
    remarks: list[str] = field(default_factory=list)  # for the account
    skipped: dict[str, list[int]] = field(default_factory=dict)  # why → rows of the file
    aside: dict[int, str] = field(default_factory=dict)  # row of the file → a title or a note

    def error(self, problem: str, column: int | None = None, row: int | None = None) -> InputError:
        """An error that names the file, and the data row and column at these positions."""
        place = str(self.path) + ("" if row is None else f", row {self.rows[row]}")
        if column is not None:
            place += f", column {self.label(column)!r}"
        if column is not None and row is not None and self._may_be_no_data(column, row):
            problem += f"; if this row is only a total or a heading, add {self.without(row)}"
        return InputError(place, problem)

    def _may_be_no_data(self, column: int, row: int) -> bool:
        """Whether this cell is empty, in a row that lacks more, or that ends an unlabelled table."""
        empty = sum(self.cells[c][row] == "" for c in self.known.values())
        is_last = row == self.rows.size - 1 and "storey" not in self.known
        return self.cells[column][row] == "" and (empty > 1 or is_last)

    def label(self, column: int) -> str:
        """A column's header, or its position where the header is empty or not its own."""
        header = self.headers[column]
        is_own = header and called(self.headers, header) == [column]
        return header if is_own else f"column {column + 1}"

    def rename(self, column: int, name: str) -> str:
        """The flag that reads a column as ``name``."""
        return flag("rename", f"{self.label(column)}={name}")

    def ignore(self, *columns: int) -> str:
        """The flags that leave columns out."""
        return " ".join(flag("ignore", self.label(column)) for column in columns)

    def without(self, *rows: int) -> str:
        """The flags that leave data rows out."""
        return " ".join(flag("ignore", f"row {self.rows[row]}") for row in rows)

    def could_be(self, column: int, name: str) -> InputError:
        """The question about a column that is not understood, and might be ``name``."""
        answers = f"{self.rename(column, name)}, or {self.ignore(column)}"
        return self.error(f"is not understood, and could be {name}; add {answers}", column)

    def describe(self, warning: RangeWarning) -> str:
        """A warning about some data rows, with their numbers in the file."""
        rows = self.rows[list(warning.indices)].tolist()
        return f"{warning.problem} ({numbered(rows)})" if rows else warning.problem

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

    def giving(self, name: str) -> list[int]:
        """The columns whose header is wholly understood as this quantity."""
        return [c for c, m in enumerate(self.meanings) if m.whole == name and c not in self.ignored]

    def spare(self) -> list[int]:
        """The columns that are neither taken nor ignored."""
        spare = set(range(len(self.headers))) - set(self.known.values()) - self.ignored
        return sorted(spare)

    def keep(self, rows: Sequence[int] | np.ndarray) -> None:
        """Keep the data rows at these positions, in this order."""
        self.rows = self.rows[rows]
        self.cells = [
            cells[rows] if isinstance(cells, np.ndarray) else tuple(cells[row] for row in rows)
            for cells in self.cells
        ]

    def drop(self, rows: Sequence[int], why: str) -> None:
        """Leave out the data rows at these positions."""
        self.skipped.setdefault(why, []).extend(self.rows[list(rows)].tolist())
        self.keep(np.delete(np.arange(self.rows.size), list(rows)))

    def text(self, column: int) -> tuple[str, ...]:
        """A column's cells. A formula that was never calculated is no empty cell."""
        if UNSAVED in self.cells[column]:
            problem = "has a formula with no saved value; open the workbook in Excel and save it"
            raise self.error(problem, column, self.cells[column].index(UNSAVED))
        return self.cells[column]

    def numbers(self, column: int, *units: str, blanks: bool = False, soft: bool = False) -> Array:
        """A column in its quantity's unit, or in the first of ``units`` that fits.

        With ``blanks`` an empty cell is NaN and no error. With ``soft``, so is any but a number.
        """
        meaning = self.meanings[column]
        units = units or self.quantities[meaning.quantity].units or ("1",)
        if (scale := factor(meaning.unit, *units)) is None:
            problem = f"unknown unit {meaning.unit!r}, where one like {units[0]} is needed"
            answer = self.rename(column, f"{unbracketed(self.names[column])} (UNIT)")
            raise self.error(f"{problem}; give the right one, as in {answer}", column)
        values = self._scaled(column, scale, units, blanks, soft)
        if not (meaning.unit or soft or meaning.quantity == "load"):  # any unit serves for loads
            self._refuse_units_aside(column, units[0], values)
        if meaning.rank == LAST and not soft:  # an H may be the storey's or the building's
            low, high = self.quantities[meaning.quantity].usual
            middle = np.ma.median(np.ma.masked_invalid(values))
            if middle < low or middle > high:
                name = meaning.quantity + " (UNIT)" * (not meaning.unit)
                problem = f"has values that are unusual for {meaning.quantity}; if it is that, add"
                answers = f"{self.rename(column, name)}, or else {self.ignore(column)}"
                raise self.error(f"{problem} {answers}", column)
        return values

    def _scaled(
        self, column: int, scale: float, units: Sequence[str], blanks: bool, soft: bool
    ) -> Array:
        if isinstance(cells := self.cells[column], np.ndarray):
            return cells * scale
        if self.marks[0] == {"."} and "." not in self.marks[1] and "_" not in "".join(cells):
            with suppress(ValueError):  # the loop reads the other forms, or says what is wrong
                values = np.array([cell or "nan" for cell in cells] if blanks else cells, float)
                if np.count_nonzero(~np.isfinite(values)) == blanks * cells.count(""):
                    return values * scale
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells if soft else self.text(column)):
            try:
                values[row] = self._number(cell, scale, units)
            except ValueError as error:
                if not (soft or (blanks and not cell)):
                    raise self.error(str(error), column, row) from None
        return values

    def _refuse_units_aside(self, column: int, default: str, values: Array) -> None:
        """Ask if the file states another unit elsewhere, unless only the default suits the values."""
        low, high = self.quantities.get(self.meanings[column].quantity, Quantity("", "")).usual
        texts = {f"row {row}": text for row, text in self.aside.items()}
        for other in self.spare():
            if re.search(r"(?i)\bunits?$|单位$", self.headers[other]):
                texts[self.label(other)] = f"unit: {self.cells[other][0]}"
        for place, text in texts.items():
            stated = {size: unit for unit in units_in(text) if (size := factor(unit, default))}
            if stated.keys() <= {1}:
                continue
            middle = np.ma.median(np.ma.masked_invalid(values))
            if {size for size in (1, *stated) if low <= middle * size <= high} == {1}:
                continue
            unit = "UNIT" if len(stated) > 1 else next(iter(stated.values()))
            answers = " ".join(
                self.rename(other, f"{self.names[other]} ({unit})")
                for other, meaning in enumerate(self.meanings)
                if meaning.quantity == self.meanings[column].quantity and not meaning.unit
            )
            problem = f"has no unit, but {place} speaks of {' and '.join(stated.values())}"
            otherwise = f"if it is in {default}, {flag('ignore', place)}"
            raise self.error(f"{problem}; add {answers}, or {otherwise}", column)

    def _number(self, cell: str, scale: float, units: Sequence[str]) -> float:
        digits, suffix = split_number(cell) or ("", "")
        unit = suffix.rstrip("*×")  # the mark of a footnote, or of a count
        if not digits or (unit and not is_unit(unit, *units)):
            raise ValueError(f"{cell[:40]!r} is not a number" if cell else "the value is missing")
        value = float(digits) if isinstance(cell, Number) else to_float(digits, *self.marks)
        if not np.isfinite(value):
            raise ValueError(f"{cell!r} is not finite")
        return value * ((factor(unit, *units) or 1) if unit else scale)

    def is_numeric(self, column: int) -> bool:
        """Whether most of a column's first cells that are filled are numbers."""
        filled = [cell for cell in self.cells[column][:200] if cell]
        return 2 * sum(cell == UNSAVED or is_number(cell) for cell in filled) > len(filled)

    def extras(self, taken: Collection[int]) -> dict[int, str]:
        """The columns beside those ``taken``, each with a name of its own."""
        names: dict[int, str] = {}
        for column, header in enumerate(self.names):
            if column not in taken and (header or any(self.cells[column])):
                name = header or self.label(column)
                names[column] = f"{name} ({column + 1})" if name in names.values() else name
        return names

    def columns(self, values: Mapping[str, Any]) -> Columns:
        """The file's columns in their own order, with ``values`` in place of the known ones."""
        known = {self.known[name]: name for name in values if name in self.known}
        columns: Columns = {}
        for column, name in sorted((known | self.extras(known)).items()):
            if column in known:
                columns[name] = values[name]
            else:
                columns[f"input_{name}" if name in values else name] = self.cells[column]
        return columns

    def account(self, roles: Mapping[int, str]) -> list[str]:
        """Which columns were used and as what, and which columns and rows were left out."""
        said = {}
        for name, column in self.known.items():
            default = next(iter(self.quantities[name].units), "1")
            unit = self.meanings[column].unit or f"{default} (assumed)"
            said[column] = name if default == "1" and unit != "%" else f"{name} in {unit}"
        said |= roles
        used = "; ".join(f"{self.label(c)!r} as {role}" for c, role in sorted(said.items()))
        unused = ", ".join(repr(self.label(c)) for c in self.extras(said))
        rows = "; ".join(f"{numbered(rows)} ({why})" for why, rows in self.skipped.items() if rows)
        return [
            *self.remarks,
            f"Columns used: {used}.",
            f"Columns left out of the calculation: {unused or 'none'}.",
            f"Rows used: {self.rows.size:,}. Rows left out: {rows or 'none'}.",
        ]
