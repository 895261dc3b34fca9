"""Which rows of a table are storeys, and in what order. Labels, counts and levels must agree."""

import re
from dataclasses import replace

import numpy as np

from windlib._checks import Array, choose, positive
from windlib.tables.meaning.labels import check_labels, is_complete, is_ordered, labels_of, order_of
from windlib.tables.meaning.table import Table
from windlib.tables.meaning.units import factor

MAX_STOREYS = 2_000
GROUND = 1.0  # m: a floor this near to level 0 is the ground
_FINISH = 0.2  # m: by so much, a step between levels may differ from the storey's height
ROUGHLY = 0.4  # or by this share of the height, where labels show that no row is missing
TOP = r"(?i)顶|\btop"
_BASE = ("0", "base", "基底", "基础", "地面", "嵌固端")


def stack(table: Table, order: str | None) -> tuple[str, Array, np.ndarray]:
    """Leave in ``table`` the storeys above ground, from the ground up.

    The results are a sentence on the order, each row's storey height, and its count of storeys.
    """
    _drop_other_rows(table)
    levels = table.known.get("elevation") if table.known.keys() >= {"storey", "height"} else None
    if levels is not None and np.isnan(table.numbers(levels, soft=True)).any():
        table.ignored.add(table.known.pop("elevation"))
        table.notes.append(f"{table.label(levels)!r} lacks some levels, so it checks nothing")
    sentence = _sort(table, order)
    counts = _counts(table)
    if counts.sum() > MAX_STOREYS:
        raise table.error(f"has more storeys than the limit of {MAX_STOREYS:,}")
    if "storey" in table.known:
        is_settled = order is not None or table.known.keys() >= {"elevation", "height"}
        check_labels(table, counts.tolist(), is_settled)
    if counts.max() > 1:
        table.remarks.append(f"The rows give {counts.sum()} storeys, each with its row's values.")
    if "height" not in table.known:
        return sentence, _steps(table, counts), counts
    with table.located():
        height = positive("height", table.numbers(column := table.known["height"]))
    if "elevation" not in table.known and is_running(height):
        problem = "grows with every storey, so it holds levels, not storey heights"
        raise table.error(f"{problem}; add {table.rename(column, 'elevation')}", column)
    if "elevation" in table.known and (below := _basements(table, height * counts)):
        table.notes.append(f"the levels put {below} of the rows below ground; they are left out")
        table.drop(range(below), "basement")
        height, counts = height[below:], counts[below:]
    for row, text in table.aside.items() if "basement" not in table.skipped else ():
        if re.search("(?i)地下|basement", text):
            problem = f"row {row} speaks of basements, but every row is taken to be above ground"
            table.notes.append(f"{problem}; leave any out, as with {table.without(0)}")
    return sentence, height, counts


def _sort(table: Table, order: str | None) -> str:
    """Put the rows in order, and say how."""
    rows, labels = list(range(table.rows.size)), table.known.get("storey")
    if order is not None:
        rows, by = rows[:: choose("order", order, {"ground-up": 1, "top-down": -1})], "--order"
    elif (levels := table.known.get("elevation")) is not None:
        rows, by = np.argsort(table.numbers(levels)).tolist(), repr(table.label(levels))
    elif labels is None:
        return "There is no storey column: the first row is taken as the lowest."
    elif rows := order_of(labels_of(table)):
        by = "the storey column"
    else:
        problem = "does not settle the order of the storeys; list them in order, one a row, and add"
        raise table.error(f"{problem} --order ground-up or --order top-down", labels)
    table.keep(rows)
    if labels is not None and not is_ordered(labels_of(table)):
        raise table.error(f"contradicts {by}; if that is right, add {table.ignore(labels)}", labels)
    listed = "in mixed order"
    if rows in (sorted(rows), sorted(rows, reverse=True)):
        listed = "from the top down" if rows[0] else "from the ground up"
    return f"Ordered by {by}; the file lists the storeys {listed}."


def _counts(table: Table) -> np.ndarray:
    """How many storeys each row stands for, by its range or its count."""
    spans = np.array([label.count for label in labels_of(table)])
    if (column := table.known.get("count")) is None:
        return spans
    given = table.numbers(column, blanks=True)
    counts = np.where(np.isnan(given), spans, given)
    is_count = np.isin(counts, np.arange(1, MAX_STOREYS + 1))
    for row in np.flatnonzero(~is_count | ((spans > 1) & (counts != spans))).tolist():
        problem = f"{counts[row]:g} is not the number of storeys in this row"
        raise table.error(f"{problem}; mend it, or add {table.ignore(column)}", column, row)
    return counts.astype(int)


def _drop_other_rows(table: Table) -> None:
    """Basements, the base itself, and totals."""
    labels = labels_of(table)
    kinds = np.array([label.kind for label in labels], object)
    values = {
        name: np.nan_to_num(table.numbers(column, soft=True))
        for name, column in table.known.items()
        if name not in ("storey", "elevation", "width")
    }
    has_body = np.any([v for name, v in values.items() if name not in ("mass", "weight")], axis=0)
    for row in np.flatnonzero(~has_body) if "storey" in table.known else ():
        if kinds[row] == "ground" or table.cells[table.known["storey"]][row].casefold() in _BASE:
            kinds[row] = "base"
        elif not any(table.cells[table.known[name]][row] for name in values):
            if kinds[row] == "name" and row + 1 < len(kinds):
                kinds[row] = "heading"
            elif kinds[row] == "roof" and "elevation" in table.known:
                kinds[row] = "roof level"
    counts = np.maximum([label.count for label in labels], values.get("count", 1))
    for name in (name for name in ("height", "mass", "weight") if name in values):
        _check_total(table, table.known[name], values[name], counts, kinds)
    for kind in ("basement", "base", "total", "summary", "heading", "roof level"):
        if rows := np.flatnonzero(kinds == kind).tolist():
            cells = table.cells[table.known["storey"]]
            table.notes.append(f"{kind} rows are left out: {', '.join(cells[r] for r in rows)}")
            table.drop(rows, kind)
            kinds = np.delete(kinds, rows)
    if not table.rows.size:
        answer = table.ignore(table.known["storey"])
        raise table.error(f"has no storey above ground; if its labels mislead, add {answer}")


def _check_total(table: Table, column: int, values: Array, counts: Array, kinds: Array) -> None:
    """A total must be the sum of the storeys, with or without basements; and no storey may be."""
    is_part = ~np.isin(kinds, ["total", "summary"])
    is_storey = is_part & ~np.isin(kinds, ["basement", "base"])
    sums = [values[rows] @ counts[rows] for rows in (is_storey, is_part)]
    for row in np.flatnonzero(kinds == "total")[-1:]:
        if values[row] and not np.isclose(sums, values[row], rtol=0.003).any():
            problem = "is not the sum of the storeys; add any that are missing, or"
            raise table.error(f"{problem} {table.without(row)}", column, row)
    is_half = values[-1] > 0 and np.isclose(2 * values[-1], sums[0], rtol=1e-4)
    if is_storey.sum() > 3 and is_storey[-1] and is_half:
        raise table.error(f"is the sum of the rows above it; add {table.without(-1)}", column, -1)


def _steps(table: Table, counts: np.ndarray) -> Array:
    """The heights, from levels alone."""
    levels = table.numbers(column := table.known["elevation"])
    if not GROUND < levels[0] <= 15 * counts[0]:
        problem = "gives no heights, unless it is the top of each storey above ground"
        raise table.error(f"{problem}; add a column of heights", column, 0)
    table.remarks.append("The heights are the steps between the levels, from 0.")
    with table.located(height="elevation"):
        return positive("height", np.diff(levels, prepend=0) / counts)


def is_running(values: Array) -> bool:
    """Whether these look like a running sum, from either end."""
    rises = max(np.diff(values).min(), (-np.diff(values)).min()) if values.size > 2 else 0
    return bool(rises > 0.2 * values.min() and values.max() > 2.5 * values.min())


def _basements(table: Table, rise: Array) -> int:
    """How many rows lie below ground. The levels must be all the rows' tops, or all their feet."""
    levels = _levels(table, column := table.known["elevation"], rise)
    steps = np.diff(levels)
    misfits = np.abs([steps - rise[1:], steps - rise[:-1]])  # as tops, and as feet
    worst = misfits.max(axis=1, initial=0)
    if worst.min() > _FINISH:
        row = int(misfits[worst.argmin()].argmax())
        problem = f"the levels and heights disagree: it is {steps[row]:g} m above the storey below"
        if worst.min() > ROUGHLY * rise.min() or not is_complete(table):
            answer = f"Add any row that is missing; if the levels are wrong, {table.ignore(column)}"
            raise table.error(f"{problem}. {answer}", column, row + 1)
        table.notes.append(f"in row {table.rows[row + 1]} {problem}; the heights are used")
    if levels[0] > rise[0] + GROUND:
        table.notes.append(f"the lowest level is {levels[0]:g} m; its storey is put on the ground")
    by_top, by_foot = (np.flatnonzero(tops <= GROUND) for tops in (levels, levels + rise))
    as_tops, as_feet = worst <= _FINISH / 2
    if as_tops == as_feet:  # the steps do not tell; the header may
        header = table.headers[column]
        as_tops, as_feet = (bool(re.search(end, header)) for end in (TOP, "(?i)底|bottom"))
    if as_tops == as_feet and by_top.size:
        problem = "may give each storey's foot or its top"
        for_top = f"for the top, {table.without(*by_top)}"
        if by_foot.size or "base" in table.skipped:
            for_foot = table.without(*by_foot) or table.ignore(column)
            raise table.error(f"{problem}. For the foot add {for_foot}; {for_top}", column)
        table.notes.append(f"{table.label(column)!r} {problem}. The foot is taken; {for_top}")
    if (below := (by_top if as_tops else by_foot).size) == rise.size:
        raise table.error("has no storey above ground", column)
    if below and np.abs(levels).min() > GROUND / 2:
        problem = "has no floor at 0, so its 0 may not be the ground. To leave out what lies below"
        answers = f"{table.without(*range(below))}; to keep it, {table.ignore(column)}"
        raise table.error(f"{problem}, add {answers}", column)
    return below


def _levels(table: Table, column: int, rise: Array) -> Array:
    """m. Levels with no unit are in the one that makes their steps the storeys' heights."""
    meaning, steps = table.meanings[column], np.diff(table.numbers(column, soft=True))
    for unit in ("mm", "cm", "ft") if steps.size and not meaning.unit else ():
        if np.isclose(np.median(steps / rise[1:]) * (factor(unit, "m") or 0), 1, rtol=0.02):
            table.meanings[column] = replace(meaning, unit=unit)
    return table.numbers(column)
