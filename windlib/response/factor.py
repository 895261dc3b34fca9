"""From ν to the dynamic response factor."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windlib._checks import Array, choose, non_negative, positive, warn
from windlib.response.buildings import Buildings
from windlib.response.code import PEAK_FACTOR, nu_code
from windlib.response.integral import nu_integral
from windlib.response.practical import nu_practical
from windlib.structure.shapes import (
    ModeShape,
    relative_height,
    simplified_mode,
    table_mode,
    tangent_mode,
)
from windlib.wind.terrain import Terrain

CODE_MODES: dict[str, ModeShape | None] = {
    "beam": None,
    "tangent": tangent_mode,
    "table": table_mode,
}


def drf(
    buildings: Buildings,
    nu: ArrayLike,
    x: ArrayLike = 1.0,
    *,
    mode: ModeShape | None = None,
    limits: bool = True,
) -> Array:
    """1 + 2·g·I10·ν·φ/μz (Wang eq 21, clause 8.4.3) at x = z/H; the roof by default.

    The result has the shape of the buildings followed by that of ``x``. ``mode`` replaces eq 4.
    ``limits=False`` divides by the pure power law, as Wang's examples do, and not by the code's μz.
    The minimum of 1.2 for design is not applied.
    """
    level = relative_height(x if limits else positive("x", x, "level"))
    each = (..., *[None] * level.ndim)
    site = Terrain.named(buildings.terrain[each])
    shape = simplified_mode(level, buildings.mode_exponent[each]) if mode is None else mode(level)
    mu = site.height_factor(buildings.height[each] * level, limits)
    return 1 + 2 * PEAK_FACTOR * site.intensity10 * non_negative("nu", nu)[each] * shape / mu


def check_floor(buildings: Buildings) -> None:
    """Warn where the integral is over 3 % lower than it would be with the code's floor on μz."""
    shortfall = np.zeros(buildings.height.shape)
    is_low = buildings.height < 5 * buildings.site.floor_height  # above that, 3 % is out of reach
    if is_low.any():
        low = buildings[is_low]
        shortfall[is_low] = 1 - nu_integral(low, nodes=10) / nu_integral(low, limits=True, nodes=10)
    warn(
        shortfall > 0.03,
        "the integral and the practical formula ignore the code's floor on μz, so their ν is "
        f"{'up to ' * (shortfall.size > 1)}{100 * shortfall.max(initial=0):.0f} % low",
    )


@dataclass(frozen=True, eq=False)
class MethodComparison:
    """ν and the DRF by the three methods."""

    nu_code: Array
    nu_practical: Array
    nu_integral: Array
    drf_code: Array
    drf_practical: Array
    drf_integral: Array


def compare_methods(
    buildings: Buildings,
    x: ArrayLike = 1.0,
    code_mode: str = "beam",
    progress: Callable[[int], None] | None = None,
) -> MethodComparison:
    """GB 50009, the practical formula and the integral, side by side at x = z/H.

    ``code_mode`` is the code method's shape: ``"beam"`` (eq 4), ``"tangent"`` or ``"table"``.
    """
    mode, x = choose("mode", code_mode, CODE_MODES), np.asarray(x)
    code, practical = nu_code(buildings), nu_practical(buildings)
    integral = nu_integral(buildings, progress=progress)
    check_floor(buildings)
    return MethodComparison(
        code,
        practical,
        integral,
        drf(buildings, code, x, mode=mode),
        drf(buildings, practical, x),
        drf(buildings, integral, x),
    )
