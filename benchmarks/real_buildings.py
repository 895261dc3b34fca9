"""The two tables in docs/outside-data.md: ``python benchmarks/real_buildings.py FOLDER``."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from windlib import range_warnings
from windlib.response import Buildings, drf, nu_compact, nu_integral, nu_practical


def real_cases(folder):
    """Every building in every terrain."""
    data = pd.read_csv(Path(folder, "tall_building_periods.csv"))
    given = {
        "height": data["building_height_m"],
        "width": data["longitudinal_effective_width_m"],
        "period": data["transverse_period_s"],
    }
    assumed = {"w0": 0.5, "damping": 0.05, "mode_exponent": 1.5}
    return pd.concat(pd.DataFrame(given | assumed | {"terrain": terrain}) for terrain in "ABCD")


def cell(values, baseline):
    """The difference in %: its median and its range."""
    gap = pd.Series(100 * (values / baseline - 1))
    return f"{gap.median():+z.1f} ({gap.min():+z.1f} to {gap.max():+z.1f})"


def spread(folder):
    """Run ``windlib drf`` on every building in every terrain, and compare with the integral."""
    cases = real_cases(folder)
    with tempfile.TemporaryDirectory() as scratch:
        cases.to_csv(path := Path(scratch, "cases.csv"), index=False)
        command = [sys.executable, "-m", "windlib", "drf", path]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    lines = [
        "| terrain | buildings | ν, practical | ν, code | roof DRF, practical | roof DRF, code |"
    ]
    lines.append("|---" * 6 + "|")
    for terrain, rows in pd.read_csv(io.StringIO(done.stdout)).groupby("terrain"):
        cells = [terrain, f"{len(rows):,}"]
        for what in ("nu", "drf"):
            for method in ("practical", "code"):
                cells.append(cell(rows[f"{what}_{method}"], rows[f"{what}_integral"]))
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def formulas(folder):
    """Wang's formula and ours, against the integral with the floor and the cap."""
    cases = real_cases(folder)
    cases["f1"] = 1 / cases.pop("period")
    lines = ["| terrain | ν, Wang's | ν, ours | roof DRF, Wang's | roof DRF, ours |"]
    lines.append("|---" * 5 + "|")
    for terrain, rows in cases.groupby("terrain"):
        b = Buildings(**rows)
        exact = nu_integral(b, limits=True)
        with range_warnings():  # some may lie outside the range where we checked Wang's formula
            wangs = nu_practical(b)
        found = [wangs, nu_compact(b)]
        cells = [cell(nu, exact) for nu in found]
        cells += [cell(drf(b, nu), drf(b, exact)) for nu in found]
        lines.append(f"| {' | '.join([terrain, *cells])} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(spread(sys.argv[1]), formulas(sys.argv[1]), sep="\n\n")
