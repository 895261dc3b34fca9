"""A table of buildings, one a row, for ``windlib drf``."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from windlib._checks import Array, positive, range_warnings, refuse
from windlib.response import Buildings
from windlib.structure import exponent_from_frequencies
from windlib.tables.formats.cells import plain
from windlib.tables.formats.writer import Columns
from windlib.tables.meaning.columns import OUR_LETTERS, choose_columns
from windlib.tables.meaning.headers import DEPTH, WIDTH, Quantity
from windlib.tables.meaning.options import FileOptions
from windlib.tables.meaning.reader import read_header, read_rows
from windlib.tables.meaning.table import Table

MAX_CASES = 200_000

_FIRST, _SECOND = "^(?!.*(second|2|二)).*", "^(?=.*(second|2|二)).*"  # which mode a hint is for
_BASIC = (
    Quantity(
        "terrain", "terrain(category)?|(地面粗糙度|地貌)(类别)?", (), "terrain|expos|粗糙|地貌"
    ),
    Quantity(
        "w0", "w0|basic(wind)?pressure|基本风压", ("kN/m²",), "[wω]0|pressure|风压", usual=(0.1, 5)
    ),
    Quantity(
        "height", "(building)?height|(建筑)?高度", ("m",), r"height|高|^h\b", usual=(10, 1000)
    ),
    WIDTH,
    Quantity(
        "f1",
        "(频率)?f1|frequency|基频|(一阶|第一)频率",
        ("Hz",),
        _FIRST + r"(freq|频|omega|ω|^[fn]1?\b)",
    ),
    Quantity("t1", "t1|period1?|(基本|一阶|第一)?周期", ("s",), _FIRST + r"(period|周期|^t1?\b)"),
    Quantity(
        "f2", "(频率|frequency)?f2|(二阶|第二)频率", ("Hz",), _SECOND + r"(freq|频|omega|ω|\b[fn]2)"
    ),
    Quantity(
        "t2", "(周期|period)?t2|period2|(二阶|第二)周期", ("s",), _SECOND + r"(period|周期|\bt2)"
    ),
    Quantity(
        "damping", "damping(ratio)?|zeta|阻尼比", ("1",), "damp|阻尼|[ζξ]", usual=(0.002, 0.3)
    ),
    Quantity("mode_exponent", "modeexponent|beta|振型指数", ("1",), "exponent|指数|β"),
)
_ONE = "第?[1一]阶?(振型|平动)?|基本|(first|1st|fundamental)(mode)?|mode1"
# Not 第二平动: in a design program's list, that is often the first mode of the other direction.
_TWO = "第?[2二]阶?(振型)?|(second|2nd)(mode)?|mode2"
_HZ, _S = "(自振|固有|natural)?(频率|freq(uency)?)", "(自振|natural)?(周期|period)"
_OTHER_MODE = "[3三扭]|third|tors|特征|重现|return"
_COMFORT = r"舒适|comfort|\b10 ?(年|y)"
_LAST: dict[
    str, dict[str, Any]
] = {  # not β, which may be the DRF; nor a bare 风压, which may be the design pressure
    "terrain": {
        "last": "terrain(type|class|cat)|(terrain|ground)roughness(category|class|type)?"
        "|(地面|场地)?粗糙(程?度(类[别型])?|类别)|地貌类型",
        "unlike": "指数|长度|exponent|length",
    },
    "w0": {
        "last": "ω0|(风压|windpressure)w0|referencewindpressure"
        "|(修正后的?|50年(一遇)?)基本风压|基本风压值",
        "unlike": f"{_COMFORT}|系数|coeff|factor",
    },
    "height": {
        "last": "h|(total|overall|roof|structur(e|al)|tower)(building)?height"
        "|(建筑物?|结构|房屋|屋面|塔?楼)?总高度?|(建筑物|结构|主体|房屋|主?屋面|塔?楼)高度?",
        "unlike": f"{DEPTH}|层高|系数|store?y|floor",
    },
    "f1": {
        "last": f"n1|f|(结构)?({_ONE})?{_HZ}|{_HZ}1",
        "unlike": _OTHER_MODE,
        "usual": (0.05, 10),
    },
    "t1": {"last": f"t|(结构)?({_ONE})?{_S}", "unlike": _OTHER_MODE, "usual": (0.1, 15)},
    "f2": {"last": f"n2|({_TWO}){_HZ}|{_HZ}f?2", "usual": (0.05, 50)},
    "t2": {"last": f"({_TWO}){_S}|{_S}t?2", "usual": (0.02, 15)},
    "damping": {
        "last": "[ζξ]1?|xi|(structural|modal)damping(ratio)?"
        "|(结构|风振|风荷载(作用下结构的|计算用))阻尼比",
        "unlike": _COMFORT,
    },
    "mode_exponent": {"last": "modeshapeexponent(β)?"},
}
_QUANTITIES = tuple(replace(q, **_LAST.get(q.name, {})) for q in _BASIC)
_REQUIRED = [["terrain"], ["w0"], ["height"], ["width"], ["f1", "t1"], ["damping"]]
_REQUIRED += [["mode_exponent", "f2", "t2"]]
_EITHER = {"f1", "t1", "f2", "t2", "mode_exponent"}  # a row may leave these empty


def terrain_letter(text: str) -> str:
    """``"B"`` from ``"b"`` or ``"B类"``. Other text is returned for the library to refuse."""
    return re.sub(r"\s*类$", "", plain(text)).upper()


def read_cases(
    path: str | Path, options: FileOptions | None
) -> tuple[Table, Buildings, Columns, list[str]]:
    """The file, its buildings, its columns in the library's units, and the account of them."""
    table = read_header(path, _QUANTITIES, _REQUIRED, MAX_CASES, options)
    choose_columns(table, table.quantities, alike=_EITHER | {"width"})
    meaning = table.meanings[column := table.known["terrain"]]
    if meaning.rank >= 0 and re.search("(?i)asce|nbc|expos|美", meaning.unit):
        raise table.error(f"add {table.rename(column, 'terrain')} only {OUR_LETTERS}", column)
    read_rows(table)
    values = {
        name: table.numbers(column, blanks=name in _EITHER)
        for name, column in table.known.items()
        if name != "terrain"
    }
    terrain = list(map(cache(terrain_letter), table.text(table.known["terrain"])))
    with by_row(table):
        buildings = _buildings(table, terrain, values)
    return table, buildings, table.columns({"terrain": terrain, **values}), table.account({})


@contextmanager
def by_row(table: Table) -> Iterator[None]:
    """Give errors about the buildings their rows, and add the warnings to the table's notes."""
    with (
        table.located(f1="t1", f2="t2", mode_exponent="f2"),
        range_warnings(table.describe) as notes,
    ):
        yield
    table.notes += notes


def _buildings(table: Table, terrain: Sequence[str], values: dict[str, Array]) -> Buildings:
    def optional(name: str) -> Array:
        column = values.get(name, np.full(len(terrain), np.nan))
        positive(name, np.nan_to_num(column, nan=1.0))
        return column

    def frequency(name: str, period: str) -> Array:
        direct, inverse = optional(name), 1 / optional(period)
        clash = np.abs(direct / inverse - 1) > 0.01
        refuse(clash, name, "{:g} Hz contradicts the period on this row", direct)
        return np.where(np.isnan(direct), inverse, direct)

    f1, f2, exponent = frequency("f1", "t1"), frequency("f2", "t2"), optional("mode_exponent")
    refuse(np.isnan(f1), "f1", "the value is missing", f1)
    derive = np.isnan(exponent)
    first = next(name for name in _REQUIRED[-1] if name in values)
    refuse(derive & np.isnan(f2), first, "the value is missing: give mode_exponent or f2", f2)
    if (~derive & ~np.isnan(f2)).any():
        table.notes.append("where a row has both, mode_exponent is used and the second mode is not")
    derived = exponent_from_frequencies(f1, np.where(derive, f2, 3 * f1))
    w0, height, width = (values[name] for name in ("w0", "height", "width"))
    return Buildings(
        terrain, w0, height, width, f1, values["damping"], np.where(derive, derived, exponent)
    )
