"""The time column of a record: its many formats, as seconds."""

import io
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from windlib._checks import Array, choose
from windlib.tables.formats.cells import plain
from windlib.tables.meaning.table import Table
from windlib.tables.meaning.units import factor

TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "d": 86400.0}
SHORTEST_STEP, LONGEST_STEP = 5e-5, 30.0  # s: from a hot wire to the slowest gusts

_DATE = r"\d{1,4}[-/.年]\d\d?[-/.月]\d"
_COMPACT = r"(19|20)\d\d[01]\d[0-3]\d(?:[T_ ]\d\d:?\d\d|\d{4}\b|\d{6}\.|\d{9}\b|\d{12}\b)"
_NUMBERS = r" *([\d.]++ *){1,6}"  # a stamp without its marks
_SPELLINGS = (  # each with the usual one. Plain replacements are several times quicker than groups
    (r"(?<=T\d{6})(?=\d)", "."),
    (r"\.(?:(?<= \d\d\.)(?=\d\d\.)|(?<= \d\d\.\d\d\.))", ":"),
    (r":(?<=:\d\d:\d\d:)(?=\d+$)", "."),
    (r" UTC$| GMT$|^0 days ", ""),
)
_ROUND_STEPS = (5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1800, 3600)  # s
_EPOCHS = ((1e17, "ns"), (1e14, "us"), (1e11, "ms"), (1e8, "s"))  # since 1970, for dates since 1973
_ADVICE = f"add --time-unit with one of {', '.join(TIME_UNITS)}"


def is_stamped(table: Table) -> bool:
    """Whether the times are dates or clock times, and not numbers."""
    first = table.cells[table.known["time"]][0]
    return isinstance(first, str) and bool(re.search(rf":|{_DATE}|\d时|^{_COMPACT}", plain(first)))


def seconds(table: Table, unit: str | None) -> tuple[Array, str]:
    """Each row's time in s from the first, and how it was read. The step must suit gusts."""
    column, is_stamp = table.known["time"], is_stamped(table)
    if unit is not None:
        choose("time_unit", unit, TIME_UNITS)
    last = enumerate(table.cells[column][-10:], max(0, table.rows.size - 10))
    if texts := [row for row, cell in last if re.fullmatch(r"\D+", str(cell))]:
        raise table.error(f"holds no time; add {table.without(*texts)}", column, texts[0])
    time, how = (_stamps if is_stamp else _numbers)(table, column, unit)
    steps = np.abs(np.diff(time[:5000]))
    step = (np.median(steps) or steps.mean()) if steps.size else 1.0
    if not SHORTEST_STEP <= step <= LONGEST_STEP:
        for other in table.spare() if is_stamp and not np.median(steps) else ():  # a date alone
            if re.match(r"\d\d?:\d\d", str(table.cells[other][0])):
                answer = f"{table.ignore(column)} {table.rename(other, 'time')}"
                raise table.error(f"does not advance; add {answer}", column)
        problem = f"read as {how}, the step is {step:.6g} s, which makes no sense for gusts"
        problem += f" ({SHORTEST_STEP:g} to {LONGEST_STEP:g} s). Means over minutes hold no gusts"
        raise table.error(
            problem if is_stamp else f"{problem}; if it is misread, {_ADVICE}", column
        )
    if how.endswith("(assumed)"):
        _doubt_seconds(table, step)
    return time - time[0], how


def _doubt_seconds(table: Table, step: float) -> None:
    """Warn if seconds, which were only assumed, give a rare step or contradict a stated rate."""
    rates = re.findall(r"(\d+(?:\.\d+)?) ?(?i:hz)", " ".join(table.aside.values()))
    if rates and not np.isclose(step * np.array(rates, float), 1, rtol=0.05).any():
        reason = f"the file speaks of {rates[0]} Hz"
    elif not 4e-4 < step < 6:
        reason = "that is unusual"
    else:
        return
    problem = f"the time has no unit; in seconds its step is {step:.3g} s, but {reason}"
    table.notes.append(f"{problem}. If it is in another unit, {_ADVICE}")


def _numbers(table: Table, column: int, unit: str | None) -> tuple[Array, str]:
    stated, first = table.meanings[column].unit, table.cells[column][0]
    if isinstance(first, str) and first.endswith(" s"):  # a workbook's duration
        stated = "s"
    if stated and unit and factor(stated, "s") not in (None, TIME_UNITS[unit]):
        raise table.error(f"is in {stated}, which contradicts --time-unit {unit}", column)
    if unit or re.fullmatch("(?i)hh?mmss.*|ts", stated):
        stated = unit or ""
        table.meanings[column] = replace(table.meanings[column], unit=stated)
    values = table.numbers(column)
    for row in np.flatnonzero(np.isnan(values))[:1]:
        raise table.error("the value is missing", column, row)
    head = values[:1000]
    if 1.9e13 < values[0] < 2.1e13:  # yyyymmddhhmmss, which is read quicker as a number
        fields = values[:, None] // [1e10, 1e8, 1e6] % [1e4, 100, 100]
        return _clock(values) + 86400 * _days(table, column, fields), "date and time"
    if unit in (None, "s") and (head % 100 < 60).all() and (head // 100 % 100 < 60).all():
        is_short = not unit and isinstance(first, str) and len(first) <= 4 and values.max() < 2400
        clock = np.unwrap(_clock(values), period=1440 if is_short else 86400)
        if np.ptp(values) > 100 and np.diff(clock).std() < 0.5 * np.diff(values).std():
            form, size = ("hhmm", 60) if is_short else ("hhmmss", 1)
            return clock * size, f"time of day as {form} (by its steps)"
    if not stated and (name := _unit_by_size(table, column, head)):
        return (values - values[0]) * TIME_UNITS[name], f"time in {name} from a date (by its size)"
    is_midnight = np.abs(np.diff(values, prepend=values[0]) + 86400) <= LONGEST_STEP
    return values + 86400 * np.cumsum(is_midnight), f"time in {stated or 's (assumed)'}"


def _clock(digits: Array) -> Array:
    """Seconds from numbers that end in hhmmss."""
    return digits // 1e4 % 100 * 3600 + digits // 100 % 100 * 60 + digits % 100


def _unit_by_size(table: Table, column: int, values: Array) -> str | None:
    """The unit of a time since 1970, or of the days of Excel, of MATLAB or of the year."""
    for least, name in _EPOCHS:
        if values[0] >= least:
            return name
    steps = np.abs(np.diff(values))
    if not (steps.any() and (step := steps[steps <= 1.6 * np.median(steps)].mean())):
        return None
    is_date = any(20_000 < values[0] - start < 80_000 for start in (0, 693_960))  # 1954 to 2119
    if is_date and step < SHORTEST_STEP:
        return "d"
    is_round = np.isclose(step * 86400, _ROUND_STEPS, rtol=1e-3).any()
    may_be_days = is_date or 1 <= values[0] < 367
    if (is_date and step * 86400 <= LONGEST_STEP) or (may_be_days and is_round):
        raise table.error("may hold seconds, or days; add --time-unit d or --time-unit s", column)
    return None


def _stamps(table: Table, column: int, unit: str | None) -> tuple[Array, str]:
    """Seconds from dates with times, or from times of day."""
    import pandas as pd  # slow to import, and `windlib drf` does without

    cells = table.text(column)
    if re.match(_COMPACT, cells[0]):
        cells = tuple([f"{cell[:8]}T{cell[8:].lstrip('T_ ')}" for cell in cells])
    for pattern, usual in _SPELLINGS:
        if re.search(pattern, cells[0]):
            cells = tuple(map(partial(re.compile(pattern).sub, usual), cells))
    first = plain(cells[0]).lstrip("'")
    is_short = re.fullmatch(r"\d+:\d+", first)
    if unit and not is_short:
        table.notes.append("--time-unit has no effect, since the times say what they are")
    is_iso = re.match(r"\d{4}-\d|\d{8}T", first)
    if is_iso or re.search("[A-Za-z]{3}", first):  # or with the month's name
        form = "ISO8601" if is_iso else "mixed"
        stamps = pd.to_datetime(np.array(cells, object), format=form, utc=True, errors="coerce")
        if not stamps.hasnans:
            return np.asarray((stamps - stamps[0]).total_seconds()), "date and time"
        if not re.match(_DATE, first):
            row = int(stamps.isna().argmax())
            raise table.error(f"{table.cells[column][row]!r} is not a date or a time", column, row)
    is_dated, fields = re.match(_DATE, first), _fields(table, column, cells)
    clock = np.nan_to_num(fields[:, 3:] if is_dated else fields[:, :3])
    if re.search("(?i)[AP]M|午", " ".join(cells[:1] + cells[-1:])):
        is_late = np.array(["P" in cell or "p" in cell or "下" in cell for cell in cells])
        clock[:, 0] = clock[:, 0] % 12 + 12 * is_late
    time = clock @ [3600, 60, 1]
    if is_dated:
        return time + 86400 * _days(table, column, fields[:, :3]), "date and time"
    if is_short and unit not in ("s", "min") and clock[:, 0].max() < 24:
        problem = "may hold minutes and seconds, or hours and minutes; add --time-unit s or"
        raise table.error(f"{problem} --time-unit min", column)
    if first.count(":") == 1 and unit != "min":
        return np.unwrap(time / 60, period=3600), "minutes and seconds"
    return np.unwrap(time, period=86400), "time of day"


def _fields(table: Table, column: int, cells: Sequence[str]) -> Array:
    """The numbers in each stamp, six to a row, with NaN for those that it lacks."""
    import pandas as pd

    is_dotted = re.match(r"'?\d+\.\d+\.", cells[0])
    text = "\n".join([cell.replace(".", " ", 2) for cell in cells] if is_dotted else cells)
    if not text.isascii():
        text = re.sub("[年月日时分秒上下午]", " ", plain(text))
    text = text.replace(", ", " ").translate(str.maketrans(",-/:'TZAPMapm", "." + " " * 12))
    with suppress(ValueError):
        frame = pd.read_csv(io.StringIO(text), sep=r"\s+", names=range(6), dtype=float)
        if len(frame) == len(cells) and isinstance(frame.index, pd.RangeIndex):
            return frame.to_numpy()
    lines = text.split("\n")
    row = next((r for r in range(len(cells)) if not re.fullmatch(_NUMBERS, lines[r])), 0)
    raise table.error(f"{cells[row][:40]!r} is not a date or a time", column, row)


def _days(table: Table, column: int, dates: Array) -> Array:
    """Of day first and month first, the wrong order makes midnight a leap of a month."""
    starts = np.flatnonzero(np.r_[True, np.diff(dates, axis=0).any(axis=1)])
    readings = []
    for order in ([0, 1, 2], [2, 1, 0], [2, 0, 1]):
        with suppress(ValueError, OverflowError):
            readings.append([date(*map(int, day[order])).toordinal() for day in dates[starts]])
    if not readings:
        raise table.error("has dates that fit no order of year, month and day", column)
    days = np.array(min(readings, key=np.ptp), float)
    return np.repeat(days - days[0], np.diff(starts, append=len(dates)))
