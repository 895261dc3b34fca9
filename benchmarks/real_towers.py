"""The towers' tables in docs/outside-data.md: ``python benchmarks/real_towers.py FOLDER``."""

import sys
from pathlib import Path

from windlib.book import load_building
from windlib.response import REDUCTION, assess, stiffness_weight_ratio
from windlib.tables import FileOptions

TOWERS = {
    "SATWE, 20 storeys": ("satwe_20_storeys", {}),
    "YJK, 32 storeys": ("yjk_32_storeys", {}),
    "YJK, 49 storeys": ("yjk_given_loads", {"width": 45}),
    "SATWE, tower 1 of 2": ("satwe_two_towers", {"tower": 1}),
}


def markdown(header, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def tables(folder):
    """The programs' values beside ours; and what Wang's methods and gravity change."""
    checks, changes = [], []
    for label, (name, flags) in TOWERS.items():
        for direction in "XY":
            path = Path(folder, "design_programs", f"{name}.out")
            building = load_building(path, FileOptions(), direction=direction, **flags)
            model, program = building.storeys.model, building.program
            result = assess(model, building.storeys.width, **building.settings)
            ratio = stiffness_weight_ratio(model, building.design_weight)
            acceleration = f"{program.printed['acceleration']:.3f} / {result.acceleration_code:.3f}"
            period = f"{program.settings['period']:.2f} / {1 / result.modes.frequencies[0]:.2f}"
            ratios = f"{program.printed['stiffness_ratio']:.2f} / {ratio:.2f}"
            checks.append([f"{label}, {direction}", acceleration, ratios, period])

            moments = {
                way: drf * result.mean_forces @ model.levels for way, drf in result.drf.items()
            }
            shares = [moments[way] / moments["code"] for way in ("practical", "integral")]
            shares.append(REDUCTION * result.acceleration_spectral / result.acceleration_code)
            shares.append(
                result.second_order.displacement[-1] / result.first_order.displacement[-1]
            )
            changes.append([f"{label}, {direction}", *(f"{100 * (s - 1):+.1f}" for s in shares)])
    printed = [
        "acceleration, m/s²",
        "stiffness-to-weight ratio",
        "period typed for wind / model's, s",
    ]
    changed = ["moment, practical", "moment, integral", "acceleration, spectral", "sway, P-Δ"]
    return markdown(["tower", *printed], checks), markdown(["tower", *changed], changes)


if __name__ == "__main__":
    print(*tables(sys.argv[1]), sep="\n\n")
