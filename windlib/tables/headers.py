"""What a column's header means, and what its unit is worth."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

LENGTH = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "米": 1.0, "毫米": 1e-3}
MASS = {"kg": 1.0, "t": 1e3, "tonne": 1e3, "tonnes": 1e3, "吨": 1e3, "千克": 1.0}
SHEAR = {"N/m": 1.0, "kN/m": 1e3, "MN/m": 1e6, "N/mm": 1e3, "kN/mm": 1e6}
BENDING = {"N·m²": 1.0, "kN·m²": 1e3, "MN·m²": 1e6, "N·mm²": 1e-6}
PRESSURE = {"kN/m²": 1.0, "kPa": 1.0, "Pa": 1e-3, "N/m²": 1e-3}  # to kN/m², as w0 is written
FREQUENCY = {"Hz": 1.0, "1/s": 1.0}
TIME = {"s": 1.0, "sec": 1.0, "ms": 1e-3, "min": 60.0, "秒": 1.0}
RATIO = {"1": 1.0, "%": 1e-2}
SPEED = {"m/s": 1.0, "km/h": 1 / 3.6}
LOAD = {"N": 1.0, "kN": 1e3, "N/m": 1.0, "kN/m": 1e3, "Pa": 1.0, "kPa": 1e3}

_BRACKETS = re.compile(r"(.*?)\s*[(\[【]([^()\[\]【】]*)[)\]】]\s*", re.DOTALL)


@dataclass(frozen=True)
class Column:
    """A column that a reader knows: its other names, and its units with their values."""

    aliases: tuple[str, ...]
    units: Mapping[str, float] = field(default_factory=dict)


def plain(text: str) -> str:
    """``text`` without full-width forms and invisible marks."""
    return re.sub("[\u200b-\u200f\u2060\ufeff]", "", unicodedata.normalize("NFKC", text)).strip()


def split_unit(header: str) -> tuple[str, str]:
    """``"mass (t)"`` as ``("mass", "t")``."""
    text = plain(header)
    match = _BRACKETS.fullmatch(text)
    return (match[1], match[2].strip()) if match else (text, "")


def unit_value(unit: str, units: Mapping[str, float]) -> float | None:
    """The factor to the library's unit; None if ``unit`` is not one of ``units``."""

    def key(text: str) -> str:
        return re.sub(r"[\s·⋅•*.^-]", "", plain(text)).casefold()

    if key(unit) in ("", "/", "–", "—"):
        return 1.0
    return {key(name): value for name, value in units.items()}.get(key(unit))


def identify(header: str, columns: Mapping[str, Column]) -> tuple[str, str] | None:
    """The name of the column that ``header`` stands for, and the unit that it gives."""

    def key(text: str) -> str:
        return re.sub(r"[\W_]", "", text).casefold()

    known = {key(alias): name for name, c in columns.items() for alias in (name, *c.aliases)}
    label, unit = split_unit(header)
    if key(label) in known:
        return known[key(label)], unit
    for cut in re.finditer(r"[_/, ]", label):  # mass_t, height/m
        name, suffix = known.get(key(label[: cut.start()])), label[cut.end() :].strip()
        if name and suffix and not unit and unit_value(suffix, columns[name].units):
            return name, suffix
    if both := re.fullmatch(r"([\u4e00-\u9fff]+)([a-zα-ω][a-z]?\d?)", key(label)):  # 周期T2
        word, symbol = both.groups()
        if word in known and (symbol in known or symbol[-1] not in "23456789xy"):
            return known[symbol if symbol[-1] in "12" and symbol in known else word], unit
    return None
