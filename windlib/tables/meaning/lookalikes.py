"""A storey table's spare columns: one that could change the building is a question.

Labels that number every storey outrank a spare column, which then gets a warning at most.
"""

import re

import numpy as np

from windlib._checks import Array, InputError
from windlib.tables.meaning.headers import DEPTH, Header
from windlib.tables.meaning.labels import (
    are_storeys,
    is_complete,
    is_ordered,
    labels_of,
    read_labels,
)
from windlib.tables.meaning.stacking import GROUND, ROUGHLY, TOP
from windlib.tables.meaning.table import Table
from windlib.tables.meaning.units import factor

_LEAST = {"shear_stiffness": 1e4, "bending_stiffness": 1e9}  # that looks like one, with no unit
_SHEARS = ("shear_stiffness", "shear_rigidity")  # either serves
_OTHER = "tors|inertia|mmi|扭|惯量"  # as large as a stiffness, but none of ours
_FEW = 12  # rows. So short a table may have a row for each kind of storey
_PIECES = r"(?i)|n[or]s?\.?|#|count|qty|pcs|(floor|store?y|storie)s?|[个层]?数?"  # a count's unit
_FROM = r"^(from|to)\b|^(起始?|终?止)层?$"
_BASEMENT = r"(?i)(地下|负|basement).{,4}|[b-]\d.?"
_TYPICAL = r"(?i)\btyp|标准层|(?<!\d)[x×]\d\d?\b"
_SEVERAL = re.compile(
    r"(?i)^[x×] ?\d|\d ?[x×]$|共 ?\d+ ?层|\d (floor|storey|storie)s|\d[-~至]\d+[层f]"
)


def refuse_lookalikes(table: Table, way: str) -> None:
    """Ask about a column that, by its header or its cells, could be one that is absent.

    A stiffness for another direction than ``way`` could not.
    """
    is_counted = "count" in table.known or any(label.count > 1 for label in labels_of(table))
    given = {*table.known, *(_SHEARS if table.known.keys() & _SHEARS else ())}
    plural = [c for c in table.giving("storey") if table.meanings[c].rank > 1]  # as in "Floors"
    for column in sorted({*table.spare(), *plural}, key=lambda c: table.meanings[c].rank):
        meaning, labels = table.meanings[column], read_labels(table.cells[column])
        if are_storeys(labels):
            if column in table.spare() and any(label.count > 1 for label in labels):
                raise table.could_be(column, "storey")
        elif not is_counted and (question := _about_counts(table, column)):
            cells = table.cells[column]  # a list of types has one ground storey and one roof
            is_list = cells[0] == cells[-1] == "1" and len(set(cells)) > 1 and len(cells) <= _FEW
            _doubt(table, question, is_complete(table) and not is_list)
        if (way and meaning.direction not in ("", way)) or _is_depth(meaning):
            continue
        names = [name for name in (*_LEAST, *_SHEARS, "height") if name == meaning.quantity]
        if not (meaning.unit or meaning.whole or re.search(_OTHER, meaning.rest)):
            values = table.numbers(column, "1", soft=True)
            names += [name for name, least in _LEAST.items() if (values >= least).all()]
        for name in names:
            if name not in given and table.is_numeric(column):
                raise table.could_be(column, name)


def _is_depth(meaning: Header) -> bool:
    return meaning.quantity == "height" and bool(re.search(DEPTH, meaning.rest))


def _doubt(table: Table, question: InputError, is_outranked: bool) -> None:
    if not is_outranked:
        raise question
    table.notes.append(str(question).removeprefix(f"{table.path}, "))


def _about_counts(table: Table, column: int) -> InputError | None:
    """The question about a column that may say how many storeys each row stands for."""
    meaning, cells = table.meanings[column], table.cells[column]
    if len(cells) <= _FEW:
        said = [row for row, cell in enumerate(cells) if _SEVERAL.search(cell)]
        if len(set(cells)) == len(cells) and not are_storeys(labels_of(table)):  # a list of types
            said += [row for row, cell in enumerate(cells) if re.search(_TYPICAL, cell)]
        if said or re.search(_FROM, meaning.rest):
            problem = "may count several storeys; give the counts in a column named count, or add"
            return table.error(f"{problem} {table.ignore(column)}", column, min(said, default=None))
    is_free = re.fullmatch(_PIECES, meaning.unit) and meaning.whole in ("", "storey")
    is_like = is_free and _may_count(table.numbers(column, "1", soft=True))
    if is_like or (meaning.quantity == "count" and table.is_numeric(column)):
        return table.could_be(column, "count")
    return None


def _may_count(values: Array) -> bool:
    """Few rows, and small whole numbers that do not merely number them."""
    is_small = np.isin(values, np.arange(1, 101)).all() and values.min() <= 10
    return bool(is_small and values.size <= _FEW and (np.abs(np.diff(values)) > 1).any())


def refuse_other_orders(table: Table, height: Array, is_settled: bool) -> None:
    """With the rows in order, ask about a column that shows another order, a gap or a basement."""
    for column in table.spare() if height.size > 2 else ():
        labels, unit = read_labels(table.cells[column]), table.meanings[column].unit
        kinds = [label.kind for label in labels]
        is_labelled = are_storeys(labels) or "roof" in kinds or "ground" in kinds
        if is_labelled and not (is_settled or unit or is_ordered(labels)):
            raise table.could_be(column, "storey")
        if factor(unit, "m") and "elevation" not in table.known:
            levels = table.numbers(column, "m", soft=True)
            steps, rises = np.diff(levels), (height[1:], height[:-1])
            slack = ROUGHLY if is_complete(table) else 0
            signed = steps if slack else abs(steps)
            is_alike = any(np.isclose(signed, h, rtol=0.02).mean() > 0.7 for h in rises)
            lowest = GROUND if re.search(TOP, table.headers[column]) else -GROUND
            agrees = any(np.allclose(steps, h, slack, 0.2) for h in rises) and levels[0] >= lowest
            if is_alike and not agrees:
                raise table.could_be(column, "elevation")
        below = [row for row, kind in enumerate(kinds) if kind == "basement"]
        is_said = below and not table.is_numeric(column)
        if is_said and below == list(range(len(below))) and len(below) < len(kinds) / 2:
            answers = f"{table.without(*below)}, or {table.ignore(column)}"
            question = table.error(f"says that this is a basement; add {answers}", column, 0)
            is_mark = "number" in kinds and not are_storeys(labels)  # B1 above G2, G2, G2
            is_remark = not re.fullmatch(_BASEMENT, table.cells[column][0])
            _doubt(table, question, (is_mark or is_remark) and is_complete(table))
