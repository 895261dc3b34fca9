"""From a file to rows of text: encodings, separators and workbooks."""

import codecs
import csv
import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from windlib._checks import InputError

MAX_BYTES = 200_000_000
Row = tuple[int, list[str]]  # the row's number in the file, from 1, and its cells

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# One cell of space-separated text. A timestamp, a two-word header and a unit stay in one piece.
_WORD = re.compile(
    r'"[^"]*"|\d{4}-\d\d-\d\d \d\d:\S+'
    r"|(?:(?i:(?:shear|bending) stiffness|mode exponent|damping ratio|store?y height)"
    r"|\d[\d.,]* [cm]?m\b|z ?= ?\S+(?: [cm]?m\b)?|[(\[（][^)\]）]*[)\]）]|\S+)"
)
_UNIT = re.compile(r"[(\[（]")


@dataclass(frozen=True)
class Reading:
    """One way to cut a file into rows: with one separator, or as one sheet."""

    rows: Callable[[], Iterator[Row]]
    separator: str = ""
    sheet: str | None = None
    note: str | None = None


def readings(path: Path, encoding: str | None, max_rows: int) -> list[Reading]:
    """Every way to read the file. The caller takes the one in which it finds its header."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(str(path), f"is larger than the limit of {MAX_BYTES // 10**6} MB")
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(str(path), f"cannot be read ({error.strerror})") from None
    if raw.startswith(b"PK\x03\x04"):
        return _sheets(raw, path)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(str(path), "is an old .xls or a protected workbook; save as xlsx or CSV")
    text, note = _decode(raw, encoding, path)
    text = text.replace("\r\r\n", "\n").lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        place = f"{path}, row {_row(text, chr(0))}"
        raise InputError(place, "has a NUL byte: the file is damaged, or is neither text nor xlsx")
    if max(text.count("\n"), text.count("\r")) > 2 * max_rows + 1000:
        raise InputError(str(path), f"has more rows than the limit of {max_rows:,}")
    marks = [mark for mark in ",;\t|，；" if mark in text]
    separated = [Reading(partial(_separated, text, mark, path), mark, None, note) for mark in marks]
    return [*separated, Reading(partial(_spaced, text), " ", None, note)]


def _decode(raw: bytes, encoding: str | None, path: Path) -> tuple[str, str | None]:
    """The text, and a note if the encoding had to be inferred."""
    encoding = encoding or next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None and raw[:4000].count(0) > len(raw[:4000]) / 5:
        encoding = "utf-16-le" if raw[1:4000:2].count(0) > raw[:4000:2].count(0) else "utf-16-be"
    try:
        return raw.decode(encoding or "utf-8"), None
    except LookupError:
        raise InputError("encoding", f"{encoding!r} is not a known encoding") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(str(path), f"is not valid {encoding} text ({error})") from None
        lenient = raw.decode("utf-8", "replace")
        faults = lenient.count("\ufffd")
        if len(re.findall(r"[^\0-\x7f\ufffd]", lenient)) >= faults and not _is_gb2312(raw):
            place = f"{path}, row {_row(lenient, chr(0xFFFD))}"
            problem = "has a stray byte in UTF-8 text; mend it, or give the encoding"
            raise InputError(place, problem) from None
    # Chinese text has its high bytes in pairs; accented letters stand alone, or inside a word.
    runs = re.findall(rb"([a-z]?)([\x80-\xff]+)([a-z]?)", raw)
    paired = sum(len(run) for before, run, after in runs if len(run) > 1 + bool(before or after))
    chinese = paired > sum(len(run) for _, run, _ in runs) / 2
    for name, label in [("gb18030", "GBK"), ("cp1252", "Windows-1252")][:: 1 if chinese else -1]:
        try:
            return raw.decode(name), f"read as {label}; if names look wrong, give the encoding"
        except UnicodeError:
            continue
    raise InputError(str(path), "is not UTF-8, UTF-16, GBK or Windows-1252; give the encoding")


def _is_gb2312(raw: bytes) -> bool:
    """Short Chinese text can be nearly valid UTF-8 by chance."""
    return re.fullmatch(rb"(?:[\0-\x7f]++|[\xa1-\xf7][\xa1-\xfe])*+", raw) is not None


def _row(text: str, character: str) -> int:
    return text.count("\n", 0, text.index(character)) + 1


def _separated(text: str, mark: str, path: Path) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=mark, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if any("\n" in cell and cell.count(mark) >= max(3, len(cells) - 1) for cell in cells):
                raise csv.Error("a quotation mark is not closed on this row")
            yield number, [cell.strip() for cell in cells]
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, row {number}", str(error)) from None


def _spaced(text: str) -> Iterator[Row]:
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        cells: list[str] = []
        for word in _WORD.findall(line.removeprefix("#") if number < 100 else line):
            if cells and _UNIT.match(word) and cells[-1][-1:] not in ")]）-":
                cells[-1] += " " + word
            else:
                cells.append(word.strip('"'))
        yield number, [line.strip()] if line.startswith("#") and not _is_heading(cells) else cells


def _is_heading(cells: list[str]) -> bool:
    """NumPy's ``savetxt`` writes its header as a comment."""
    return any(re.match(r"(?i)time|t$|terrain|height", cell) for cell in cells)


def _sheets(raw: bytes, path: Path) -> list[Reading]:
    import openpyxl  # slow to import, and most files are text

    def damaged(error: Exception) -> InputError:
        return InputError(str(path), f"is not a readable xlsx workbook ({error})")

    try:
        size = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(raw)).infolist())
        book = None
        if size <= 2 * MAX_BYTES:
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    except Exception as error:  # openpyxl has no error class of its own for damaged files
        raise damaged(error) from None
    if book is None:
        raise InputError(str(path), f"unpacks to more than {2 * MAX_BYTES // 10**6} MB")

    def rows(sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()  # some programs record a wrong size
        try:
            for number, cells in enumerate(sheet.iter_rows(), 1):
                yield number, [_cell_text(cell) for cell in cells]
        except Exception as error:
            raise damaged(error) from None

    return [Reading(partial(rows, sheet), sheet=sheet.title) for sheet in book.worksheets]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, int | float) and re.search(r'(?<![\\"])%', cell.number_format or ""):
        return f"{100 * value:.15g}%"
    return "" if value is None else str(value).strip()
