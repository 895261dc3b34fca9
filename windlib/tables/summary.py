"""The DRF of one building, as text for a person to read."""

import numpy as np

from windlib.response import MINIMUM_DRF, Buildings, code_factors, compare_methods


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
