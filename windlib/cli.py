"""The ``windlib`` command: arguments in, one call, results out.

The commands import what they need, so that ``windlib drf`` loads neither matplotlib nor Jupyter.
"""

import argparse
import io
import os
import signal
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from windlib._arguments import BUILDING_FLAGS, build_parser
from windlib._checks import InputError, positive, range_warnings


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The status is 1 for a failed notebook, and 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    args = build_parser().parse_args(argv)
    commands = {"reproduce": _reproduce, "drf": _drf, "notebooks": _notebooks}
    commands |= {"assess": _assess, "coherence": _coherence}
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        commands[args.command](args)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        _say(f"error: {error}")
        return 2
    except (AssertionError, RuntimeError) as error:  # ClaimError and NotebookError
        _say(f"FAILED: {error}")
        return 1
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _progress(things: str) -> Callable[[int, int], None]:
    """A line every three seconds, so that short runs print none."""
    last = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > 3:
            last = time.monotonic()
            _say(f"{done:,} of {total:,} {things}")

    return report


def _reproduce(args: argparse.Namespace) -> None:
    from windlib.commands.reproduction import reproduce
    from windlib.ledger.scoreboard import counts

    frame = reproduce(args.notebooks, args.out, formats=args.format, jobs=args.jobs, progress=_say)
    if len(frame):
        print(f"\n{counts(frame).to_string()}\n\nEvery verdict is as recorded.")
    print(f"The notebooks, figures/ and claims.csv are in {args.out}")


def _notebooks(args: argparse.Namespace) -> None:
    from windlib.commands.reproduction import copy_notebooks

    copy_notebooks(args.folder)
    print(f"The notebooks and examples/ are in {args.folder}")


def _drf(args: argparse.Namespace) -> None:
    from windlib.commands.drf import drf_table
    from windlib.tables import FileOptions, to_csv

    given = [name for name in BUILDING_FLAGS if getattr(args, name) is not None]
    if args.cases is None:
        text, notes = _one_building(args, given)
    elif given:
        raise InputError("--" + given[0].replace("_", "-"), "cannot be combined with a file")
    else:
        options = FileOptions(args.encoding, args.decimal, args.sheet)
        columns, notes = drf_table(args.cases, args.mode, options, _progress("buildings"))
        text, notes = to_csv(columns), [f"{args.cases}: {note}" for note in notes]
    for note in notes:
        _say(f"warning: {note}")
    print(text, end="", flush=True)


def _one_building(args: argparse.Namespace, given: list[str]) -> tuple[str, list[str]]:
    from windlib.commands.drf import drf_summary
    from windlib.response import Buildings
    from windlib.structure import exponent_from_frequencies

    groups = ["terrain", "w0", "height", "width", "f1 t1", "damping", "f2 t2 mode_exponent"]
    if missing := [group for group in groups if set(given).isdisjoint(group.split())]:
        flags = ", ".join("--" + g.replace(" ", " or --").replace("_", "-") for g in missing)
        raise InputError("drf", f"give a file of buildings, or add {flags}")
    with range_warnings() as notes:
        f1 = args.f1 if args.t1 is None else 1 / positive("t1", args.t1)
        f2 = args.f2 if args.t2 is None else 1 / positive("t2", args.t2)
        beta = args.mode_exponent if f2 is None else exponent_from_frequencies(f1, f2)
        building = Buildings(args.terrain, args.w0, args.height, args.width, f1, args.damping, beta)
        text = drf_summary(building, args.mode)
    return text, notes


def _assess(args: argparse.Namespace) -> None:
    from windlib.response import Buildings
    from windlib.structure import BucklingError
    from windlib.tables import FileOptions, read_storeys

    # Bad input is refused here, before a kernel has to start.
    Buildings(args.terrain, args.w0, 1, 1, 1, args.damping, 1)
    storeys = read_storeys(args.storeys, FileOptions(args.encoding, args.decimal, args.sheet))
    if (factor := storeys.model.buckling_factor()) <= 1:
        problem = BucklingError(factor).problem
        raise InputError(str(args.storeys), f"{problem}; check the units of mass and stiffness")
    _report("08", args, "storeys.csv")
    print(storeys.order)


def _coherence(args: argparse.Namespace) -> None:
    from windlib.tables import FileOptions, read_records

    options = FileOptions(args.encoding, args.decimal, args.sheet)
    if args.records.is_file() and args.records.stat().st_size > 5e6:
        _say(f"Reading {args.records}; a file of this size may take a minute")
    read_records(args.records, args.heights, args.speeds, args.columns, options)  # as in _assess
    _report("09", args, "fits.json")


def _report(notebook: str, args: argparse.Namespace, result: str) -> None:
    """Every flag of the command is a parameter of its notebook, under the same name."""
    from windlib.commands.report import write_report

    parameters: dict[str, Any] = {k: v for k, v in vars(args).items() if v is not None}
    del parameters["command"], parameters["out"]
    for note in write_report(notebook, parameters, args.out, _progress("steps")):
        _say(f"warning: {note}")
    print(f"Wrote {Path(args.out, 'report.html')} and {Path(args.out, result)}")


__all__ = ["main"]
