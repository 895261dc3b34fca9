"""Where a file's header is: on which sheet, with which separator, and on which rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, takewhile, zip_longest
from pathlib import Path

from windlib._checks import InputError, choose
from windlib.tables.formats.cells import MAX_COLUMNS, UNSAVED, Reading, Row, plain
from windlib.tables.meaning.columns import lacks, take_last_names
from windlib.tables.meaning.headers import LAST, Quantity, own_unit, parse, unbracketed
from windlib.tables.meaning.numbers import is_number
from windlib.tables.meaning.options import FileOptions, called, flag, ignored
from windlib.tables.meaning.table import Table
from windlib.tables.meaning.units import is_unit

HEADER_ROWS = 100  # how far down the header may stand


def find_header(
    path: Path,
    ways: list[Reading],
    quantities: tuple[Quantity, ...],
    required: Sequence[Sequence[str]],
    options: FileOptions,
) -> Table:
    """A table with no rows yet, whose header gives one quantity of each group in ``required``."""

    def missing(table: Table) -> list[Sequence[str]]:
        return [group for group in required if not any(map(table.giving, group))]

    def faults(table: Table) -> tuple[int, bool, bool]:
        is_loose = any(meaning.rank == LAST for meaning in table.meanings)
        return len(missing(table)), sum(map(bool, table.headers)) < 3, is_loose

    shown, aside = _shown(path, ways, options.sheet)
    found, errors = list[Table](), []
    for way in shown:
        named = (sum(bool(m.whole) and m.rank != LAST for m in t.meanings) for t in found)
        if way.separator == " " and max(named, default=0) > 1:
            break  # spaces separate only where nothing else does
        try:
            for heading in _headings(way, quantities, ignored(options)[1]):
                found.append(_headed(path, way, heading, quantities, options))
                take_last_names(found[-1], required)
                if not any(faults(found[-1])):
                    break
        except InputError as error:
            errors.append(error)
    if not found:
        wanted = ", ".join(" or ".join(group) for group in required)
        errors.append(InputError(str(path), f"has no header row with {wanted}{aside}"))
        raise errors[0]
    table = min(found, key=faults)
    below = _next_row(table)
    is_uncut = table.reading.separator == " " and len(below) == 1 and below[0][:1].isdigit()
    if missing(table) or is_uncut:  # ask about the row that stands above the data, not a title
        _refuse_turned(found, required, len(required) - len(missing(table)))
        table = min(found, key=lambda t: (not _heads_data(t), faults(t)))
    place = f"{path}, row {table.heading[0][0]}"
    for name in [*(options.rename or {}), *ignored(options)[0]]:
        if not called(table.headers, name):
            raise InputError(place, f"has no column {name!r} to rename or ignore")
    if any(UNSAVED in header for header in table.headers):
        raise InputError(place, "has a header that is a formula with no saved value")
    if missing(table):
        raise InputError(place, lacks(table, missing(table)) + aside)
    best = (0, False, faults(table)[2])
    fitting = {t.reading.sheet: t for t in found if t.reading.sheet and faults(t) == best}
    if len(fitting) > 1:
        answers = " or ".join(flag("sheet", sheet) for sheet in fitting)
        raise table.error(f"has several sheets that fit; give the sheet: {answers}")
    return table


def _next_row(table: Table) -> list[str]:
    rows = (cells for number, cells in table.reading.rows() if number > table.heading[-1][0])
    return next(filter(any, rows), [])


def _heads_data(table: Table) -> bool:
    """Whether the next row has several numbers, and no more cells than the header."""
    cells = _next_row(table)
    return len(cells) <= len(table.headers) and sum(map(is_number, cells)) > 1


def _refuse_turned(found: list[Table], required: Sequence[Sequence[str]], met: int) -> None:
    """Say so if the first column names most groups, and more than the ``met`` of the best row."""
    for table in {id(table.reading): table for table in found}.values():
        firsts = [
            next(filter(None, row), "") for _, row in islice(table.reading.rows(), HEADER_ROWS)
        ]
        named = {parse(cell, tuple(table.quantities.values())).quantity for cell in firsts}
        if sum(not named.isdisjoint(group) for group in required) > max(2, met, len(required) / 2):
            problem = "names its quantities down a column, but each needs a column of its own"
            raise table.error(f"{problem}; transpose the table (in Excel: Paste Special, 转置)")


def _shown(path: Path, ways: list[Reading], sheet: str | int | None) -> tuple[list[Reading], str]:
    """The readings to try, and a sentence on hidden sheets."""
    sheets = {way.sheet: way for way in ways if way.sheet}
    if sheet is not None and not sheets:
        raise InputError(str(path), "is not a workbook, so it has no sheets")
    if sheet is not None:
        return [choose("sheet", str(sheet), sheets)], ""
    hidden = " or ".join(flag("sheet", name) for name, way in sheets.items() if way.is_hidden)
    aside = f". A hidden sheet is read only with {hidden}" if hidden else ""
    return [way for way in ways if not way.is_hidden], aside


def _headings(
    way: Reading, quantities: tuple[Quantity, ...], skip: set[int]
) -> Iterator[list[Row]]:
    """Each row that could begin the header, with the rows of words and units below it."""
    has_heights = any(q.has_height for q in quantities)

    def is_data(cell: str) -> bool:
        is_height = has_heights and is_unit(cell.lstrip("0123456789. "), "m")
        return cell == UNSAVED or bool(re.match(r"['+-]?[.,]?\d(?!/s)", cell) and not is_height)

    def continues(row: Row) -> bool:
        filled = [plain(cell) for cell in row[1] if cell.strip("-=:+ ") and cell != "1"]
        are_units = [_is_any_unit(cell.strip("()[]")) for cell in filled]
        has_unit = any(are_units) or "TS" in filled or "Smp" in filled
        is_words = not any(map(is_data, filled)) and not row[1][0].startswith("#")
        is_aligned = way.separator != " " or (len(row[1]) == len(cells) and cells[0] != "#")
        is_lower_part = (has_unit or len(filled) > 1) and (is_aligned or all(are_units))
        return is_words and is_lower_part and row[1] != cells

    rows = [row for row in islice(way.rows(), HEADER_ROWS) if any(row[1]) and row[0] not in skip]
    for i, (_, cells) in enumerate(rows):
        filled = [cell for cell in cells[:MAX_COLUMNS] if cell]
        texts = [cell for cell in filled if not (is_data(cell) and is_number(cell))]
        is_named = any(parse(cell, quantities).whole for cell in texts if not is_data(cell))
        if len(filled) > 1 and (is_named or texts == filled):
            yield [rows[i], *takewhile(continues, rows[i + 1 : i + 4])]


def _is_any_unit(cell: str) -> bool:
    return is_unit(cell) or plain(cell).startswith(("°", "deg"))


def _joined(rows: list[list[str]], quantities: tuple[Quantity, ...]) -> tuple[list[str], list[str]]:
    """Each column's header, and its unit from a row of units."""

    def is_name(cell: str) -> bool:
        is_whole = len(cell) > 1 and not is_unit(cell) and parse(cell, quantities).whole
        return bool(is_whole) or cell != unbracketed(cell)

    units, worded = list[str](), list[list[str]]()
    for level, row in enumerate(rows):
        filled = [cell for cell in row if cell.strip("-")]
        is_logged = level > 1 and all(re.fullmatch("[A-Z][A-Za-z]{2}", cell) for cell in filled)
        has_units = any(map(_is_any_unit, filled)) if level else all(map(is_unit, filled))
        has_units |= level > 0 and row[0] == "TS"  # a logger's clock, perhaps the only unit
        if len(rows) > 1 and has_units and not units:
            tops = rows[0] if level else []
            units = ["" if is_name(cell) or cell in tops else cell for cell in row]
            row = ["" if unit else cell for cell, unit in zip(row, units, strict=True)]
        if not is_logged:  # a logger's row of Smp and Avg
            worded.append(row)
    headers, left = [], [""] * len(worded)
    for cells in zip_longest(*worded, fillvalue=""):
        parts = [" ".join(cell.split()) for cell in cells]
        for level in range(len(parts)):  # a heading spans empty cells that have words below them
            if parts[level] or not any(parts[level:]):
                break
            parts[level] = left[level]
        headers.append(" ".join(dict.fromkeys(part for part in parts if part.strip("-"))))
        left = parts
    headers[0] = headers[0].removeprefix("# ")
    return headers, [unit.strip("-") for unit in units] + [""] * (len(headers) - len(units))


def _headed(
    path: Path,
    way: Reading,
    rows: list[Row],
    quantities: tuple[Quantity, ...],
    options: FileOptions,
) -> Table:
    """A table with this header, read as the user's flags say."""
    headers, units = _joined([cells[:MAX_COLUMNS] for _, cells in rows], quantities)
    names = [
        f"{header} ({unit})" if header and unit and f"({unit})" not in header else header
        for header, unit in zip(headers, units, strict=True)
    ]
    by_name, meanings = {q.name: q for q in quantities}, [parse(n, quantities) for n in names]
    for old, new in (options.rename or {}).items():
        for column in called(headers, old):
            meaning = parse(new, quantities)
            if meaning.quantity and not meaning.unit:
                unit = own_unit(f"{names[column]} ({units[column]})", by_name[meaning.quantity])
                meaning = parse(f"{new} ({unit})", quantities)
            names[column], meanings[column] = new, replace(meaning, rank=-1)
    left_out = {column for name in ignored(options)[0] for column in called(headers, name)}
    return Table(path, options, way, rows, by_name, headers, names, meanings, left_out)
