"""The sheets of an xlsx workbook as rows of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from operator import itemgetter
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import from_excel

from windlib._checks import InputError
from windlib.tables.formats.cells import MAX_COLUMNS, UNSAVED, Number, Reading, Row, numbered

# Built-in date and time formats of Chinese Excel, which openpyxl takes for plain numbers.
_EAST_ASIAN_TIMES = {*range(27, 37), *range(50, 59)}
_STRICT = b"purl.oclc.org/ooxml"  # openpyxl finds no sheets in this dialect
# openpyxl tells none of these in a single pass over a large sheet.
_HIDDEN = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*\br="(\d+)"')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NO_VALUE = re.compile(
    rb'<(?:\w+:)?c\b(?![^>]*\bt="str")[^>]*\br="(\w+)"[^>/]*>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^<]*<[^>]*>)'
    rb"\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v>\s*</(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
)


@contextmanager
def _guarded(path: Path) -> Iterator[None]:
    """openpyxl warns of styles and charts that it drops, and has no error class for damage."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:
        raise InputError(str(path), f"is not a readable xlsx workbook ({error})") from None


def sheets(raw: bytes, path: Path, max_bytes: int) -> list[Reading]:
    """One reading a worksheet. ``max_bytes`` bounds the unpacked size."""
    with _guarded(path):
        archive = zipfile.ZipFile(io.BytesIO(raw))
        if sum(item.file_size for item in archive.infolist()) > max_bytes:
            problem = f"unpacks to more than {max_bytes // 10**6} MB"
        elif "_rels/.rels" in archive.namelist() and _STRICT in archive.read("_rels/.rels"):
            problem = "is a Strict Open XML workbook; save it as an ordinary Excel workbook, or CSV"
        else:
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            return [_reading(s, archive.read(s._worksheet_path), path) for s in book.worksheets]
    raise InputError(str(path), problem)


def _reading(sheet: Any, xml: bytes, path: Path) -> Reading:
    def rows() -> Iterator[Row]:
        next_row = partial(next, _rows(sheet, xml), None)
        return iter(_guarded(path)(next_row), None)  # the caller's code runs outside the guard

    def has_more(most: int, start: int) -> bool:
        return sum(b"v>" in row or b"is>" in row for row in xml.split(b"row>")) > start + most

    hidden = [int(number) for number in _HIDDEN.findall(xml)]
    notes = [f"hidden, and read with the rest: {numbered(hidden)}"] if hidden else []
    return Reading(rows, has_more, "", notes, sheet.title, sheet.sheet_state != "visible")


def _rows(sheet: Any, xml: bytes) -> Iterator[Row]:
    """The rows that have cells. A cell that is merged down several rows gives its value to each."""
    formulas = _NO_VALUE.findall(xml) if re.search(rb"[<:]f[ >/]", xml) else []
    unsaved = {coordinate_to_tuple(address.decode()) for address in formulas}
    merged = defaultdict(list)  # by their first row
    for address in _MERGED.findall(xml):
        column, first, _, last = range_boundaries(address.decode())
        merged[first].append((column - 1, last))
    above: dict[int, tuple[int, str]] = {}  # column → a merged cell's last row, and its text
    sheet.reset_dimensions()  # some programs record a wrong size
    for number, cells in filter(itemgetter(1), enumerate(sheet.iter_rows(), 1)):
        texts = [
            UNSAVED if (number, column) in unsaved else _text(cell, sheet.parent.epoch)
            for column, cell in enumerate(cells, 1)
        ]
        while len(texts) > MAX_COLUMNS and not texts[-1]:  # cells that only have a format
            texts.pop()
        for column, (last, text) in above.items():
            if number <= last and any(texts):
                texts += [""] * (column + 1 - len(texts))
                texts[column] = text
        for column, last in merged.get(number, []):
            above[column] = last, texts[column] if column < len(texts) else ""
        yield number, texts


def _text(cell: Any, epoch: datetime.datetime) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        if cell.style_array.numFmtId not in _EAST_ASIAN_TIMES:
            is_percent = _shows_percent(cell.number_format or "")
            return Number(f"{100 * value:.15g}%" if is_percent else value)
        value = from_excel(value, epoch)
    if isinstance(value, datetime.timedelta):
        return Number(f"{value.total_seconds()} s")
    if isinstance(value, datetime.datetime) and value.year <= epoch.year + 1:
        value = value.time()  # a time of day that has run past midnight
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else str(value).strip()


@cache
def _shows_percent(number_format: str) -> bool:
    """A % scales the number, unless it is quoted, escaped, or only reserves its own width."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", number_format)
