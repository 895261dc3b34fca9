"""Units, as products of powers of a few symbols: kN/m, kN·m⁻¹, kNm2, kip per in."""

import re
from functools import lru_cache
from itertools import pairwise, permutations

import numpy as np

from windlib.tables.formats.cells import plain

LENGTHS = {"m meter meters metre metres 米": 1.0, "mm 毫米": 1e-3, "cm 厘米": 1e-2, "km 公里": 1e3}
LENGTHS |= {"ft foot feet 英尺": 0.3048, "in inch inches": 0.0254, "yd": 0.9144}
_TIMES = {"s sec secs second seconds 秒": 1.0, "msec 毫秒": 1e-3, "min minutes 分钟": 60.0}
_TIMES |= {"h hr hour hours 小时": 3600.0, "d days": 86400.0}
_FORCES = {"n newton newtons 牛": 1.0, "kn 千牛": 1e3, "mn": 1e6, "gn": 1e9}
_FORCES |= {"kgf": 9.80665, "tf": 9806.65, "lbf": 4.4482216152605, "kip": 4448.2216152605}
_BY_DIMENSION = {  # powers of kg, m and s. A ton may be any of three, and is not here.
    (0, 1, 0): LENGTHS,
    (0, 0, 1): _TIMES,
    (1, 1, -2): _FORCES,
    (1, 0, 0): {"kg 千克 公斤": 1.0, "t tonne tonnes 吨": 1e3, "lb lbs": 0.45359237},
    (1, -1, -2): {"pa": 1.0, "kpa": 1e3, "mpa": 1e6, "psf": 47.88025898},
    (0, 1, -1): {"knot knots kt kts 节": 1852 / 3600, "mph": 0.44704},
    (0, 0, -1): {"hz 赫兹": 1.0},
    (0, 0, 0): {"% percent pct": 1e-2},
}
_SYMBOLS = {
    symbol: (size, np.array(dimension))
    for dimension, sizes in _BY_DIMENSION.items()
    for symbols, size in sizes.items()
    for symbol in symbols.split()
}
_FACTOR = re.compile(rf"(/?)({'|'.join(sorted(_SYMBOLS, key=len, reverse=True))})(-[1-4]|[2-4])?")
# Short forms that are no products. "ms" is a time to a clock, and a speed to a logger.
_SHORT = {"s": {"ms": 1e-3, "us": 1e-6, "μs": 1e-6, "ns": 1e-9}}
_SHORT["m/s"] = {"ms": 1.0, "mps": 1.0, "01m/s": 0.1, "fps": 0.3048, "ftps": 0.3048}
_SHORT["m/s"] |= dict.fromkeys(["kmh", "kph", "kmph"], 1 / 3.6)
_SHORT["Hz"] = {"rad/s": 1 / (2 * np.pi)}
_POWER = re.compile(r"[×x*]? ?(?:(?:10\^|1[eE]\+?)(\d\d?)|万)(.*)")  # ×10^6 kN/m, 万kN
_USUAL = ("m", "kg", "s", "N", "N/m", "N·m", "N·m²", "Pa", "m/s", "Hz", "1")
_LEAD = r"\d[ -]?|\bin |[(\[为位]|(?i:units?|位) ?[:=] ?"  # a number, or what announces a unit
_INNER = r"[A-Za-z\d/·^'-]|\.(?=[a-z])| (?=[a-z]+-\d|per )|(?<= per) "
_TENTHS = r"(?<=位[:为])0\.1 ?m/s"
_IN_TEXT = re.compile(
    rf"({_LEAD})?(?![Tt]\d)({_TENTHS}|[A-Za-z%](?:{_INNER})*|吨|[毫厘]米|英尺|公里/小时)"
)
_ALSO = r"(?i:in|min|days?|hours?|second|foot|us|[dh])|[A-Z]+-?\d?|Ft|Yd"  # also words and marks


def _key(unit: str) -> str:
    text = re.sub(r"[ _]per[ _]|每", "/", re.sub("[−–—]", "-", plain(unit).casefold()))
    text = re.sub(r"kips\b", "kip", text)  # or kip·s² would be kips²
    return re.sub(r"[\s·・⋅•∙×*.^_]|-(?!\d)|^1(?=/|$)|^/$", "", text)


def _measure(key: str) -> tuple[float, list[int]] | None:
    """The size in SI units, and the dimension. All that follows a slash divides."""
    factors = _FACTOR.findall(key)
    if "".join(map("".join, factors)) != key:
        return None
    size, dimension, sign = 1.0, np.zeros(3, int), 1
    for slash, symbol, exponent in factors:
        sign = -1 if slash else sign
        power = sign * int(exponent or 1)
        size *= _SYMBOLS[symbol][0] ** power
        dimension += _SYMBOLS[symbol][1] * power
    return size, dimension.tolist()


@lru_cache(maxsize=4096)
def factor(unit: str, *targets: str) -> float | None:
    """What one ``unit`` is in the first of ``targets`` that has its dimension. No unit gives 1."""
    if power := _POWER.fullmatch(plain(unit)):
        size = factor(power[2], *targets) if power[2] else None
        return size and size * 10.0 ** int(power[1] or 4)
    if not (key := _key(unit)):
        return 1.0
    for target in targets:
        if key in _SHORT.get(target, {}):
            return _SHORT[target][key]
        given, wanted = _measure(key), _measure(_key(target))
        if given and wanted and given[1] == wanted[1]:
            return given[0] / wanted[0]
    return None


def units_in(text: str) -> list[str]:
    """The units that a title or a note states. The m of "a 150 m tower" belongs to its number."""
    text = plain(text)[:2000]
    units = [
        unit
        for lead, unit in _IN_TEXT.findall(text)
        if is_unit(unit) and not lead[:1].isdigit() and (lead or not re.fullmatch(_ALSO, unit))
    ]
    for pair in pairwise(re.findall("[A-Za-z]+", text)):  # "kN, m" gives the stiffnesses' units
        for force, length in permutations(pair) if set(pair) <= set(units) else ():
            if is_unit(force, "N") and is_unit(length, "m"):
                units += [f"{force}/{length}", f"{force}·{length}²"]
    return units


def is_unit(text: str, *targets: str) -> bool:
    """Whether ``text`` names a unit like one of ``targets``, or by default of any usual kind."""
    return bool(factor(text, *(targets or _USUAL)) and _key(text))
