"""Finding values and tables in a design program's printout, by their labels and headers."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from windlib._checks import Array, InputError
from windlib.tables.formats.grid import marked_encoding, read_bytes

Key = tuple[int, int]  # storey, tower
Rows = dict[Key, list[float]]

_NUMBER = r"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?"
_TITLE = re.compile(
    r"^[\s|*]*(建筑结构的总信息|总信息文件)[\s|*]*$|^\s*地下室层数\s*:\s*(MBASE|\d(?s:.*)风荷载信息)",
    re.MULTILINE,
)
_FREE_TEXT = re.compile(r"^[ \t|]*(工程名称|工程代号|公司名称|设计人|校核人) *:.*", re.MULTILINE)


def _decoded(raw: bytes, encoding: str) -> str:
    """The text, without full-width forms, and without the lines that the designer typed."""
    text = unicodedata.normalize("NFKC", raw.decode(encoding, "replace"))
    return _FREE_TEXT.sub("", re.sub(r"\r+\n?", "\n", re.sub("[\0\ufeff]", " ", text)))


def summary_encoding(path: Path, given: str | None = None) -> str | None:
    """The encoding under which a file begins as a SATWE or YJK summary; None for any other file."""
    head = read_bytes(path, 8000)
    for name in filter(None, [given, marked_encoding(head), "utf-8", "gb18030"]):
        try:
            if _TITLE.search(_decoded(head, name)):
                return name
        except LookupError:
            raise InputError("encoding", f"{name!r} is not a known encoding") from None
    return None


@dataclass(frozen=True)
class Listing:
    """A printout. A label is a regular expression for all that a line has before its unit."""

    path: Path
    program: str
    text: str

    @classmethod
    def open(cls, path: Path, encoding: str | None) -> "Listing | None":
        """The file, if it is a SATWE or YJK summary."""
        if not (encoding := summary_encoding(path, encoding)):
            return None
        text = _decoded(read_bytes(path), encoding)
        return cls(path, "SATWE" if re.search("SATWE|MBASE", text[:4000]) else "YJK", text)

    def lacks(self, what: str) -> InputError:
        """The error for a part that is not there."""
        cause = "it is cut off, or has a layout that we do not know"
        return InputError(str(self.path), f"is a {self.program} summary, but lacks {what}: {cause}")

    def after(self, pattern: str, until: str = r"\Z") -> "Listing":
        """What follows the first match, as far as ``until``. It is empty if nothing matches."""
        match = re.search(pattern, self.text, re.DOTALL)
        rest = self.text[match.end() :] if match else ""
        return replace(self, text=re.split(until, rest, maxsplit=1)[0])

    def __bool__(self) -> bool:
        return bool(self.text)

    def _lines(self, label: str) -> Iterator[re.Match[str]]:
        """A last line that has no end may be cut short, and is not read."""
        unit, name = r"(?P<unit>\([^)\n]*\))?", r"(?: *\w+ *=)?"  # SATWE names its variables
        line = rf"^[ \t]*(?:是否)?(?:{label})[ \t]*{unit}[ \t]*[:=]{name}(?P<value>.*)\n"
        return re.finditer(line, self.text, re.MULTILINE)

    def value(self, label: str) -> str:
        """What stands to the right of a label; empty if absent."""
        return next((line["value"].strip() for line in self._lines(label)), "")

    def numbers(self, label: str) -> list[float]:
        """The numbers that stand first to the right of a label."""
        run = re.match(rf"(?:{_NUMBER}(?:,?\s+|$))+", self.value(label))
        return [float(number) for number in re.findall(_NUMBER, run[0] if run else "")]

    def each(self, label: str) -> list[float]:
        """The number of every line that has this label."""
        values = (line["value"].strip() for line in self._lines(label))
        return [float(value) for value in values if re.fullmatch(_NUMBER, value)]

    def number(self, label: str) -> float | None:
        """The first of them."""
        return next(iter(self.numbers(label)), None)

    def ratio(self, label: str) -> float | None:
        """A number that is in per cent if its label says so."""
        value = self.number(label)
        return value / 100 if value and next(self._lines(label))["unit"] == "(%)" else value

    def by_floor(self, symbol: str) -> Rows:
        """A value in kN/m from each of the blocks that begin with ``Floor No.``."""
        head, within = r"Floor No\.\s*(\d+)\s*Tower No\.\s*(\d+)", r"(?s:(?!Floor No\.).)*?"
        found = re.findall(rf"{head}{within}{symbol}\s*=\s*({_NUMBER})\s*\(kN/m\)", self.text)
        return {(int(storey), int(tower)): [float(value)] for storey, tower, value in found}

    def segments(self, axis: str) -> list[dict[str, float]]:
        """The rows of YJK's table of height segments, by header. X迎风 and 迎风面系数 are 迎风."""
        match = re.search(r"(分段号 +最高层号.*)\n\s*((?:[ \t]*\d[-\d. \t]*\n)+)", self.text)
        if not match:
            return []
        names = re.sub(rf"\b{axis}?向?(.风)\S*", r"\1", match[1]).split()
        rows = (map(float, line.split()) for line in match[2].splitlines())
        return [dict(zip(names, row, strict=False)) for row in rows]

    def table(self, heading: str, what: str, axis: str = "") -> tuple[list[str], Rows]:
        """The headers after 塔号, and each row's numbers, of the table that has ``heading``.

        A second tower's row has no storey number. Where rows are marked X and Y, ``axis`` picks.
        A row ends at a number that overflows into stars, so that no later one takes its place.
        """
        match = re.search(rf"^\s*层号\S*\s+塔号(.*(?:{heading}).*)$", self.text, re.MULTILINE)
        if not match:
            raise self.lacks(f"the table of {what}")
        names = re.sub(r"\([^)]*\)| +(?=[XYZ]\s)", "", match[1] + " ").split()
        rows: Rows = {}
        storey = tower = full = 0
        for line in self.text[match.end() :].split("\n")[:-1]:  # the last may be cut short
            cells = re.sub(r"\([^)]*\)", " ", line)
            if not (parts := re.match(r"\s*((?:\d+\s+)*)(?:([XY])\s+)?(-?\d*\.\d[^*]*)", cells)):
                if re.search(r"[\u4e00-\u9fff]", cells) and (rows or "层号" in cells):
                    break
                continue
            whole = [int(number) for number in parts[1].split()]
            full = full or len(whole)
            if len(whole) == full > 1:
                storey, tower = whole[:2]
            elif whole:
                tower = whole[0]
            if parts[2] in (None, axis):
                rows.setdefault((storey, tower), [float(n) for n in re.findall(_NUMBER, parts[3])])
        return names, rows

    def columns(self, header: str) -> Iterator[dict[Key, float]]:
        """The column under ``header``, of each table of storeys that has it.

        Without a column 塔号, every row is that of tower 1.
        """
        table = rf"^ *(层号 .*{header}.*)\n((?:[-+=*.\dEe \t]*\n)+)"
        for head, body in re.findall(table, self.text, re.MULTILINE):
            names, column, storey = head.split(), {}, "0"
            for cells in map(str.split, body.splitlines()):
                if "塔号" in names and len(cells) == len(names) - 1 and not cells[1].isdigit():
                    cells.insert(0, storey)
                if len(cells) == len(names) and all(re.fullmatch(_NUMBER, c) for c in cells):
                    row, storey = dict(zip(names, map(float, cells), strict=True)), cells[0]
                    column[int(row["层号"]), int(row.get("塔号", 1))] = row.get(header, 0.0)
            yield column

    def column(self, rows: Rows, index: int, keys: Sequence[Key], what: str) -> Array:
        """One number from each of these storeys' rows. None may be missing."""
        values = []
        for storey, tower in keys:
            try:
                values.append(rows[storey, tower][index])
            except LookupError:
                place = f"storey {storey} of tower {tower} in the table of {what}"
                raise self.lacks(place) from None
        return np.array(values)
