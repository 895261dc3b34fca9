"""The table in docs/outside-data.md: ``python benchmarks/real_buildings.py FOLDER``."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd


def spread(folder):
    """Run ``windlib drf`` on every building in every terrain, and compare with the integral."""
    data = pd.read_csv(Path(folder, "tall_building_periods.csv"))
    given = {
        "height": data["building_height_m"],
        "width": data["longitudinal_effective_width_m"],
        "period": data["transverse_period_s"],
    }
    assumed = {"w0": 0.5, "damping": 0.05, "mode_exponent": 1.5}
    cases = pd.concat(pd.DataFrame(given | assumed | {"terrain": terrain}) for terrain in "ABCD")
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
                gap = 100 * (rows[f"{what}_{method}"] / rows[f"{what}_integral"] - 1)
                cells.append(f"{gap.median():+z.1f} ({gap.min():+z.1f} to {gap.max():+z.1f})")
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(spread(sys.argv[1]))
