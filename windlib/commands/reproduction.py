"""``windlib reproduce`` and ``windlib notebooks``."""

import os
import shutil
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

import pandas as pd

from windlib._checks import InputError, choose, whole
from windlib._paths import DATA, NOTEBOOKS, find_notebooks, left_out
from windlib.commands.kernels import NotebookError, Run, run_notebooks
from windlib.commands.launcher import import_matplotlib
from windlib.commands.staging import is_users, refuse_users, staged
from windlib.ledger.outputs import computed_values
from windlib.ledger.recorded import Values, moves, recorded
from windlib.ledger.scoreboard import results


def reproduce(
    names: Sequence[str] = (),
    out: str | Path = "build",
    *,
    formats: Sequence[str] = ("png",),
    jobs: int | None = None,
    progress: Callable[[str], None] = lambda line: None,
    expected: Values | None = None,
) -> pd.DataFrame:
    """Run notebooks (all, by default) in parallel, and return the rows of ``claims.csv``.

    ``out`` gets the executed notebooks, ``figures/`` and ``claims.csv``. If a notebook fails,
    the others still run, earlier results stay as they are, and the failed ones go to ``failed/``.
    It fails too if a claim's value has moved from ``expected``: by default, the recorded ones.
    """
    paths, out = find_notebooks(*names), Path(out)
    refuse_sources(out)
    for path in paths:
        refuse_users(out / path.name)
    expected = recorded() if expected is None else expected
    jobs = min(len(paths), whole("jobs", (os.cpu_count() or 1) if jobs is None else jobs, 1))
    with staged(out) as scratch:
        variables = figure_settings(scratch, formats)
        longest_first = sorted(paths, key=lambda path: -path.stat().st_size)
        if others := left_out():
            progress(others)
        progress(f"Running {len(paths)} notebook{'s' * (len(paths) > 1)}, {jobs} at a time")
        runs, failures = [], {}
        with closing(
            run_notebooks(longest_first, scratch, environment=variables, jobs=jobs)
        ) as all_:
            for run in all_:
                runs.append(run)
                if failure := _failure(run, expected):
                    failures[run.name] = failure
                state = "FAILED" if failure else "ok"
                progress(f"[{len(runs)}/{len(paths)}] {run.name:<22} {state} ({run.seconds:.0f} s)")
        runs.sort(key=lambda run: run.name)
        if failures:
            lines, kept = sorted(failures.values()), out / "failed"
            try:
                with staged(kept) as aside:
                    for name in failures:
                        shutil.move(scratch / f"{name}.ipynb", aside)
                lines.append(f"See {kept}")
            except InputError as error:
                lines.append(f"The failed notebooks were not saved. {error}")
            raise NotebookError("\n".join(lines))
        frame = results({run.name: run.notebook for run in runs})
        frame.to_csv(scratch / "claims.csv", index=False, encoding="utf-8-sig", lineterminator="\n")
    for earlier in (out / "failed" / path.name for path in paths):
        if earlier.is_file() and not is_users(earlier):
            earlier.unlink()
    return frame


def refuse_sources(out: Path, *others: Path) -> None:
    """An executed notebook has its source's name, so it must go to another folder."""
    if out.exists() and any(out.samefile(folder) for folder in (NOTEBOOKS, *others)):
        raise InputError(str(out), "holds the source notebooks; choose another folder")


def figure_settings(folder: Path, formats: Sequence[str]) -> dict[str, str]:
    """Make ``figures/`` in ``folder``, and give the variables that send a kernel's figures there."""
    import_matplotlib()
    from windlib.book.figures import FOLDER_VARIABLE, FORMATS, FORMATS_VARIABLE

    for kind in formats:
        choose("format", kind, dict.fromkeys(FORMATS))
    (folder / "figures").mkdir()
    return {FOLDER_VARIABLE: str(folder / "figures"), FORMATS_VARIABLE: ",".join(formats)}


def _failure(run: Run, expected: Values) -> str:
    moved = moves(computed_values(run.notebook), expected).values()
    return run.failure or "\n".join(f"{run.name}: {line}" for line in moved)


def copy_notebooks(out: str | Path) -> None:
    """Copy the notebooks and the example inputs to ``out``, to edit. Nothing is overwritten."""
    sources = {Path(path.name): path for path in find_notebooks()}
    sources |= {Path("examples", path.name): path for path in (DATA / "examples").glob("*.csv")}
    for name in sources:
        if (out / name).exists():
            raise InputError(str(out / name), "already exists; choose another folder")
    with staged(out) as scratch:
        (scratch / "examples").mkdir()
        for name, source in sources.items():
            shutil.copyfile(source, scratch / name)
