"""The summary file of SATWE and YJK (WMASS.OUT, 总信息): one tower, in one direction."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import product
from math import dist
from pathlib import Path

import numpy as np

from windlib._checks import Array, InputError, choose
from windlib.structure import GRAVITY, StoreyModel
from windlib.tables.formats.cells import numbered
from windlib.tables.formats.listing import Key, Listing, Rows
from windlib.tables.readers import results
from windlib.tables.readers.storeys import Storeys

_SYSTEMS = {  # whole names, without their hyphens and their last word, 结构
    "frame": "框架",
    "frame-wall": "框剪|框筒|框架(剪力墙|抗震墙|筒体|核心筒)|板柱(剪力墙|抗震墙)",
    "wall": "(短肢|框支|部分框支)?(剪力墙|抗震墙)|筒中筒",
}
_MASSES = "masses (各层的质量、质心坐标)"
_LIVE_SHARE = "活荷重力荷载代表值组合系数|重力荷载代表值(?:效应)?的活[荷载]组合值系数"
_MATERIAL = "结构材料(?:信息)?"
_CONCRETE = ("", "钢砼", "钢筋砼", "钢筋混凝土", "混凝土")
_YES, _NO = ("是", "考虑", "几何刚度法"), ("否", "不考虑", "无")
_SWITCHES = {
    "gusts": "考虑(?:顺风向)?风振",
    "P-Δ": r"(?i:考虑 ?P-Delta? ?效应(?:方法)?)",
    "typed-in loads": "使用指定风荷载数据",
    "across-wind loads": "(?:考虑|计算)横风?向风振",
    "torsional loads": "(?:考虑|计算)扭转风振",
}


@dataclass(frozen=True, eq=False)
class DesignProgram:
    """What a design program's summary says of one tower's storeys above ground, in SI units."""

    name: str
    """``"SATWE"`` or ``"YJK"``."""
    direction: str
    storeys: Storeys
    """A shear building. The file prints no widths, so ``width`` is empty."""
    settings: dict[str, object]
    """Those arguments of :func:`windlib.response.assess` that the file gives."""
    forces: Array | None
    """The printed wind forces, N."""
    no_widths: str
    """Why the widths cannot be had from the forces; empty if they can."""
    has_gusts: bool
    """Whether the forces contain a DRF."""
    has_p_delta: bool
    printed: dict[str, float]
    """Where printed: ``acceleration`` and ``across_acceleration`` (m/s², by Appendix J);
    ``stiffness_ratio`` (EJd/(H²·G)), and ``least_stiffness_ratio`` if another load case has a
    lower one; ``frame_ratio`` (the least Di·hi/ΣGj of all storeys and load cases)."""
    system_name: str = ""
    """The structural system as printed, with its material if that is not concrete."""
    design_weights: Array | None = None
    """N, one a storey: 1.2 dead + 1.4 live."""
    has_typed_loads: bool = False
    has_transfer_storey: bool = False
    also_printed: dict[str, float] = field(default_factory=dict)
    """Under the same keys: the other direction's ratios, and ``across_acceleration`` by 高钢规."""
    doubts: dict[str, str] = field(default_factory=dict)
    """Each warning, and the checks whose pass it rules out: drift, stability, along, across."""


def read_program(
    path: str | Path, direction: str = "X", tower: int | None = None, encoding: str | None = None
) -> DesignProgram | None:
    """Read a SATWE or YJK summary. The result is None for any other kind of file.

    A storey's mass is dead + reduced live + added, and its stiffness is shear over drift (RJX3).
    """
    if (file := Listing.open(Path(path), encoding)) is None:
        return None
    axis = choose("direction", str(direction).upper(), {"X": "X", "Y": "Y"})
    basements = file.number("地下室层数")
    if basements is None:
        raise file.lacks("the number of basements (地下室层数)")
    names, masses = file.table("恒载质量", _MASSES)
    headers, heights = file.table("累计高度", "storey heights (各层构件数量、构件材料和层高)")
    if headers[-2:] != ["层高", "累计高度"]:
        raise file.lacks("the column 层高 before 累计高度, as the last two of their table")
    keys, podium = _tower(file, masses, heights, int(basements), tower)

    def mass(name: str) -> Array:  # YJK's second 活载质量 is the unreduced one
        if name not in names:
            raise file.lacks(f"the column {name} in its table of masses")
        return 1e3 * file.column(masses, names.index(name), keys, _MASSES)

    dead = mass("恒载质量") + (mass("附加质量") if "附加质量" in names else 0)
    live = mass("活载质量")
    height = file.column(heights, -2, keys, "storey heights (层高)")
    stiffness = _stiffness(file, axis, keys)
    values = {"height": height, "mass": dead + live, "shear_stiffness": stiffness}
    model = StoreyModel(**values)
    weights = GRAVITY * (1.2 * dead + 1.4 * live / (file.number(_LIVE_SHARE) or 0.5))
    several = any(key[1] > 1 for key in masses)
    tower = keys[-1][1]
    own = file.after(rf"塔属性.*?塔号\s*{tower}\s", r"塔号\s*\d") if several else file  # YJK's
    system_name, system = _system(file, own)
    settings = _settings(file, own, axis, keys) | system | {"design_weight": float(weights.sum())}
    forces, no_widths = _forces(file, axis, keys)

    numbers = [storey for storey, _ in keys]
    below = numbered(range(1, int(basements) + 1), "storey") if basements else "none"
    others = sorted({key[1] for key in masses if key[0] > basements and key not in keys})
    account = [
        f"Used: {numbered(numbers, 'storey')} of tower {tower}; 层高 as height; "
        f"恒载质量 + 活载质量 + 附加质量 as mass; RJ{axis}3 as shear_stiffness.",
        f"Basements left out: {below}. Towers left out: {', '.join(map(str, others)) or 'none'}.",
    ]
    order = f"A {file.program} file, with the wind along {axis}; --direction chooses X or Y."
    doubts = _doubts(file, keys, podium, several)
    notes = list(doubts)
    printed, also_printed = results.printed(file, axis, keys)
    if "acceleration" not in printed:
        notes.append("the file has no acceleration by GB 50009 to compare with, or prints 0.000")
    return DesignProgram(
        name=file.program,
        direction=axis,
        storeys=Storeys(model, np.empty(0), {"storey": numbers, **values}, order, notes, account),
        settings=settings,
        forces=forces,
        no_widths=no_widths,
        has_gusts=file.value(_SWITCHES["gusts"]) not in _NO,
        has_p_delta=_is_on(file, "P-Δ"),
        printed=printed,
        system_name=system_name,
        design_weights=weights,
        has_typed_loads=_is_on(file, "typed-in loads"),
        has_transfer_storey=file.value("转换层所在层号") not in ("", "0", *_NO),
        also_printed=also_printed,
        doubts=doubts,
    )


def _stiffness(file: Listing, axis: str, keys: list[Key]) -> Array:
    found = file.by_floor(f"RJ{axis}3")
    if not found and set(keys) <= set(file.by_floor(f"RJ{axis}1")):
        problem = f"has no RJ{axis}3 (storey shear over drift), as when no earthquake was run"
        advice = f"RJ{axis}1 is too stiff, so run one, or give a storey table"
        raise InputError(str(file.path), f"{problem}; {advice}")
    label = f"storey stiffness (RJ{axis}3, under 各层刚心、偏心率、相邻层侧移刚度比)"
    return 1e3 * file.column(found, 0, keys, label)


def _tower(
    file: Listing, masses: Rows, heights: Rows, basements: int, tower: int | None
) -> tuple[list[Key], list[int]]:
    """One tower's storeys from the ground up, and the numbers of those that it shares."""
    floors: dict[int, set[int]] = {}  # storey → its towers
    for storey, number in sorted({*masses, *heights}):
        if storey > basements:
            floors.setdefault(storey, set()).add(number)
    towers = sorted({number for numbers in floors.values() for number in numbers})
    if not towers:
        raise InputError(str(file.path), "has no storey above its basements")
    if tower is None and len(towers) > 1:
        problem = f"has {numbered(towers, 'tower')}; choose one with --tower"
        raise InputError(str(file.path), problem)
    options = {str(number): number for number in towers}
    chosen = towers[0] if tower is None else choose("tower", str(tower), options)
    split = next((storey for storey, numbers in floors.items() if len(numbers) > 1), basements)
    top = max(storey for storey, numbers in floors.items() if chosen in numbers)
    podium = list(range(basements + 1, split))
    shared = {storey: min(floors.get(storey, {1})) for storey in podium}
    keys = [(storey, shared.get(storey, chosen)) for storey in range(basements + 1, top + 1)]
    file.column(masses, 1, keys, _MASSES)  # each must have its centre of mass
    if len(towers) > 1 and (3 * len(podium) > len(keys) or _is_joined(masses, keys, floors)):
        problem = f"tower {chosen} shares too many storeys with another, or joins it higher up"
        raise InputError(str(file.path), f"{problem}; one storey model cannot stand for it")
    return keys, podium


def _is_joined(masses: Rows, keys: list[Key], floors: dict[int, set[int]]) -> bool:
    """Whether, where a tower ends, a centre of mass moves a third of the way to or from it."""
    for storey, tower in keys:
        here, above = floors[storey], floors.get(storey + 1, set())
        for ended, kept in product(here - above, here & above):
            before, after = masses[storey, kept][:2], masses[storey + 1, kept][:2]
            apart = dist(masses[storey, ended][:2], before)
            if tower in (ended, kept) and dist(after, before) > apart / 3:
                return True
    return False


def _system(file: Listing, own: Listing) -> tuple[str, dict[str, object]]:
    """The printed name; and the setting ``system``, if the whole name is known, for concrete."""
    name = own.value("结构体系") or file.value("结构体系|结构类别")
    material = file.value(_MATERIAL)
    if material.removesuffix("结构") not in _CONCRETE:
        return f"{name}, {material}", {}
    words = re.sub(r"[-—–\s]|结构$", "", name)
    kinds = [kind for kind, names in _SYSTEMS.items() if re.fullmatch(names, words)]
    return name, {"system": kinds[0]} if kinds else {}


def _settings(file: Listing, own: Listing, axis: str, keys: list[Key]) -> dict[str, object]:
    period = rf"结构(?:{axis}向)?基本周期"
    terrain = re.fullmatch("([A-D]) *类?", file.value("地面粗糙(?:程度|度类别|度)"))
    found = {
        "w0": file.number("(?:修正后的?)?基本风压"),
        "period": own.number(period) or file.number(period),
        "damping": file.ratio("风荷载(?:作用下结构的|计算用)阻尼比"),
        "comfort_w0": file.number("(?:风荷载作用下)?舒适度验算(?:用基本)?风压"),  # 0: none given
        "comfort_damping": file.ratio("(?:风荷载作用下)?舒适度验算用?阻尼比"),
        "terrain": terrain and terrain[1],
    }
    settings: dict[str, object] = {name: value for name, value in found.items() if value}
    if shape := _shape_coefficients(own, axis, keys) or _shape_coefficients(file, axis, keys):
        settings["shape_coefficient"] = np.array(shape)
    return settings


def _shape_coefficients(file: Listing, axis: str, keys: list[Key]) -> list[float]:
    """Each storey's μs, by its height segment. SATWE prints it whole, and YJK face by face."""
    tops, values = file.numbers("各段最高层号"), file.numbers(rf"各段体[型形]系数(?:\({axis}\))?")
    if not values or len(tops) != len(values):
        rows = file.segments(axis)
        if not rows or not all(row.get("迎风") and "背风" in row for row in rows):
            return []
        tops = [row["最高层号"] for row in rows]
        values = [(row["迎风"] - row["背风"]) * (row.get("挡风") or 1) for row in rows]
    return [values[bisect_left(tops[:-1], storey)] for storey, _ in keys]


def _forces(file: Listing, axis: str, keys: list[Key]) -> tuple[Array | None, str]:
    try:
        names, rows = file.table(f"风荷载{axis}|顺风外力", "wind forces (风荷载信息)", axis)
        column = names.index(f"风荷载{axis}") if f"风荷载{axis}" in names else 0
        forces = 1e3 * file.column(rows, column, keys, "wind forces")
    except InputError:
        return None, "it has no whole table of wind forces (风荷载信息)"
    reasons = {
        "its wind loads were typed in": _is_on(file, "typed-in loads"),
        "its wind follows the code of 2001": "2001" in file.value("执行规范"),
        "not all of its wind forces are positive": (forces <= 0).any(),
    }
    return forces, next((reason for reason, holds in reasons.items() if holds), "")


def _is_on(file: Listing, switch: str) -> bool:
    return file.value(_SWITCHES[switch]) in _YES


def _doubts(file: Listing, keys: list[Key], podium: list[int], several: bool) -> dict[str, str]:
    words = {name: file.value(label) for name, label in _SWITCHES.items()}
    odd = ", ".join(f"{w} for {n}" for n, w in words.items() if w not in ("", *_YES, *_NO))
    needed = ["gusts", "across-wind loads", *["typed-in loads"] * (file.program == "YJK")]
    absent = ", ".join(name for name in needed if not words[name])
    doubts = {
        f"the towers share {numbered(podium, 'storey')}, taken here with all of their mass, "
        "stiffness and wind; the other towers' loads and any coupling are left out": (podium, ""),
        "the program turns its loads by an angle, so X and Y are the turned axes": (
            file.number("水平力的夹角|水平力与整体坐标夹角"),
            "",
        ),
        "we found no material (结构材料信息), and take it to be concrete": (
            not file.value(_MATERIAL),
            "",
        ),
        f"we cannot tell whether the file means yes or no by {odd}": (odd, "drift along"),
        f"we found no line on {absent}; we take the program's wind to be the code's, along "
        "the wind and with gusts": (absent, ""),
        "the program applied across-wind or torsional loads, which our drift lacks": (
            _is_on(file, "across-wind loads") or _is_on(file, "torsional loads"),
            "drift",
        ),
        "we could not read every stiffness-to-weight ratio (刚重比); look for the least in the file": (
            results.has_unread_ratios(file, keys),
            "stability",
        ),
        "the file has several towers, and prints no acceleration for this one alone": (
            several and not file.after(r"风振舒适度验算\s.*?塔号:"),
            "across",
        ),
    }
    return {doubt: checks for doubt, (holds, checks) in doubts.items() if holds}
