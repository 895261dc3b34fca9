"""A table of storeys, for ``windlib assess``."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from windlib._checks import Array, RangeWarning, choose, positive
from windlib.structure import GRAVITY, StoreyModel
from windlib.tables.formats.writer import Columns
from windlib.tables.meaning.columns import choose_columns, lacks, take_last_names
from windlib.tables.meaning.headers import DEPTH, LAST, WIDTH, Quantity
from windlib.tables.meaning.labels import TYPES, are_storeys, is_complete, read_labels
from windlib.tables.meaning.lookalikes import refuse_lookalikes, refuse_other_orders
from windlib.tables.meaning.options import FileOptions
from windlib.tables.meaning.reader import read_header, read_rows
from windlib.tables.meaning.stacking import MAX_STOREYS, is_running, stack
from windlib.tables.meaning.table import Table
from windlib.tables.meaning.units import is_unit

_OF = "(store?y|floor|楼?层)?"
_LABEL = "(store?y|floor|level)(s|no|number|name|label|id|range)|stories|楼层(编?号|名称?|范围)"
_COUNT = "count|repeats?|(no|number)of(floors|storeys|stories)|(重复|楼)?层数"
_AT = f"({_OF}|top|bottom|楼面|结构|层?[顶底])"
_LEVEL = f"(floor|top|bottom)?level|lvl|z|{_AT}(elevation|标高)|累计高度"
_RISE = "floor(tofloor)?height|楼层高度|结构层高"
_TOTAL = "(total|seismic|总)(mass|质量)|(mass|质量)(total|[合总]计)"
_SHEAR = "shearstiffness|(剪切|抗剪)刚度"
_LATERAL = f"(等效|层间|{_OF})({_SHEAR}|(lateral)?stiffness|(侧[向移]|抗侧)刚度)"
_LIKE_SHEAR = r"shear st|剪.?刚|侧.*刚|lateral st|^(ks?|ga|rj|stiff\w*) ?[xy]?\d?\b"
_EI = "ei|bendingstiffness|flexural(rigidity|stiffness)|(弯曲|抗弯)刚度"
_LIKE_EI = r"\b(e[ij]|k ?b)(?![a-z]{2})|flex|bend(?!ing.?mom)|弯(?!矩)"
_BASIC = (
    Quantity("storey", "(store?y|floor)(no)?|层号|楼层", second=_LABEL),
    Quantity("count", _COUNT, hint=r"count\b|repeat|\bqty|\bn(o|um\w*)? (of )?(floor|stor)|层数"),
    Quantity(
        "height", "(store?y)?height|层高", ("m",), r"height|高度|层高|^h\b", _RISE, usual=(2, 15)
    ),
    Quantity("elevation", _LEVEL, ("m",), usual=(2, 1000)),
    Quantity("mass", f"{_OF}(mass|质量)", ("kg",), r"mass|质量|^m\b", _TOTAL, usual=(1e4, 1e8)),
    Quantity(
        "weight",
        f"{_OF}(weight|重量|重力荷载代表值)",
        ("N", "kg"),
        "weight|重[量力]",
    ),
    Quantity("shear_stiffness", _SHEAR, ("N/m",), _LIKE_SHEAR, _LATERAL, usual=(1e6, 1e12)),
    Quantity("shear_rigidity", f"ga|shearrigidity|{_SHEAR}", ("N",), r"\bga\b|shear rig"),
    Quantity("bending_stiffness", _EI, ("N·m²",), _LIKE_EI, f"(等效|equivalent)({_EI})"),
    WIDTH,
)
_LAST: dict[str, dict[str, Any]] = {  # not 结构高度, which may be the level; nor W, a wind load
    "height": {"last": "hi?|floortofloor|层间高度", "unlike": DEPTH},
    "mass": {"last": "mi?|(lumped|集中|结构|楼?层总)(mass|质量)", "unlike": "比|ratio"},
    "weight": {"last": "gi?|seismicweight|楼?层总?重"},
    "shear_stiffness": {"last": "k[is]?|rj3|(层间|楼?层)?刚度", "unlike": r"比|ratio|rj[xy][12]"},
    "bending_stiffness": {"last": "kb"},
}
_QUANTITIES = tuple(replace(q, **_LAST.get(q.name, {})) for q in _BASIC)
_STIFFNESSES = ["shear_stiffness", "shear_rigidity", "bending_stiffness"]
_REQUIRED = [["height", "elevation"], ["mass", "weight"], _STIFFNESSES, ["width"]]
_RIGID = 1e6  # times 12·EI/h³: the shear stiffness of a storey that only bends


@dataclass(frozen=True, eq=False)
class Storeys:
    """A storey table, from the ground up, in SI units."""

    model: StoreyModel
    width: Array
    """m, one a storey."""
    columns: Columns
    """Every column of the file, the extra ones too."""
    order: str
    """A sentence that says which order was taken."""
    notes: list[str]
    """Warnings about the file."""
    account: list[str] = field(default_factory=list)
    """Which columns were used and as what, and which columns and rows were left out."""


def read_storeys(
    path: str | Path,
    options: FileOptions | None = None,
    width: float | None = None,
    direction: str | None = None,
    order: str | None = None,
) -> Storeys:
    """Read each storey's height, mass, width, and shear stiffness, bending stiffness or both.

    Basements are left out, and a row for several storeys is repeated. ``width``, in m, serves for
    every storey in place of the column. ``direction``, ``"X"`` or ``"Y"``, chooses between columns.
    ``order``, ``"ground-up"`` or ``"top-down"``, takes the rows as they stand.
    """
    required = _REQUIRED[: 4 if width is None else 3]
    table = read_header(path, _QUANTITIES, required, MAX_STOREYS, options)
    read_rows(table)
    _choose_columns(table, direction, width is None)
    _choose_by_cells(table)
    if table.known.keys().isdisjoint(_REQUIRED[0]):  # its Level held labels
        take_last_names(table, [["height"]])
        choose_columns(table, ["height"])
    refuse_lookalikes(table, (direction or "").lower())
    if table.known.keys().isdisjoint(_REQUIRED[0]):
        raise table.error(lacks(table, [["height"]]))
    sentence, height, counts = stack(table, order)
    with table.located(mass="weight"):
        values = {"height": height, "mass": positive("mass", _mass(table))}
        for name in (name for name in (*_STIFFNESSES, "width") if name in table.known):
            values[name] = positive(name, table.numbers(table.known[name]))
    if "shear_rigidity" in values:
        values["shear_stiffness"] = values.pop("shear_rigidity") / height
        table.remarks.append("A storey's shear stiffness is GA over its height.")
    if width is not None:
        values["width"] = np.full(height.size, positive("width", width))
        table.remarks.append("The width of every storey is that of --width.")
    is_ordered = order is not None or not table.known.keys().isdisjoint(["storey", "elevation"])
    refuse_other_orders(table, height, is_ordered)
    if not is_ordered:
        _doubt_the_order(table, height, next(values[n] for n in _STIFFNESSES if n in values))
    table.notes += _doubts(table, values)
    account = table.account({})

    each = np.repeat(np.arange(height.size), counts)
    table.keep(each)
    values = {name: column[each] for name, column in values.items()}
    columns = _columns(table, values, is_repeated=each.size > height.size)
    return Storeys(_model(table, values), values["width"], columns, sentence, table.notes, account)


def _choose_columns(table: Table, direction: str | None, needs_width: bool) -> None:
    way = choose("direction", direction.upper(), {"X": "x", "Y": "y"}) if direction else ""
    numeric = [table.meanings[c] for c in table.spare() if table.is_numeric(c)]
    likely = {m.quantity for m in numeric if m.rest and not (way and m.direction not in ("", way))}
    groups = ["height"], _STIFFNESSES[:2], _STIFFNESSES[2:]  # which would else be a question
    take_last_names(table, [group for group in groups if likely.intersection(group)])
    shears = [table.meanings[column] for column in table.giving("shear_stiffness")]
    sides = {shear.direction for shear in shears if shear.rank == min(s.rank for s in shears)}
    if not way and sides == {"x", "y"}:
        way = "x"
        table.notes.append("the table has both directions, and X is taken; for Y add --direction Y")
    shear = "shear_stiffness" if shears or not table.giving("shear_rigidity") else "shear_rigidity"
    pair = [shear, "bending_stiffness"]
    alike = [*pair, "width"] if needs_width else pair
    mass = "mass" if table.giving("mass") else "weight"
    choose_columns(table, ["storey", "height", mass, *alike], alike, way)
    if mass == "mass" and is_unit(table.meanings[table.known[mass]].unit, "N"):
        raise table.could_be(table.known[mass], "weight")
    if direction and not any(table.meanings[c].direction for c in table.known.values()):
        table.notes.append("--direction has no effect, since no header names a direction")
    for name in pair[::-1]:
        has_both = table.known.keys() >= set(pair)
        if has_both and not "".join(table.cells[table.known[name]]).strip("-—/"):
            table.ignored.add(table.known.pop(name))
            table.notes.append(f"the column of {name.replace('_', ' ')} is empty, and is left out")
    if table.known.keys() >= set(pair):
        column = table.known[shear]
        is_shear = re.search("(?i)shear|剪|^ks", table.headers[column])
        if table.meanings[column].rank > 1 and not is_shear:
            raise table.could_be(column, shear)  # it may hold the bending already


def _choose_by_cells(table: Table) -> None:
    """Level and 层数 may each number the storeys. Of several levels the last is taken: ours is."""
    for column in [*table.giving("count"), *table.giving("elevation")]:
        meaning, cells = table.meanings[column], table.cells[column]
        labels, is_numeric = read_labels(cells), table.is_numeric(column)
        is_worded = not is_numeric and any(label.kind == "number" for label in labels)
        is_free, is_count = meaning.rank >= 0 and not meaning.unit, meaning.quantity == "count"
        if is_free and (is_worded or are_storeys(labels)):
            has_types = re.search("(?i)标准|typ|zone|区", " ".join(table.headers))
            if is_count and is_numeric and len(cells) <= TYPES and (has_types or "1" not in cells):
                answers = " or ".join(table.rename(column, name) for name in ("count", "storey"))
                raise table.error(f"may count the storeys or number them; add {answers}", column)
            if table.known.setdefault("storey", column) != column:
                table.ignored.add(column)
        elif is_free and is_numeric and _describes(table, cells, is_count):
            table.ignored.add(column)
        elif is_numeric:
            table.known[meaning.quantity] = column


def _describes(table: Table, cells: tuple[str, ...], is_count: bool) -> bool:
    """Whether a Level is only a zone's number, or a count is that of all storeys, or of others."""
    if not is_count:
        return is_complete(table) and 2 * len(set(cells)) <= len(cells)
    signs = [is_complete(table), len(cells) > 9, cells[0] == str(len(cells))]
    return len(set(cells)) == 1 and cells[0] != "1" and sum(signs) >= 2


def _mass(table: Table) -> Array:
    """kg. A weight needs its unit, and a total must be the sum of the parts beside it."""
    column = table.known.get("mass", table.known.get("weight", 0))
    meaning, values = table.meanings[column], table.numbers(column)
    if meaning.quantity == "weight":
        if not meaning.unit:
            answers = " or ".join(table.rename(column, f"weight ({unit})") for unit in ("kN", "t"))
            raise table.error(f"has no unit; add {answers}", column)
        has_live = any(re.search(r"live|活|^q", other.rest) for other in table.meanings)
        if meaning.rank == LAST and (has_live or is_running(values)):
            raise table.could_be(column, "weight")  # or the dead load, or all that is above
        table.remarks.append(f"A weight in units of force is divided by g = {GRAVITY} m/s².")
        return values / GRAVITY if is_unit(meaning.unit, "N") else values
    units = {
        c: table.meanings[c].unit for c in table.spare() if table.meanings[c].quantity == "mass"
    }
    parts = [c for c, unit in units.items() if unit == meaning.unit or is_unit(unit, "kg")]
    if meaning.rank > 1:
        total = sum(table.numbers(c, soft=True) for c in parts) if parts else values
        if is_running(values) or not np.allclose(total, values, rtol=0.005):
            problem = "is not the sum of its parts, or is a running sum; if it is the mass, add"
            raise table.error(f"{problem} {table.rename(column, 'mass')}", column)
    elif parts and meaning.rank == 0:
        names = ", ".join(repr(table.label(c)) for c in parts)
        table.notes.append(
            f"{table.label(column)!r} is taken as the whole mass; not added: {names}"
        )
    return values


def _doubt_the_order(table: Table, height: Array, stiffness: Array) -> None:
    """With nothing to give the order, the stiffness may show that the first row is the highest."""
    problem = "the stiffness grows upward: add --order top-down if the file starts at the roof"
    third = stiffness.size // 3
    forms = (stiffness, stiffness * height)  # a tall storey is soft wherever it stands
    if third > 1 and all(np.median(k[-third:]) > 1.2 * np.median(k[:third]) for k in forms):
        raise table.error(f"{problem}, or else --order ground-up")
    if stiffness[-1] > 1.2 * stiffness[0]:
        table.notes.append(problem)


def _model(table: Table, values: dict[str, Array]) -> StoreyModel:
    given = {name: column for name, column in values.items() if name != "width"}
    if "shear_stiffness" not in given:
        given["shear_stiffness"] = _RIGID * 12 * given["bending_stiffness"] / given["height"] ** 3
        table.notes.append("there is no shear stiffness, so the building only bends")
    model = StoreyModel(**given)
    period, top = 1 / model.frequencies(1)[0], model.levels[-1]
    if not 0.003 * top < period < 0.1 * top:
        table.notes.append(
            f"a period of {period:.3g} s is implausible for {top:g} m: "
            "check the units of mass and stiffness, such as kN/m read as N/m"
        )
    return model


def _columns(table: Table, values: dict[str, Array], is_repeated: bool) -> Columns:
    """The table as we write it, in a form that reads back as the same building."""
    numbers = list(range(1, table.rows.size + 1))
    labels = table.cells[table.known["storey"]] if "storey" in table.known else numbers
    given = {"storey": numbers if is_repeated else list(labels), **values}
    if is_repeated:
        given |= {"count": [1] * len(numbers), "elevation": np.cumsum(values["height"])}
    columns = {name: list(cells) for name, cells in table.columns(given).items()}
    return {"storey": numbers} | columns | {name: list(cells) for name, cells in values.items()}


def _doubts(table: Table, values: dict[str, Array]) -> list[str]:
    """Magnitudes that no real building has, which mostly come from a wrong unit."""
    area = values["height"] * values["width"]
    per_area = values["mass"] / area  # 300 kg/m³ and 30 m of depth give 9,000

    def unusual(name: str, what: str, advice: str) -> dict[str, np.ndarray]:
        low, high = table.quantities[name].usual
        is_outside = (values[name] < low) | (values[name] > high)
        return {f"{what} outside {low:g} to {high:g} m: {advice}": is_outside}

    checks = {
        **unusual("height", "a storey height", "is it in mm, or a level?"),
        **unusual("width", "a width", "check its unit"),
        "very little mass for the storey's size: is it in tonnes? Write 'mass (t)'": per_area < 150,
        "very much mass for the storey's size: check its unit": per_area > 3e5,
    }
    return [
        table.describe(RangeWarning(problem, np.flatnonzero(rows).tolist()))
        for problem, rows in checks.items()
        if rows.any()
    ]
