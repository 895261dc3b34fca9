"""``windlib drf``: the DRF of one building for a person to read, or of a file of them."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from windlib.response import MINIMUM_DRF, Buildings, code_factors, compare_methods
from windlib.tables.cases import by_row, read_cases
from windlib.tables.reader import FileOptions
from windlib.tables.writer import Columns, joined


def drf_table(
    path: str | Path,
    code_mode: str = "beam",
    options: FileOptions | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[Columns, list[str]]:
    """The columns of a file of buildings, then ν and the roof DRF by the three methods.

    Known columns come back under their English names, in the library's units. The second result
    holds the warnings, by row. ``progress`` is called with the buildings done, and their total.
    """
    table, buildings, given, _ = read_cases(path, options)

    def report(done: int) -> None:
        if progress is not None:
            progress(done, len(table.rows))

    with by_row(table):
        results = compare_methods(buildings, code_mode=code_mode, progress=report)
    return joined(given, vars(results)), table.notes


def drf_summary(building: Buildings, code_mode: str) -> str:
    """The inputs, the code's intermediate values, and the three DRFs at tenths of the height."""
    b, x = building, np.arange(10, 0, -1) / 10
    factors, r = code_factors(b), compare_methods(b, x, code_mode)
    z = x * b.height
    rows = np.column_stack([r.drf_code, r.drf_practical, r.drf_integral])
    lines = [
        f"Terrain {b.terrain}, w0 = {b.w0:g} kN/m², H = {b.height:g} m, B = {b.width:g} m",
        f"f1 = {b.f1:.4g} Hz, damping = {b.damping:g}, mode exponent = {b.mode_exponent:.3f}",
        f"GB 50009 ({code_mode} mode): x1 = {factors.x1:.4f}, R = {factors.resonance:.4f}, "
        f"rho_x = {factors.rho_x:.4f}, rho_z = {factors.rho_z:.4f}",
        "",
        f"{'Dynamic response factor':>52}",
        f"{'z/H':>4}{'z, m':>8}{'mu_z':>7}{'GB 50009':>11}{'practical':>11}{'integral':>11}",
    ]
    for level, height, mu, row in zip(x, z, b.site.height_factor(z), rows, strict=True):
        lines.append(f"{level:4.1f}{height:8.1f}{mu:7.3f}" + "".join(f"{v:11.4f}" for v in row))
    lines += [f"{'nu':>19}{r.nu_code:11.4f}{r.nu_practical:11.4f}{r.nu_integral:11.4f}", ""]
    lines.append("Along-wind only. All three contain the code's 0.7 reduction.")
    if rows.min() < MINIMUM_DRF:
        lines.append(f"For design, GB 55001 raises values below {MINIMUM_DRF} to {MINIMUM_DRF}.")
    return "\n".join(lines) + "\n"
