"""The results that a design program prints: accelerations, and stiffness-to-weight ratios."""

import re
from dataclasses import replace

from windlib.tables.formats.listing import Key, Listing

_RATIO = r"向刚重比 *(?:EJd/GH\*\*2)?"


def _of_tower(part: Listing, tower: int) -> Listing:
    """Of a part that is printed tower by tower, this tower's blocks. Any other part, whole."""
    pieces = re.split(r"(?m)^ *(?:层号: *\d+ *)?塔号: *(\d+)", part.text)
    blocks = [text for n, text in zip(pieces[1::2], pieces[2::2], strict=True) if int(n) == tower]
    return replace(part, text="\n".join(blocks)) if pieces[1:] else part


def printed(file: Listing, axis: str, keys: list[Key]) -> tuple[dict[str, float], dict[str, float]]:
    """A program's ``printed`` and ``also_printed``. A printed 0.000 is no value."""
    part = _of_tower(file.after(r"风振舒适度验算\s") or file, keys[-1][1])
    load_code = part.after("按《荷载规范》", "按《") or part.after("^", "按《高钢规》")
    steel_code = part.after("按《高钢规》", "按《")
    along, across = (f"{axis}向{way}风向顶点最大加速度" for way in "顺横")
    first = {
        "acceleration": load_code.number(f"(?:按荷载规范计算)?{along}"),
        "across_acceleration": load_code.number(f"(?:按荷载规范计算)?{across}"),
        **_ratios(file, axis, keys),
    }
    second = {
        **_ratios(file, "Y" if axis == "X" else "X", keys),
        "across_acceleration": steel_code.number(across) or part.number(f"按高钢规计算{across}"),
    }
    return _given(first), _given(second)


def _given(found: dict[str, float | None]) -> dict[str, float]:
    return {name: value for name, value in found.items() if value and value > 0}


def _ratios(file: Listing, axis: str, keys: list[Key]) -> dict[str, float]:
    """The stiffness-to-weight ratios, from those lines and rows that can be read."""
    part, label = file.after("整体稳定验算") or file, f"{axis}{_RATIO}"
    wind, cases = (
        _of_tower(text, keys[-1][1]).each(label)
        for text in (part.after(r"\n\s*风荷载:") or part, part)
    )
    found = {"stiffness_ratio": next(iter(wind or cases), 0.0)}
    if 0 < min(cases, default=0) < found["stiffness_ratio"]:
        found["least_stiffness_ratio"] = min(cases)
    tables = part.columns(f"{axis}刚重比")
    found["frame_ratio"] = min((t[key] for t in tables for key in keys if key in t), default=0.0)
    return found


def has_unread_ratios(file: Listing, keys: list[Key]) -> bool:
    lines = re.findall("[XY].*刚重比.*[:=]", file.text)
    tables = [table for axis in "XY" for table in file.columns(f"{axis}刚重比")]
    headers = re.findall("[XY]向?刚重比", "".join(re.findall("层号.*", file.text)))
    is_whole = all(table.get(key, 0) > 0 for table in tables for key in keys)
    read = [value for value in file.each(f"[XY]{_RATIO}") if value > 0]
    return len(read) < len(lines) or len(tables) < len(headers) or not is_whole
