"""From a file to rows of text: encodings and separators."""

import codecs
import csv
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from windlib._checks import InputError
from windlib.tables.formats.cells import Reading, Row
from windlib.tables.formats.turbsim import turbsim

MAX_BYTES = 200_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNIT = r"[(\[（](?:[^)\]）]*[)\]）]|\S*)"  # in brackets, closed or not
# One cell of space-separated text. A timestamp, a two-word header and a unit stay in one piece.
_WORD = (
    r'"[^"]*"|\d{1,4}[-/.]\d\d?[-/.]\d{1,4} \d\d?:\S+'
    r"|(?i:(?:shear|bending) stiffness|mode exponent|damping ratio|store?y height|elapsed time)"
    rf"|\d[\d.,]* [cm]?m\b|z ?= ?\S+(?: [cm]?m\b)?|{_UNIT}|\S+"
)
_CELL = re.compile(rf"(?:{_WORD})(?:(?<![)\]）-])\s*{_UNIT})?")
# Short Chinese text can be nearly valid UTF-8 by chance.
_GB2312 = re.compile(rb"(?:[\0-\x7f]++|[\xa1-\xf7][\xa1-\xfe])*+")
_ETABS = re.compile(r'^\s*(\$ STORIES - IN SEQUENCE|PROGRAM +"ETABS)', re.MULTILINE)


def read_bytes(path: Path, count: int = -1) -> bytes:
    """The file's content, or its first ``count`` bytes."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(str(path), f"is larger than the limit of {MAX_BYTES // 10**6} MB")
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(str(path), f"cannot be read ({error.strerror})") from None


def readings(path: Path, encoding: str | None) -> list[Reading]:
    """Every way to read the file. The caller takes the one in which it finds its header."""
    raw = read_bytes(path)
    if raw.startswith(b"PK\x03\x04"):
        from windlib.tables.formats import workbook  # slow to import, and most files are text

        return workbook.sheets(raw, path, 2 * MAX_BYTES)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(str(path), "is an old .xls or a protected workbook; save as xlsx or CSV")
    text, note = _decode(raw, encoding, path)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        place = f"{path}, row {_row(text, chr(0))}"
        raise InputError(place, "has a NUL byte: the file is damaged, or is neither text nor xlsx")
    if _ETABS.search(text[:5000]):
        problem = "is an ETABS model (.e2k), which holds members, not storey masses and stiffnesses"
        raise InputError(str(path), f"{problem}; run it, and export those as one table")
    notes, marks = [note] if note else [], [mark for mark in ";\t,|，；" if mark in text[:100_000]]
    last = text[-5000:].rstrip().rpartition("\n")[2]
    marks.sort(key=lambda mark: mark not in last)  # of readings that fit alike, the first is taken
    if series := turbsim(text, path):
        (text, notes), marks = series, []
    ways = {mark: partial(_separated, text, mark, path) for mark in marks}
    ways[" "] = partial(_spaced, text)
    has_more = partial(_has_more, text)
    return [Reading(rows, has_more, mark, notes, text=text) for mark, rows in ways.items()]


def marked_encoding(raw: bytes) -> str | None:
    """The encoding that a byte-order mark gives, or that UTF-16's zero bytes betray."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None and raw[:4000].count(0) > len(raw[:4000]) / 5:
        return "utf-16-le" if raw[1:4000:2].count(0) > raw[:4000:2].count(0) else "utf-16-be"
    return encoding


def _decode(raw: bytes, encoding: str | None, path: Path) -> tuple[str, str | None]:
    """The text, and a note if the encoding had to be inferred."""
    encoding = encoding or marked_encoding(raw)
    try:
        return raw.decode(encoding or "utf-8"), None
    except LookupError:
        raise InputError("encoding", f"{encoding!r} is not a known encoding") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(str(path), f"is not valid {encoding} text ({error})") from None
        lenient = raw.decode("utf-8", "replace")
        faults = lenient.count("\ufffd")
        if len(re.findall(r"[^\0-\x7f\ufffd]", lenient)) >= faults and not _GB2312.fullmatch(raw):
            place = f"{path}, row {_row(lenient, chr(0xFFFD))}"
            problem = "has a stray byte in UTF-8 text; mend it, or add --encoding cp1252"
            raise InputError(place, problem) from None
    # Chinese text has its high bytes in pairs; accented letters stand alone, or inside a word.
    # GBK's symbols, as the dot of kN·m, stand inside words too, but start as no Latin pair does.
    runs = re.findall(rb"([a-z]?)([\x80-\xff]+)([a-z]?)", raw)
    paired = sum(
        len(run)
        for before, run, after in runs
        if len(run) > 1 + (bool(before or after) and run[0] not in b"\xa1\xa2\xa3\xa6")
    )
    chinese = paired > sum(len(run) for _, run, _ in runs) / 2
    for name, label in [("gb18030", "GBK"), ("cp1252", "Windows-1252")][:: 1 if chinese else -1]:
        try:
            return raw.decode(name), f"read as {label}; if names look wrong, add --encoding"
        except UnicodeError:
            continue
    raise InputError(str(path), "is not UTF-8, UTF-16, GBK or Windows-1252; add --encoding")


def _row(text: str, character: str) -> int:
    return text.count("\n", 0, text.index(character)) + 1


def _has_more(text: str, most: int, start: int) -> bool:
    if text.count("\n", 0, -1) < start + most:
        return False
    filled = re.finditer(r"(?m)^[^\w\n#]*+\w.*", text.split("\n", start)[-1])
    return next(islice(filled, most, None), None) is not None


def _lines(text: str) -> Iterator[str]:
    """One at a time, since the search for a header needs only the first few."""
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def _separated(text: str, mark: str, path: Path) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=mark, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and any(
                "\n" in cell and cell.count(mark) >= max(3, len(cells) - 1) for cell in cells
            ):
                raise csv.Error("a quotation mark is not closed on this row")
            yield number, list(map(str.strip, cells))
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, row {number}", str(error)) from None


def _spaced(text: str) -> Iterator[Row]:
    for number, line in enumerate(_lines(text), 1):
        cells = [cell.replace('"', "") for cell in _CELL.findall(line)]
        yield number, cells[1:] if number < 100 and _is_heading(cells) else cells


def _is_heading(cells: list[str]) -> bool:
    """NumPy's ``savetxt`` writes its header as a comment, and so do MATLAB's users."""
    is_comment = cells[:1] in (["#"], ["%"])
    return is_comment and any(re.match(r"(?i)time|t$|terrain|height|floor|stor", c) for c in cells)
