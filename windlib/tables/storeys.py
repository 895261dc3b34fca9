"""A table of storeys, for ``windlib assess``."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windlib._checks import Array, RangeWarning, positive
from windlib.structure import StoreyModel
from windlib.tables.cases import WIDTH
from windlib.tables.headers import BENDING, LENGTH, MASS, SHEAR, Column, plain
from windlib.tables.reader import FileOptions, Table, read_table
from windlib.tables.writer import Columns, with_extras

MAX_STOREYS = 2_000

_COLUMNS = {
    "storey": Column(("story", "floor", "storey no", "story no", "floor no", "层号", "楼层")),
    "height": Column(("storey height", "story height", "层高"), LENGTH),
    "mass": Column(("storey mass", "story mass", "floor mass", "质量", "楼层质量"), MASS),
    "shear_stiffness": Column(("剪切刚度", "抗剪刚度"), SHEAR),
    "bending_stiffness": Column(("ei", "弯曲刚度", "抗弯刚度"), BENDING),
    "width": WIDTH,
}
_REQUIRED = [["height"], ["mass"], ["shear_stiffness"], ["width"]]
_LABEL = re.compile(r"'?(?:f|l|第|(?:floor|level|store?y) ?)?(\d{1,9})(?:[.,]0*)? ?(?:f|层|楼)?")
_ROOF = ("roof", "rf", "屋面", "屋面层", "顶层")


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


def read_storeys(path: str | Path, options: FileOptions | None = None) -> Storeys:
    """Read ``height, mass, shear_stiffness, width``, and ``storey, bending_stiffness`` if there."""
    table = read_table(path, _COLUMNS, _REQUIRED, MAX_STOREYS, options)
    with table.located():
        values = {
            name: positive(name, table.numbers(column, _COLUMNS[name].units))
            for name, column in table.known.items()
            if name != "storey" and (name != "bending_stiffness" or any(table.cells[column]))
        }
    order, sentence = _order(table)
    width = values["width"][order]
    model = StoreyModel(**{name: v[order] for name, v in values.items() if name != "width"})
    text = {name: table.cells[column] for name, column in table.known.items()}
    columns = with_extras(table, text | values, order)
    columns = {"storey": list(range(1, len(model) + 1))} | columns
    return Storeys(model, width, columns, sentence, table.notes + _doubts(table, values, model))


def _order(table: Table) -> tuple[list[int], str]:
    """The rows from the ground up."""
    count, column = len(table.rows), table.known.get("storey")
    if column is None:
        return list(
            range(count)
        ), "There is no storey column: the first row is taken as the lowest."
    numbers: list[float] = []
    for row, cell in enumerate(table.cells[column]):
        label = plain(cell).casefold()
        if not (match := _LABEL.fullmatch(label)) and label not in _ROOF:
            problem = f"{cell!r} is not a storey above ground; write 3, 3F, 3层 or Roof"
            raise table.error(problem, column, row)
        numbers.append(int(match[1]) if match else np.inf)
    order = sorted(range(count), key=numbers.__getitem__)
    for below, row in itertools.pairwise(order):
        if numbers[row] == numbers[below]:
            raise table.error(f"this storey is also in row {table.rows[below]}", column, row)
        if numbers[below] + 1 < numbers[row] < np.inf:
            raise table.error(f"storey {numbers[below] + 1} is missing", column, row)
    if 1 < numbers[order[0]] < np.inf:
        table.notes.append(
            f"the lowest storey is number {numbers[order[0]]}; it is put on the ground"
        )
    listed = "in mixed order"
    if order == sorted(order) or order == sorted(order, reverse=True):
        listed = "from the top down" if order[0] else "from the ground up"
    return order, f"Ordered by the storey column; the file lists the storeys {listed}."


def _doubts(table: Table, values: dict[str, Array], model: StoreyModel) -> list[str]:
    """Magnitudes that no real building has, which mostly come from a wrong unit."""
    height, width = values["height"], values["width"]
    per_area = values["mass"] / (height * width)  # 300 kg/m³ and 30 m of depth give 9,000
    checks = {
        "a storey height outside 2 to 15 m: is it in mm, or a level?": (height < 2) | (height > 15),
        "a width outside 3 to 500 m: check its unit": (width < 3) | (width > 500),
        "very little mass for the storey's size: is it in tonnes? Write 'mass (t)'": per_area < 150,
        "very much mass for the storey's size: check its unit": per_area > 3e5,
    }
    notes = [
        table.describe(RangeWarning(problem, np.flatnonzero(rows).tolist()))
        for problem, rows in checks.items()
        if rows.any()
    ]
    period, top = 1 / model.frequencies(1)[0], model.levels[-1]
    if not 0.003 * top < period < 0.1 * top:
        notes.append(
            f"a period of {period:.3g} s is implausible for {top:g} m: "
            "check the units of mass and stiffness, such as kN/m read as N/m"
        )
    if "storey" not in table.known and model.shear_stiffness[-1] > 1.2 * model.shear_stiffness[0]:
        notes.append(
            "the stiffness grows upward: if the file starts at the roof, add a storey column"
        )
    return notes
