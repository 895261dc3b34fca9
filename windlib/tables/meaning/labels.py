"""Storeys' labels are names. The numbers among them give the order, and must leave no gap."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from windlib._checks import RangeWarning
from windlib.tables.formats.cells import plain
from windlib.tables.meaning.table import Table

TYPES = 5  # rows. Numbers from 1 to this may number the types of storey, and not the storeys
_ENDS = {"ground": -0.5, "roof": 1e10}
_DIGITS = "一二三四五六七八九"
_WORD = r"(?:f|l|lvl?|第|floor|level|store?y)?"
_TO = r"(?:[-~–—至到]|to|\.\.)"
_GROUND = r"g|g/?f|ground(?:floor)?|首层|底层"
_ROOF = r"roof|r/?f|屋面层?|顶层"
_KINDS = (  # for a label without spaces, with # for each number; the first that fits
    ("several", rf"(?:{_GROUND}|(?:[-−负b]|地下)#[f层]?){_TO}{_WORD}(?:#|{_ROOF}).*"),  # B1~3F
    ("several", rf".*#[f层楼]?{_TO}(?:{_ROOF}|r$|top|屋?顶).*"),  # 10F-RF
    ("basement", rf"{_WORD}(?:[-−负]#|b#|bf?$|basement|地下).*"),
    ("total", r"(?:grand)?(?:totals?|sum|σ|∑|[合总]计|总和)\W*"),
    ("summary", r"subtotal|小计|average|mean|max\w*|min\w*|平均值?|最[大小]值?"),
    ("ground", _GROUND),
    ("roof", _ROOF),
    ("range", rf"[^#]*#[a-z层楼]{{0,2}}{_TO}+[a-z第]{{0,6}}#[^#]*"),
    ("number", rf"{_WORD}#(?:st|nd|rd|th)?(?:/?f|层|楼|floor)?"),
    ("several", r".*(?:typ|标准|#.+#|[x×*]#|#[x×+~-]|以上|above).*"),
    ("beside", rf"{_WORD}#.+"),  # 1M, 3A, 15F避难层
)
_LOW = "(?i)mezz|^m$|podium|lobby|夹|裙|大堂"
_AS_RANGE = "write them as 2~10, above ground only (a spreadsheet turns 2-10 into a date)"


@dataclass(frozen=True)
class Label:
    """What a label says: its kind, a place by which to sort it, and how many storeys it covers."""

    kind: str
    place: float | None = None
    count: int = 1


def read_labels(cells: Sequence[str]) -> list[Label]:
    """A wording that most labels share, as in "Etage 3", is a number's like any other."""
    texts = list(map(_in_digits, cells))
    if len({text.partition("-")[0] for text in texts}) == 1 < len(texts):  # T1-1F, T1-2F
        texts = [re.sub(r"^[^-]*\d-", "", text) for text in texts]
    forms = [re.sub(r"\d+", "#", text) for text in texts]
    usual, uses = Counter(forms).most_common(1)[0]
    labels = []
    for text, form in zip(texts, forms, strict=True):
        kind = next((kind for kind, pattern in _KINDS if re.fullmatch(pattern, form)), "name")
        numbers = [int(digits[:9]) for digits in re.findall(r"\d+", text)]
        is_usual = form == usual and uses > len(forms) / 2 and len(numbers) == 1
        if kind in ("number", "range") or (is_usual and kind in ("name", "beside")):
            labels.append(Label("number", min(numbers), max(numbers) - min(numbers) + 1))
        elif all(re.fullmatch("[a-z]", form) for form in forms):  # A, B, C
            labels.append(Label("name"))
        else:
            labels.append(Label(kind, numbers[0] + 0.5 if kind == "beside" else _ENDS.get(kind)))
    return labels


def labels_of(table: Table) -> list[Label]:
    """The labels of a table's rows. With no storey column, all are empty names."""
    cells = table.text(table.known["storey"]) if "storey" in table.known else [""] * table.rows.size
    return read_labels(cells)


def _in_digits(cell: str) -> str:
    text = re.sub(r"[\s_#]|^'|[.,]0*$", "", plain(cell).casefold())
    if re.fullmatch(r"\d(\.\d+)?e\+?0?\d", text):  # 1.2E+01, from a cell in scientific format
        return f"{float(text):g}"
    text = re.sub(rf".*\((\D*\d+\D?{_TO}\D*\d+\D*)\)$", r"\1", text)  # Zone 2 (L11-L20)
    text = text.translate(str.maketrans(_DIGITS, "123456789"))
    return re.sub(r"(\d?)十(\d?)", lambda match: (match[1] or "1") + (match[2] or "0"), text)


def is_ordered(labels: Sequence[Label]) -> bool:
    """Whether the labels that have a place run from the ground up."""
    places = [label.place for label in labels if label.place is not None]
    return places == sorted(places)


def are_storeys(labels: Sequence[Label]) -> bool:
    """Whether most of these labels number storeys that follow each other, in any order."""
    spans = {label.place or 0: label.count for label in labels if label.kind == "number"}
    follows = [low + spans[low] == high for low, high in pairwise(sorted(spans))]
    is_each_once = len(spans) == sum(label.kind == "number" for label in labels)
    return is_each_once and len(spans) > max(1, len(labels) / 2) and bool(np.mean(follows) > 0.7)


def is_complete(table: Table) -> bool:
    """Whether the labels number each storey from the ground, in more rows than a list of types."""
    labels = [label for label in labels_of(table) if label.kind != "basement"]
    lowest = min((label.place for label in labels if label.place is not None), default=np.inf)
    is_each = all(label.count == 1 and label.kind != "several" for label in labels)
    return len(labels) > TYPES and lowest <= 1 and is_each and are_storeys(labels)


def order_of(labels: Sequence[Label]) -> list[int]:
    """The rows from the ground up; none if the labels do not settle it. A name keeps its place."""
    rows = list(range(len(labels)))
    is_up, is_down = is_ordered(labels), is_ordered(labels[::-1])
    if is_up != is_down or len(rows) == 1:
        return rows if is_up else rows[::-1]
    others = [label.place for label in labels if label.kind != "number"]
    if None in others or len(set(others)) < len(others):
        return []
    return sorted(rows, key=lambda row: labels[row].place or 0)


def check_labels(table: Table, counts: list[int], is_settled: bool) -> None:
    """Ask unless the labels, from the ground up, account for each storey once.

    Where ``--order`` or the levels have settled the rows, only a storey listed twice is refused.
    """
    column, labels = table.known["storey"], labels_of(table)
    order = "top-down" if table.rows[0] > table.rows[-1] else "ground-up"
    stand = f"add --order {order} to take the rows as they stand"
    numbers = {row: int(lab.place or 0) for row, lab in enumerate(labels) if lab.kind == "number"}
    gaps: dict[int, int] = {}  # a storey that is missing → the row above it
    for (below, low), (row, number) in pairwise(numbers.items()):
        if number < low + labels[below].count:
            raise table.error(f"this storey is also in row {table.rows[below]}", column, row)
        if number < low + counts[below] and not is_settled:
            problem = f"lies among the {counts[below]} storeys that row {table.rows[below]} counts"
            answers = f"if the labels only number the rows, {stand}"
            answers += f"; if each row is one storey, {table.ignore(table.known['count'])}"
            raise table.error(f"{problem}; {answers}", column, row)
        if number > low + sum(counts[below:row]):
            gaps |= dict.fromkeys(range(low + counts[below], number)[:200], row)
    lowest, first = next(iter(numbers.items()), (0, 1))
    if first > 1 + sum(counts[:lowest]):
        table.notes.append(f"the lowest storey is number {first}; it is put on the ground")
    if first == 0 and "elevation" not in table.known:
        otherwise = f"if it is a basement, add {table.without(lowest)}"
        table.notes.append(f"storey 0 is taken to stand on the ground; {otherwise}")
    if is_settled:
        several = [row for row, label in enumerate(labels) if label.kind == "several"]
        if several and "count" not in table.known:
            problem = "a label that may stand for several storeys is taken for one"
            table.notes.append(table.describe(RangeWarning(problem, several)))
        return
    for row, (label, cell) in enumerate(zip(labels, table.cells[column], strict=True)):
        is_below = row < lowest and labels[0].kind != "ground" and sum(counts[row:lowest]) >= first
        is_on_top = label.kind == "name" and row > max(numbers, default=row)
        is_vague = label.kind == "name" and not is_below and 2 * len(numbers) < len(labels)
        if (is_vague or label.kind == "several") and "count" not in table.known:
            problem = f"may be several storeys; {_AS_RANGE}, or if it is one storey,"
        elif is_below:
            problem = f"may be below ground; leave it out with {table.without(row)}, or"
        elif is_on_top and (re.search(_LOW, cell) or (first > 1 and not lowest)):
            problem = "would be on top; move its row, or"
        else:
            continue
        raise table.error(f"{cell!r} {problem} {stand}", column, row)
    if gaps and not _are_unlucky(set(gaps), range(first, max(numbers.values()))):
        problem = f"storey {min(gaps)} is missing; add its row, or if the numbering skips it,"
        raise table.error(f"{problem} {stand}", column, gaps[min(gaps)])
    if gaps:
        table.notes.append(f"the numbering skips {', '.join(map(str, gaps))}; no storey is added")


def _are_unlucky(gaps: set[int], numbers: range) -> bool:
    """Whether a custom explains the gaps: no 13, no 13 and 14, or no number with a 4."""
    fours = [{n for n in numbers[:200] if "4" in str(n)[start:]} for start in (0, -1)]
    return gaps in ({13}, {13, 14}) or (len(gaps) > 1 and gaps - {13} in fours)
