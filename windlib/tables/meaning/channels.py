"""Which columns of a record hold the wind or the loads, and at which heights."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windlib._checks import one_each, positive
from windlib.tables.meaning.headers import Quantity, has_rival_heights, unbracketed, words
from windlib.tables.meaning.options import called, flag
from windlib.tables.meaning.table import Table
from windlib.tables.meaning.units import factor, is_unit, units_in

MAX_CHANNELS = 64

_BOOM = "[nsew]|[ns][ew]"
_INSTRUMENT = "anem[a-z]*|sonic|cup|lidar|sodar|csat|mast|tower|boom|sensor|probe|point|ch|channel"
_NEUTRAL = "[ab]|avg|mean|smp|agl|height"
_TAGS = rf"\b(?:(?:{_INSTRUMENT})(?: ?\d+)?|p\d+|{_BOOM}|{_NEUTRAL})\b|(?<=[a-z])\d\b|高度|处|测点"
_AXES = (
    *((axis, rf"\b[uv]?{axis}\b") for axis in "xyz"),
    ("z", r"\bvert\w*|垂直|竖向"),
    *((axis, rf"\b{letter}\d?\b") for axis, letter in zip("xyz", "uvw", strict=True)),
)
_TIME = "time(stamp)?|date(/|and)?time|time(/|and)date|elapsedtime|(日期)?时间戳?|时刻"
_SPEED = "wind|speed|w?spd|h?ws|vel(ocity)?|ff|[uv]h?|horiz(ontal)?|(平均|水平|瞬时)?(风速|速度)|"
_LIKE_SPEED = r"\b([uv][xyz]?(?![a-z])|ws|w?spd|f[fs](?![a-z])|wind|speed|vel|anem|sonic|cup)|风速"
_LOAD = "wind|force|load|drag|lift|pressure|[fc][dflpxy]|[fp]|风?(力|荷载|压)|"
_LIKE_LOAD = r"\b(f[xyd]?(?![a-z])|m[xyz]\b|force|load|drag|lift|thrust|moment)|力|荷载"
LOAD_UNITS = ("N", "N/m", "Pa", "N·m")
_CLOCK = Quantity("time", _TIME, ("s",), "time|date|zeit|时间|^sec", "t|date|日期", "utc|local", ())
_TIME_OF = (
    "(采[集样]|观测|记录|测[量试]|数据|相对|北京)时[间刻]|历时|(sample|record|flow)time|seconds"
)
QUANTITIES = (
    replace(_CLOCK, last=_TIME_OF),
    Quantity("speed", _SPEED, ("m/s",), _LIKE_SPEED, tags=_TAGS, axes=_AXES, has_height=True),
    Quantity("load", _LOAD, LOAD_UNITS, _LIKE_LOAD, tags=_TAGS, axes=(), has_height=True),
)
_OTHER = re.compile(
    r"\b(t|ts|tc|ta|tair|\w*temp\w*|\w*dir(ection)?|wd|dd|vane|rh|hum\w*|bp|baro\w*|sd|std\w*|rms"
    r"|max|min|gust|ti|diag\w*|flag|status|batt\w*|co|record|rain|precip\w*|density)\d*\b"
    r"|温|(?<![顺横])风向|湿|气压|标准差|最大|最小|极大|等级"
)
_OTHER_UNITS = re.compile(r"°.?|deg.*|[ckv%]|℃|度|hpa|mb(ar)?|rad")
_SPLIT_HEIGHT = re.compile(r"(?<![^\W_])(\d{1,3})[_ -]\d|\dp\d")  # 2_5m and 2p5m may be 2.5 m
_NO_HEIGHT = re.compile(  # a range, a sum, an exponent, a depth, an altitude, or a digit group
    r"\d ?([~～+至]|to) ?\d|m ?\+ ?\d|\de-?\d|[zZhH] ?= ?-|\d,\d{3} ?mm"
    r"|(?i:below|(?<![a-z])am?sl)|距顶|海拔"
)

Channel = list[int]
"""One column, or the components of the velocity at one height."""


def channels(
    table: Table, heights: Sequence[float] | None, columns: Sequence[str] | None
) -> tuple[list[Channel], list[float]]:
    """The channels and their heights in m."""
    _forget_counters(table)
    sensors = [c for c in table.spare() if table.headers[c] and not _is_other(table, c)]
    if columns is not None:
        named = [called(table.names, name) or called(table.headers, name) for name in columns]
        for name in (name for name, found in zip(columns, named, strict=True) if not found):
            raise table.error(f"has no column {name!r}")
        found = _grouped(table, [found[0] for found in named])
    else:
        placed = [c for c in sensors if table.meanings[c].height is not None]
        found = _grouped(table, _of_one_kind(table, placed))
        loads = [c for c in sensors if table.meanings[c].quantity == "load"]
        if 2 * len(loads) > len(sensors):  # a speed beside them is their reference
            sensors = [c for c in sensors if table.meanings[c].quantity != "speed"]
        if heights is None:
            _refuse_unclear(table, sensors, found)
        elif len(heights) != len(found):
            kinds = [c for c in sensors if table.meanings[c].quantity]
            choices = (sensors, kinds, [c for c in table.spare() if table.headers[c]])
            ways = [_grouped(table, sensors), _grouped(table, kinds)]
            ways += [[[c] for c in choice] for choice in choices]
            found = next((way for way in ways if len(way) == len(heights)), ways[0])
    if len(found) > MAX_CHANNELS:
        problem = f"has {len(found)} channels; the limit is {MAX_CHANNELS}"
        raise table.error(f"{problem}. Choose some with --columns")
    return found, _heights(table, found or _grouped(table, sensors), heights)


def _forget_counters(table: Table) -> None:
    """A bare number is a height only beside a speed or a load, and not in u1, u2, u3."""
    bare = {c: m for c, m in enumerate(table.meanings) if m.is_bare}
    steps = np.diff(np.unique([m.height or 0 for m in bare.values() if m.quantity]))
    for column, meaning in bare.items():
        has_unit_only = meaning.unit and words(unbracketed(table.names[column])).isdigit()
        if 1 in steps or meaning.rest or not (_is_named(table, column) or has_unit_only):
            table.meanings[column] = replace(meaning, height=None)


def _is_named(table: Table, column: int) -> bool:
    """Whether a header has a word for a speed or a load."""
    name = words(unbracketed(table.names[column]))
    return bool(re.search(rf"{_LIKE_SPEED}|{_LIKE_LOAD}|^w ?\d", name))


def _is_other(table: Table, column: int) -> bool:
    """A thermometer, a vane, a statistic or a second clock."""
    meaning = table.meanings[column]
    name = words(unbracketed(table.names[column]).removesuffix(meaning.unit))
    has_other_unit = any(p.fullmatch(meaning.unit.casefold()) for p in (_OTHER, _OTHER_UNITS))
    return has_other_unit or bool(_OTHER.search(name)) or meaning.whole == "time"


def _of_one_kind(table: Table, placed: list[int]) -> list[int]:
    """The wind or the loads. Where no header says which, all."""
    wind = [column for column in placed if table.meanings[column].quantity == "speed"]
    loads = [column for column in placed if table.meanings[column].quantity == "load"]
    if len(wind) > 1 and len(loads) > 1:
        answers = f"{_chosen(table, wind)} or {_chosen(table, loads)}"
        raise table.error(f"holds both speeds and loads; add {answers}")
    if all(table.meanings[column].direction == "z" for column in wind):
        wind = []  # the horizontal ones may be among those that are not understood
    return max(wind, loads, key=len) or placed


def _chosen(table: Table, columns: Sequence[int]) -> str:
    names = (f"column {c + 1}" if "," in table.label(c) else table.label(c) for c in columns)
    return flag("columns", ",".join(names))


def _grouped(table: Table, columns: list[int]) -> list[Channel]:
    """A sensor's components make one channel, and a vertical one alone makes none.

    The sensor is known by its height, or else by its number, as in u1, v1, w1.
    """
    by_sensor: dict[float | str, list[int]] = {}
    for column in columns:
        meaning = table.meanings[column]
        name = unbracketed(re.sub(r"\((\d+)\)", r" \1", table.names[column]))  # a logger's Ux(1)
        number = " ".join(re.findall(r"\d+", name))
        sensor = meaning.height or (meaning.direction and number) or -column
        by_sensor.setdefault(sensor, []).append(column)
    found = []
    for group in by_sensor.values():
        meanings = [table.meanings[column] for column in group]
        parts = [c for c, m in zip(group, meanings, strict=True) if m.direction]
        axes = [m.direction for m in meanings if m.direction]
        booms = {tuple(tag for tag in m.tags if re.fullmatch(_BOOM, tag)) for m in meanings}
        is_one_sensor = len(set(axes)) == len(axes) and ("z" not in axes or len(booms) == 1)
        is_alike = len({bool(m.rest) for m in meanings if m.direction}) == 1  # not u and sigma_v
        if is_one_sensor and is_alike and len(axes) > 1:
            found.append(parts)
        elif is_one_sensor and axes == ["z"] and len(group) > 1:
            found += [[column] for column in group if column not in parts]
        else:
            found += [[column] for column in group]
    return found


def _may_change_height(table: Table, column: int, is_counted: bool) -> bool:
    """Whether what is left over of a header is more than the sensor's name or number."""
    name, meaning = table.names[column], table.meanings[column]
    unit = re.search(r"(?i)(?<![a-z])(?:[zh]|height) ?= ?[\d.,]*\d ?([^\W\d_]+)", name)
    is_stated = re.search(r"(?i)(?<![a-z/δ])[zh] ?=", name)  # the others are then x and y
    is_formula = "=" in meaning.rest and not is_stated
    is_ratio = meaning.rest.count("/") > meaning.unit.count("/")
    is_split = not is_counted and _SPLIT_HEIGHT.search(name)
    return bool(is_formula or is_ratio or is_split or (unit and not is_unit(unit[1], "m")))


def _refuse_unclear(table: Table, sensors: list[int], found: list[Channel]) -> None:
    """Ask about a height that is in doubt, and about a column that could be a channel."""
    used = [column for channel in found for column in channel]
    meanings = [table.meanings[column] for column in used]
    unclear = [column for column in used if table.meanings[column].rest]
    splits = [_SPLIT_HEIGHT.search(table.names[channel[0]]) for channel in found]
    counts = [int(split[1] or 0) for split in splits if split]  # as in u_1_20m, u_2_40m
    is_counted = counts == list(range(1, len({m.height for m in meanings}) + 1))
    doubtful = [column for column in unclear if _may_change_height(table, column, is_counted)]
    doubtful += [c for c in used if has_rival_heights(n := table.names[c]) or _NO_HEIGHT.search(n)]
    if any(re.search(r"[A-Za-z]\d+m\b", table.names[c]) for c in used):  # WS2_5m beside WS10m
        doubtful += [c for c in used if re.search(r"[A-Za-z]\d+_\dm\b", table.names[c])]
    for column in doubtful:
        problem = "is not wholly understood. Give the channels' heights in m, with --heights"
        raise table.error(f"{problem} {blanks('Z', found)}; or {table.ignore(column)}", column)
    if unclear:
        names = ", ".join(repr(table.label(column)) for column in unclear)
        table.notes.append(f"unknown words are taken for the sensors' names, in {names}")
    for column in (c for c in sensors if found and c not in used):
        meaning = table.meanings[column]
        is_alike = meaning.quantity == meanings[0].quantity != ""
        is_named = meaning.unit or meaning.direction or _is_named(table, column)
        if meaning.height is None and is_alike and is_named:
            problem = f"gives no height; add {table.ignore(column)}, or give its own height as in"
            raise table.error(f"{problem} {table.rename(column, 'u_15m')}", column)
        if not meaning.quantity and meaning.height not in (None, *(m.height for m in meanings)):
            raise table.could_be(column, f"{meanings[0].quantity}_{meaning.height:g}m")


def blanks(letter: str, found: list[Channel]) -> str:
    """``"Z1,Z2,Z3"``, for values that only the user knows. PowerShell needs the quotes."""
    return '"' + ",".join(f"{letter}{i + 1}" for i in range(len(found))) + '"'


def _heights(table: Table, found: list[Channel], given: Sequence[float] | None) -> list[float]:
    firsts = [channel[0] for channel in found]
    if len(firsts) < 2:
        problem = "needs two channels or more, with headers such as u_15m. --columns takes any"
        raise table.error(f"{problem} column, whatever its name suggests")
    if given is None:
        given = [table.meanings[column].height or 0.0 for column in firsts]
        aside = [unit for text in table.aside.values() for unit in units_in(text)]
        is_unsure = any(factor(unit, "m") not in (None, 1) for unit in aside)  # "heights in mm"
        if not all(given) or (is_unsure and not table.meanings[firsts[0]].height_unit):
            names = ", ".join(repr(table.label(column)) for column in firsts)
            answer = f"add --heights {blanks('Z', found)}"
            raise table.error(f"give the heights of {names}, in m and above 0: {answer}")
        if any(table.meanings[column].is_bare for column in firsts):
            table.notes.append("the bare numbers in the headers are taken as heights in m")
    z = one_each("heights", positive("heights", given, "channel"), len(found), "channel").tolist()
    if twins := [i for i, height in enumerate(z) if height in z[:i]]:
        other = table.label(firsts[z.index(z[twins[0]])])
        once = [c for i, channel in enumerate(found) if i not in twins for c in channel]
        problem = f"is at the same height as {other!r}; choose one at each height, as with"
        answers = _chosen(table, once) + _as_components(table, found, z)
        raise table.error(f"{problem} {answers}", firsts[twins[0]])
    return z


def _as_components(table: Table, found: list[Channel], z: list[float]) -> str:
    """The other answer, where each height has two columns or three, and not all are understood."""
    if not any(table.meanings[channel[0]].rest for channel in found):
        return ""
    if max(map(len, found)) > 1 or set(map(z.count, z)) not in ({2}, {3}):
        return ""
    names = [f"{'uvw'[z[:i].count(height)]}_{height:g}m" for i, height in enumerate(z)]
    renames = [table.rename(channel[0], name) for channel, name in zip(found, names, strict=True)]
    return f". If they are one velocity's components, add {' '.join(renames)} instead"
