"""Simultaneous records at several heights, for ``windlib coherence``."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np

from windlib._checks import Array, InputError, RangeWarning, one_each, positive
from windlib._progress import tick
from windlib.tables.formats.bulk import MISSING
from windlib.tables.formats.cells import numbered, plain
from windlib.tables.formats.writer import Columns
from windlib.tables.meaning import dropouts, times
from windlib.tables.meaning.channels import LOAD_UNITS, QUANTITIES, Channel, blanks, channels
from windlib.tables.meaning.columns import choose_columns
from windlib.tables.meaning.layout import HEADER_ROWS
from windlib.tables.meaning.options import FileOptions, flag
from windlib.tables.meaning.reader import read_header, read_numbers, sample
from windlib.tables.meaning.sampling import sampling
from windlib.tables.meaning.table import Table
from windlib.tables.meaning.units import factor
from windlib.wind.estimation import checked_records

MAX_SAMPLES = 1_000_000
MIN_SAMPLES = 160  # ten segments of sixteen
_SCALED = re.compile(  # words beside a speed's name that may stand for another unit
    r"(?i)[×*] ?\d|[%^]|(?<![a-z])(x10+(?![\d.]|[ _]?([cm]?m|ft|米))|(mv|volts?|cms)(?![a-z]))"
    r"|m_ft_?s|beaufort|normali[sz]|归一|无量纲|电压"
)


@dataclass(frozen=True, eq=False)
class Records:
    """Evenly sampled records in SI units, lowest channel first."""

    values: Array
    """(sample, channel). Where there are dropouts it is a masked array."""
    dt: float
    """s."""
    heights: Array
    """m."""
    speeds: Array
    """Mean speeds, m/s: those given, or else the channels' means."""
    names: list[str]
    """The channels' headers."""
    is_load: bool
    """Whether the headers name a force or a pressure, or give a unit of one."""
    extras: Columns
    """The columns that are not channels, as text."""
    notes: list[str]
    """Warnings about the file."""
    account: list[str] = field(default_factory=list)
    """Which columns were used and as what, and which columns and rows were left out."""


def read_records(
    path: str | Path,
    heights: Sequence[float] | None = None,
    speeds: Sequence[float] | None = None,
    columns: Sequence[str] | None = None,
    options: FileOptions | None = None,
    time_unit: str | None = None,
) -> Records:
    """Read a time column, and at each height one column or the components of the velocity.

    The channels are ``columns``, by header; or else the speeds or loads whose header gives a
    height; or else, with ``heights``, all but the time. ``heights`` (m) and ``speeds`` (m/s)
    follow their order. ``time_unit`` settles a time column that is ambiguous. Up to three missing
    samples in a row are bridged; longer dropouts are masked. A channel that is sampled more slowly
    than the rest is left out, unless it is among ``columns``.
    """
    table = read_header(path, QUANTITIES, [["time"]], MAX_SAMPLES, options)
    _refuse_labview(table)
    choose_columns(table, ["time"])
    first, clock = sample(table), table.known["time"]
    if not re.fullmatch(r"\d+:\d+", first.cells[clock][0]):  # 08:15 is judged by all its rows
        times.seconds(first, time_unit)  # the step may rule the file out, whatever its headers say
    found, levels = channels(table, heights, columns)
    used = [column for channel in found for column in channel]
    read_numbers(table, first, used if times.is_stamped(first) else [*used, clock])
    if len(table.rows) < MIN_SAMPLES:
        raise table.error(f"has {len(table.rows)} samples; at least {MIN_SAMPLES} are needed")
    time, how = times.seconds(table, time_unit)
    dt, index = sampling(table, time, used)
    _check_gaps(table, index)

    is_load = any(table.meanings[column].quantity == "load" for column in used)
    signals = [_signal(table, channel) for channel in found]
    if speeds is None:
        _refuse_unlike_wind(table, found, signals, is_load)
    else:
        given = one_each("speeds", positive("speeds", speeds, "channel"), len(found), "channel")
    up = sorted(_fast_enough(table, found, signals, columns is None), key=levels.__getitem__)
    grid = np.ma.vstack([_on_grid(table, found[i], signals[i], index) for i in up]).T
    values = grid if grid.mask.any() else grid.data
    if grid.mask.any():
        table.remarks.append("Each pair of channels leaves out the segments that touch a dropout.")
    found, z = [found[i] for i in up], np.array(levels)[up]
    mean = np.asarray(values.mean(axis=0)) if speeds is None else given[up]

    roles, unsaid = {clock: how}, "m/s (assumed)" if speeds is None else "any unit"
    for channel, height in zip(found, z, strict=True):
        what = "load" if is_load else "speed" if len(channel) == 1 else "a component"
        roles |= {
            c: f"{what} at {height:g} m in {table.meanings[c].unit or unsaid}" for c in channel
        }
    if any(len(channel) > 1 for channel in found):
        table.remarks.append("A height's components give the wind along its mean direction.")
    extras = {name: tuple(map(str, table.cells[c])) for c, name in table.extras(roles).items()}
    if extras:
        table.notes.append(f"columns not used as channels: {', '.join(extras)}")
    names = [_name(table, channel) for channel in found]
    return Records(values, dt, z, mean, names, is_load, extras, table.notes, table.account(roles))


def _refuse_labview(table: Table) -> None:
    """LabVIEW's preamble has rows that begin with Date and Time, and they are no header."""
    below = table.heading[0][0], *table.skipped["ignored"]
    top = islice(table.reading.rows(), HEADER_ROWS)
    if ends := [n for n, row in top if row[:1] == ["***End_of_Header***"] and n > max(below)]:
        problem = f"is a LabVIEW export; delete rows 1 to {ends[-1]}, and then add"
        raise table.error(f"{problem} {flag('rename', 'X_Value=time')}")


def _check_gaps(table: Table, index: np.ndarray) -> None:
    """Warn of rows that are absent, and refuse a record that lacks most."""
    steps, count = np.diff(index), index[-1] + 1 - index.size
    if count > dropouts.MOST_LEFT_OUT * (index[-1] + 1):
        problem = "gaps take up over half of the record, and the longest ends here; split the file"
        raise table.error(problem, table.known["time"], int(steps.argmax()) + 1)
    if count:
        after = numbered(table.rows[:-1][steps > 1])
        fate = f"up to {dropouts.LONGEST_BRIDGE} in a row are bridged, and longer gaps left out"
        table.notes.append(f"the time skips {count:,} samples, after {after}: {fate}")


def _name(table: Table, channel: Channel) -> str:
    renamed = [table.meanings[column].rank < 0 for column in channel]
    return ", ".join((table.names if any(renamed) else table.headers)[c] for c in channel)


def _component(table: Table, column: int) -> Array:
    """One column in SI units, with NaN where the sensor gave no value."""
    tick(f"Reading {table.path.name}: column {table.label(column)!r}")
    if isinstance(cells := table.cells[column], tuple):
        table.cells[column] = tuple("" if cell.casefold() in MISSING else cell for cell in cells)
    meaning = table.meanings[column]
    units = {"speed": ("m/s",), "load": LOAD_UNITS}.get(meaning.quantity, ("m/s", *LOAD_UNITS))
    values = table.numbers(column, *units, blanks=True)
    values = dropouts.without_codes(values, factor(meaning.unit, *units) or 1)
    return dropouts.without_frozen(values)


def _signal(table: Table, channel: Channel) -> Array:
    """A channel's one column, or its velocity along its own mean direction."""
    parts = [_component(table, column) for column in channel]
    is_whole = np.isfinite(sum(parts))
    if is_whole.mean() < 1 - dropouts.MOST_LEFT_OUT:
        worst = channel[int(np.isnan(parts).sum(axis=1).argmax())]
        problem = "is missing or stuck in over half of its rows"
        raise table.error(f"{problem}; add {table.ignore(worst)}", worst)
    values = parts[0]
    if len(parts) > 1 and (mean := np.mean(parts, axis=1, where=is_whole)).any():
        values = mean @ parts / np.linalg.norm(mean)
    values = dropouts.without_zeros(values)
    try:
        checked_records(values[np.isfinite(values)][:: values.size // 20_000 | 1, None])
    except InputError as error:
        raise table.error(f"{error.problem}; add {table.ignore(*channel)}", channel[0]) from None
    if (spikes := np.flatnonzero(dropouts.far_out(values, values, 12))).size:
        problem = f"{_name(table, channel)!r} has spikes, which are left in"
        table.notes.append(table.describe(RangeWarning(problem, spikes.tolist())))
    return values


def _fast_enough(
    table: Table, found: list[Channel], data: list[Array], may_drop: bool
) -> list[int]:
    """The channels to keep. One that repeats its values has lost its coherence with the rest."""
    holds = [dropouts.hold(signal) for signal in data]
    kept = [i for i, hold in enumerate(holds) if hold == 1]
    may_drop &= len(kept) > 1
    fate = "it is left out" if may_drop else "its coherence and spectrum are distorted"
    for channel, hold in zip(found, holds, strict=True):
        if hold > 1:
            problem = f"{_name(table, channel)!r} holds each value for {hold:.2g} samples"
            table.notes.append(f"{problem}; {fate}")
    return kept if may_drop else list(range(len(found)))


def _on_grid(table: Table, channel: Channel, signal: Array, index: np.ndarray) -> Array:
    """A channel on the even grid, bridged or masked where samples are missing."""
    values = np.full(index[-1] + 1, np.nan)
    values[index] = signal
    values, bridged, dropped = dropouts.bridge(values)
    if bridged.mean() > dropouts.MOST_BRIDGED:
        problem = f"lacks {bridged.mean():.0%} of its samples, here and there; at most"
        raise table.error(f"{problem} {dropouts.MOST_BRIDGED:.0%} are bridged", channel[0])
    if dropped.mean() > dropouts.MOST_LEFT_OUT:
        raise table.error("gaps and dropouts take up over half of the record", channel[0])
    for fate, flags in ("missing samples are bridged", bridged), ("a dropout is left out", dropped):
        if (rows := table.rows[flags[index]]).size:
            table.notes.append(f"{_name(table, channel)!r}: {fate}, in {numbered(rows)}")
    return np.ma.masked_array(values, dropped)


def _refuse_unlike_wind(
    table: Table, found: list[Channel], data: list[Array], is_load: bool
) -> None:
    """The channels' means serve as the mean speeds only if the channels behave as wind does."""
    answer = f"give the mean speeds in m/s, with --speeds {blanks('U', found)}"
    if is_load:
        problem = f"holds loads, so {answer} --building-height H --building-width B"
        loads = {channel[0]: table.meanings[channel[0]] for channel in found}
        if all(meaning.height and not meaning.unit for meaning in loads.values()):
            renames = (table.rename(c, f"speed_{m.height:g}m") for c, m in loads.items())
            problem += f"; if they are speeds, add {' '.join(renames)} instead"
        raise table.error(problem)
    for column, meaning in ((c, table.meanings[c]) for channel in found for c in channel):
        if _SCALED.search(plain(table.names[column].replace("²", "^")).replace(meaning.unit, "")):
            raise table.error(f"may not be a plain speed in m/s; {answer}", column)
    some = [signal[:: signal.size // 20_000 | 1] for signal in data]
    mean, deviation = np.nanmean(some, axis=1), np.nanstd(some, axis=1)
    for i in np.flatnonzero((mean <= deviation) | (mean > 120)):
        problem = f"a mean of {mean[i]:.3g} is no wind speed for this record; {answer}"
        raise table.error(f"{problem}, or add {table.ignore(*found[i])}", found[i][0])
    for i in np.flatnonzero(deviation < 0.02 * np.median(deviation)):
        raise table.error(f"hardly moves, as if frozen; add {table.ignore(*found[i])}", found[i][0])
