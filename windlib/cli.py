"""The ``windlib`` command: arguments in, one call, results out.

The commands import what they need, so that ``windlib drf`` loads neither matplotlib nor Jupyter.
"""

import argparse
import errno
import io
import os
import signal
import sys
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from windlib._arguments import build_parser
from windlib._checks import InputError
from windlib._paths import ROOT, find_notebooks, other_checkout
from windlib._progress import progress_shown


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The status is 1 for a failed notebook, and 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    args = build_parser().parse_args(argv)
    # With JupyterLab installed, jsonschema spends 1.5 s on a grammar that nbformat never uses.
    if args.command != "lab":
        sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    commands = {"reproduce": _reproduce, "drf": _drf, "notebooks": _notebooks}
    commands |= {"assess": _assess, "coherence": _coherence, "explore": _explore, "lab": _lab}
    try:
        _check_folder(args.command)
        with _ended_as_by_ctrl_c(is_process=argv is None), progress_shown(sys.stderr):
            commands[args.command](args)
            print(end="", flush=True)
    except (InputError, OSError) as error:
        if _is_closed_pipe(error):  # the reader, such as `head`, has seen enough
            for stream in (sys.stdout, sys.stderr):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            return 0 if args.command == "drf" else 141  # the others may have been cut short
        _say(f"error: {_described(error)}")
        return 2
    except (AssertionError, RuntimeError) as error:  # ClaimError and NotebookError
        _say(f"FAILED: {_described(error)}")
        return 1
    except KeyboardInterrupt:
        with suppress(OSError):  # the terminal is gone
            _say("interrupted")
        return 130
    return 0


def _check_folder(command: str) -> None:
    """In a copied folder, or after a plain install, ``windlib`` still starts the other copy."""
    if folder := other_checkout():
        problem = f"differs from the windlib that is running, in {ROOT}. To run this folder's own, "
        problem += "go to it and use `python -m windlib`"
        if command in ("reproduce", "explore", "lab"):
            raise InputError(str(folder), problem)
        _say(f"warning: {folder}: {problem}")


def _is_closed_pipe(error: Exception) -> bool:
    """Windows calls it an invalid argument. A bad file name is one too, but names its file."""
    is_invalid = isinstance(error, OSError) and (error.errno, error.filename) == (
        errno.EINVAL,
        None,
    )
    return isinstance(error, BrokenPipeError) or (is_invalid and os.name == "nt")


def _described(error: Exception) -> str:
    """Its message or, if it has none, where it was raised."""
    return str(error).strip() or "".join(traceback.format_exception(error, limit=-1)).strip()


@contextmanager
def _ended_as_by_ctrl_c(is_process: bool) -> Iterator[None]:
    """SIGTERM and SIGHUP end a run as Ctrl-C does, unless they are ignored, as under nohup."""
    numbers = (n for n in signal.Signals if n.name in ("SIGINT", "SIGTERM", "SIGHUP"))
    handlers = {n: signal.getsignal(n) for n in numbers if signal.getsignal(n) != signal.SIG_IGN}

    def interrupt(*_: object) -> None:
        for number in handlers:  # a second signal must not cut the cleaning up short
            signal.signal(number, signal.SIG_IGN)
        if is_process:  # nor its exit, so the earlier handlers stay away
            handlers.clear()
        raise KeyboardInterrupt

    for number in handlers:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _reproduce(args: argparse.Namespace) -> None:
    from windlib.commands.reproduction import reproduce
    from windlib.ledger.entries import WORDS, load_claims
    from windlib.ledger.recorded import recorded
    from windlib.ledger.scoreboard import counts

    frame = reproduce(args.notebooks, args.out, formats=args.format, jobs=args.jobs, progress=_say)
    if len(frame):
        print(f"\n{counts(frame).to_string()}\n(assumed: {WORDS['assumed']})\n")
        print("Every verdict is as recorded.", end=" ")
        new = sorted(set(frame["id"][frame["verdict"] != "untestable"]) - set(recorded()))
        print(f"No value is recorded for {', '.join(new)}." if new else "So is every value.")
    judged = {claim.notebook for claim in load_claims()}
    if others := [p.name[:2] for p in find_notebooks(*args.notebooks) if p.name[:2] not in judged]:
        print(f"No claims, so no value was compared: {' '.join(others)}. pytest compares those.")
    print(f"The notebooks, figures/ and claims.csv are in {args.out}")


def _explore(args: argparse.Namespace) -> None:
    from windlib.commands.launcher import import_matplotlib

    import_matplotlib()
    from windlib.commands.explore import explore

    given = [name for name, _ in args.parameter]
    for name in (name for name in given if given.count(name) > 1):
        raise InputError(name, "is given twice")
    for line in explore(args.notebook, dict(args.parameter), args.out, args.format):
        (_say if line.startswith("warning: ") else print)(line)
    print(f"The notebook and figures/ are in {args.out}")


def _lab(args: argparse.Namespace) -> None:
    from windlib.commands.lab import lab

    lab(args.options)


def _notebooks(args: argparse.Namespace) -> None:
    from windlib.commands.reproduction import copy_notebooks

    copy_notebooks(args.folder)
    print(f"The notebooks and examples/ are in {args.folder}")


def _given(args: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


def _drf(args: argparse.Namespace) -> None:
    from windlib.commands import drf
    from windlib.tables import FileOptions, to_csv
    from windlib.tables.formats.writer import save

    flags, options = _given(args, drf.BUILDING_FLAGS), _given(args, vars(FileOptions()))
    if args.out and args.out.suffix.lower() in (".xlsx", ".xls"):
        raise InputError("--out", "writes CSV, so its name cannot end in .xlsx or .xls")
    if args.cases is None:
        result = drf.of_flags(flags, args.mode or "beam")
        notes = [f"--{name} has no effect without a file" for name in options] + result.notes
    elif flags:
        raise InputError(
            "--" + next(iter(flags)).replace("_", "-"), "cannot be combined with a file"
        )
    else:
        result = drf.of_file(args.cases, FileOptions(**options))
        notes = ["--mode has no effect on a file: every mode is 1 at the roof"] * bool(args.mode)
        notes += [f"{args.cases}: {note}" for note in result.notes]
    for line in result.account + [f"warning: {note}" for note in notes]:
        _say(line)
    if args.out is None:
        print(result.text or to_csv(result.columns), end="", flush=True)
    else:
        save(args.out.parent, args.out.name, to_csv(result.columns), args.cases)
        print(result.text or "", end="")
        _say(f"Wrote {args.out}")


def _assess(args: argparse.Namespace) -> None:
    from windlib.tables.formats.listing import summary_encoding

    missing = [f"--{name}" for name in ("terrain", "w0", "damping") if getattr(args, name) is None]
    if not summary_encoding(args.storeys, args.encoding) and missing:
        raise InputError(
            str(args.storeys), f"is no SATWE or YJK summary, so add {', '.join(missing)}"
        )
    _report("08", args, "storeys.csv")


def _coherence(args: argparse.Namespace) -> None:
    _report("09", args, "fits.json")


def _report(notebook: str, args: argparse.Namespace, result: str) -> None:
    """Every flag of the command is a parameter of its notebook, under the same name."""
    from windlib.commands.report import write_report

    parameters = _given(args, (name for name in vars(args) if name not in ("command", "out")))
    for note in write_report(notebook, parameters, args.out, tell=print):
        _say(f"warning: {note}")
    print(f"Wrote {Path(args.out, 'report.html')} and {Path(args.out, result)}")


__all__ = ["main"]
