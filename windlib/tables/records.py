"""Simultaneous records at several heights, for ``windlib coherence``."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from windlib._checks import Array, InputError, RangeWarning, one_each, positive
from windlib.tables.headers import LENGTH, LOAD, SPEED, TIME, Column, plain, unit_value
from windlib.tables.reader import FileOptions, Table, read_table
from windlib.tables.writer import Columns
from windlib.wind.estimation import checked_records

MAX_SAMPLES = 1_000_000
MAX_CHANNELS = 64
MIN_SAMPLES = 160  # ten segments of sixteen

_COLUMNS = {"time": Column(("t", "timestamp", "datetime", "时间", "时刻"), TIME)}
_VALUE = r"(?<![\d.,])(\d+(?:[.,]\d+)?)"
_HEIGHTS = (
    re.compile(_VALUE + r"[ _]?(mm|cm|m|米)(?![a-z/\d])"),  # u_15m, 15 m
    re.compile(r"(?<![a-z])[zh] ?= ?" + _VALUE + "()"),  # z=15
)
_STAMP = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?[T ]|\d\d?:\d\d")


@dataclass(frozen=True, eq=False)
class Records:
    """Evenly sampled records in SI units, lowest channel first."""

    values: Array
    """(sample, channel)."""
    dt: float
    """s."""
    heights: Array
    """m."""
    speeds: Array
    """Mean speeds, m/s: those given, or else the channels' means."""
    names: list[str]
    """The channels' headers."""
    is_load: bool
    """Whether the headers give a unit of force or pressure."""
    extras: Columns
    """The columns that are not channels, as text."""
    notes: list[str]
    """Warnings about the file."""


def read_records(
    path: str | Path,
    heights: Sequence[float] | None = None,
    speeds: Sequence[float] | None = None,
    columns: Sequence[str] | None = None,
    options: FileOptions | None = None,
) -> Records:
    """Read a time column, and one column a height.

    The channels are ``columns``, by header; or else those whose header gives a height; or else,
    with ``heights``, all but the time. ``heights`` (m) and ``speeds`` (m/s) follow their order.
    A gap, an uneven step or a logger's code for a missing value is refused, by row.
    """
    table = read_table(path, _COLUMNS, [["time"]], MAX_SAMPLES, options, is_numeric=bool)
    channels = _channels(table, heights, columns)
    names, count = [table.headers[c] for c in channels], len(channels)
    if heights is None:
        heights = [_height(name) or 0.0 for name in names]
        if 0.0 in heights:
            problem = "gives no height above 0; write u_15m, 15 m or z=15, or give the heights"
            raise table.error(problem, channels[heights.index(0.0)])
    z = one_each("heights", positive("heights", heights, "channel"), count, "channel")
    for i, j in zip(*np.nonzero(np.triu(z[:, None] == z, 1)), strict=True):
        problem = f"is at the same height as {names[i]!r}; choose the columns to use"
        raise table.error(problem, channels[j])
    if len(table.rows) < MIN_SAMPLES:
        raise table.error(f"has {len(table.rows)} samples; at least {MIN_SAMPLES} are needed")

    for column in channels:
        if _height(table.units[column]):  # u (15 m)
            table.units[column] = ""
    is_load = any(not unit_value(table.units[c], SPEED) for c in channels)
    dt = _step(table)
    values = np.column_stack([_channel(table, column) for column in channels])
    mean = _speeds(table, channels, values, speeds, is_load)
    extras = {name: table.cells[c] for c, name in table.extras().items() if c not in channels}
    if extras:
        table.notes.append(f"columns not used as channels: {', '.join(extras)}")
    up = np.argsort(z)
    names = [names[i] for i in up]
    return Records(values[:, up], dt, z[up], mean[up], names, is_load, extras, table.notes)


def _height(header: str) -> float | None:
    for pattern in _HEIGHTS:
        if match := pattern.search(plain(header).casefold()):
            return float(match[1].replace(",", ".")) * LENGTH[match[2] or "m"]
    return None


def _channels(
    table: Table, heights: Sequence[float] | None, columns: Sequence[str] | None
) -> list[int]:
    others = list(table.extras())
    if columns is not None:
        labels = {plain(table.headers[c]).casefold(): c for c in others}
        labels = {re.sub(r"\s*[(\[].*", "", label): c for label, c in labels.items()} | labels
        for name in columns:
            if plain(name).casefold() not in labels:
                raise table.error(f"has no column {name!r}")
        channels = [labels[plain(name).casefold()] for name in columns]
    else:
        channels = [c for c in others if _height(table.headers[c]) is not None]
        if heights is not None and len(heights) != len(channels):
            channels = others
    if len(channels) < 2:
        problem = "needs two channels or more: write u_15m, 15 m or z=15, or give the heights"
        raise table.error(problem)
    if len(channels) > MAX_CHANNELS:
        raise table.error(f"has {len(channels)} channels; the limit is {MAX_CHANNELS}")
    return channels


def _channel(table: Table, column: int) -> Array:
    values = table.numbers(column, SPEED | LOAD)
    try:
        checked_records(values[:, None])
    except InputError as error:
        raise table.error(error.problem, column) from None
    low, middle, high = np.percentile(values, [16, 50, 84])
    wild = np.flatnonzero(np.abs(values - middle) > 6 * (high - low))  # 12 standard deviations
    for row in wild.tolist():
        if re.fullmatch(r"-?[679]?9{2,}([.,][09]*)?", table.cells[column][row]):
            raise table.error("this looks like a logger's code for a missing value", column, row)
    if wild.size:
        problem = f"{table.headers[column]!r} has spikes, which are left in"
        table.notes.append(table.describe(RangeWarning(problem, wild.tolist())))
    return values


def _speeds(
    table: Table, channels: list[int], values: Array, given: Sequence[float] | None, is_load: bool
) -> Array:
    if given is not None:
        return one_each("speeds", positive("speeds", given, "channel"), len(channels), "channel")
    if is_load:
        raise table.error("holds loads, so give the mean speeds and the building's size")
    mean = values.mean(axis=0)
    for i in np.flatnonzero((mean <= values.std(axis=0)) | (mean > 120)):
        problem = f"a mean of {mean[i]:.3g} is no wind speed for this record; give the mean speeds"
        raise table.error(problem, channels[i])
    return mean


def _step(table: Table) -> float:
    """The time step. Times may be off an even grid by their own rounding, and no more."""
    column = table.known["time"]
    is_stamp = _STAMP.match(plain(table.cells[column][0]))
    time = _seconds(table, column) if is_stamp else table.numbers(column, TIME)
    time = time - time[0]
    steps, index = np.diff(time), np.arange(time.size)
    usual = float(np.median(steps))
    dt, start = np.polyfit(index, time, 1)
    digits = (10.0**-k for k in range(7) if np.allclose(time, time.round(k), rtol=0, atol=4e-7))
    rounding = next(digits, 0.0)
    slack = max(0.01 * usual, 0.6 * rounding if rounding < 0.4 * usual else 0)
    if usual > 0 and np.abs(time - start - dt * index).max() <= slack:
        return float(f"{dt:.9g}")
    off = np.abs(steps - usual)
    odd = np.flatnonzero((steps <= 0) | (off > 2 * slack))
    row = int(odd[0] if odd.size else off.argmax())
    kind = "a gap" if steps[row] > 1.5 * usual > 0 else "an uneven step"
    kind = "the time does not advance" if steps[row] <= 0 else kind
    problem = f"{kind}: {steps[row]:.6g} s after the row before, where {usual:.6g} s is usual"
    if odd.size > 1:
        problem = table.describe(RangeWarning(problem + "; again later", (odd[1:] + 1).tolist()))
    raise table.error(problem, column, row + 1)


def _seconds(table: Table, column: int) -> Array:
    """Seconds since the first of a column of ISO timestamps or times of day."""
    stamps = []
    for row, cell in enumerate(table.cells[column]):
        text = cell if cell.isascii() else plain(cell)
        try:
            stamp = datetime.fromisoformat(
                f"2000-01-01T{text}" if text[2:3] == ":" else text.replace("/", "-")
            )
        except ValueError:
            raise table.error(f"{cell[:40]!r} is not an ISO timestamp", column, row) from None
        stamps.append(stamp if stamp.tzinfo else stamp.replace(tzinfo=UTC))
    return np.array([(stamp - stamps[0]).total_seconds() for stamp in stamps])
