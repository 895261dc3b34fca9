"""One column for each quantity, and the questions where there are two or none."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, product

from windlib.tables.meaning.headers import Header, Quantity, by_last_name
from windlib.tables.meaning.options import flag
from windlib.tables.meaning.table import Table
from windlib.tables.meaning.units import is_unit

OUR_LETTERS = "if its letters are GB 50009's. Another code's, such as ASCE 7's, mean other terrains"


def choose_columns(
    table: Table, names: Iterable[str], alike: Collection[str] = (), way: str | None = None
) -> None:
    """Fill ``table.known``. The quantities in ``alike`` must be for one direction.

    ``way`` is that direction: empty if the user gave none, and None if no flag could give it.
    """

    def is_wanted(column: int, name: str) -> bool:
        m = table.meanings[column]
        return m.direction == way and m.quantity == name and name in alike

    def rank(column: int) -> tuple[int, bool, bool, bool]:
        m = table.meanings[column]
        return m.rank, not is_wanted(column, m.quantity), bool(m.direction), m.direction != way

    for name in filter(table.giving, names):
        first, *others = sorted(table.giving(name), key=rank)
        if others := [column for column in others if rank(column) == rank(first)]:
            sides = {table.meanings[column].direction: column for column in (first, *others)}
            answer = f"leave one out, as with {table.ignore(*others)}"
            if sides.keys() == {"plan x", "plan y"}:
                along_x, along_y = (table.ignore(sides[side]) for side in sorted(sides))
                answer = f"wind along X meets the Y size: for it add {along_x}; for Y, {along_y}"
            elif way == "" and sides.keys() == {"x", "y"}:
                answer = f"add --direction X or --direction Y, or {answer}"
            both = f"columns {table.label(first)!r} and {table.label(others[0])!r}"
            raise table.error(f"{both} both give {name}; {answer}")
        table.known[name] = first
        if name in alike and (side := table.meanings[first].direction) in ("x", "y"):
            way = way or side
            if side != way:
                problem = f"is for {side.upper()}, and the rest for {way.upper()}"
                answers = [table.rename(c, name) for c in table.spare() if is_wanted(c, name)]
                answers.append(f"{table.rename(first, name)} if it does apply")
                raise table.error(f"{problem}; add {', or '.join(answers)}", first)


def take_last_names(table: Table, groups: Iterable[Sequence[str]]) -> None:
    """Fill each group that has no column by its last names, unless another column could be it."""
    unknown = {c: table.meanings[c] for c in table.spare() if table.meanings[c].rest}
    wanted = [[table.quantities[n] for n in g] for g in groups if not any(map(table.giving, g))]
    found = {
        column: meaning
        for column, q in product(unknown, chain(*wanted))
        if (meaning := by_last_name(table.names[column], q))
    }
    rivals = [meaning for column, meaning in unknown.items() if column not in found]
    for group in wanted:
        if not any(_is_hinted(rival, q) for rival, q in product(rivals, group)):
            for column in (c for c in found if table.quantities[found[c].quantity] in group):
                table.meanings[column] = found[column]


def lacks(table: Table, groups: Sequence[Sequence[str]]) -> str:
    """The question about quantities that have no column. It offers those that might be them."""
    problem = "no column for " + "; ".join(" or ".join(group) for group in groups)
    spare = sorted(table.spare(), key=lambda column: table.meanings[column].rank)
    unknown = {c: table.meanings[c] for c in spare if table.meanings[c].rest}
    if names := [repr(table.headers[column]) for column in unknown if table.headers[column]]:
        problem += f". Not understood: {', '.join(names[:12])}"
    for group in groups:
        wanted = table.quantities[group[0]]
        alike = {c: m for c, m in unknown.items() if not re.search(wanted.unlike, m.rest)}
        likely = [(c, m.quantity) for c, m in alike.items() if m.quantity in group]
        likely = likely or [(c, wanted.name) for c, m in alike.items() if _is_like(m, wanted)]
        answers = " or ".join(table.rename(column, name) for column, name in likely[:4])
        if not answers and not table.headers[0]:  # such as the index that pandas writes
            answers = f"{table.rename(0, wanted.name)}, if that is it"
        problem += f". Add {answers or flag('rename', f'HEADER={wanted.name}')}"
        if {unknown[column].direction for column, _ in likely} >= {"x", "y"}:
            problem += ", whichever is for the wind's direction"
        elif len(likely) > 1 and group[0] != "mass":
            problem += ", whichever it is"
        elif len(likely) > 1:
            problem += " if one is the whole of it; if they are parts, add a column with their sum"
        if wanted.units not in ((), ("1",)) and not all(
            unknown[column].unit for column, _ in likely
        ):
            problem += (
                f", with its unit in brackets after the name unless that is {wanted.units[0]}"
            )
        if group[0] == "terrain":
            problem += f", {OUR_LETTERS}"
        if group[0] == "width" and "storey" in table.quantities:
            problem += ", or give --width for all storeys"
    return problem


def _is_like(header: Header, wanted: Quantity) -> bool:
    fits = bool(wanted.units) and is_unit(header.unit, *wanted.units)
    return fits or bool(re.search(wanted.hint, header.rest))


def _is_hinted(header: Header, wanted: Quantity) -> bool:
    fits = is_unit(header.unit, *wanted.units) or not is_unit(header.unit)
    is_named = re.search(wanted.hint, header.rest) and not re.search(wanted.unlike, header.rest)
    return fits and bool(is_named)
