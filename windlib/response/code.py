"""The along-wind provisions of GB 50009-2012."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windlib._checks import Array, positive, warn
from windlib.response.buildings import Buildings
from windlib.wind.terrain import terrain_index

PEAK_FACTOR = 2.5
"""g of clause 8.4.3."""
MINIMUM_DRF = 1.2
"""The least factor allowed for design (GB 55001-2021, 4.6.5)."""

_KW = np.array([1.28, 1.00, 0.54, 0.26])
_K = np.array([0.944, 0.670, 0.295, 0.112])
_A1 = np.array([0.155, 0.187, 0.261, 0.346])


@dataclass(frozen=True, eq=False)
class CodeFactors:
    """The intermediate values of clauses 8.4.4 to 8.4.6, as design programs print them."""

    x1: Array
    resonance: Array
    """R."""
    rho_x: Array
    rho_z: Array
    background: Array
    """k·H^a1·ρx·ρz, which is Bz without φ/μz."""


def code_factors(buildings: Buildings) -> CodeFactors:
    """Clauses 8.4.4 to 8.4.6. They hold for x1 > 5, and for uniform shape and mass.

    H is capped at the gradient height, and B at 2H.
    """
    b, index = buildings, terrain_index(buildings.terrain)
    x1 = 30 * b.f1 / np.sqrt(_KW[index] * b.w0)
    warn(x1 <= 5, "x1 is 5 or less, outside clause 8.4.4 of GB 50009")
    resonance = np.sqrt(np.pi / (6 * b.damping) * x1**2 / (1 + x1**2) ** (4 / 3))
    height, width = np.minimum(b.height, b.site.gradient_height), np.minimum(b.width, 2 * b.height)
    rho_z = 10 * np.sqrt(height + 60 * np.expm1(-height / 60)) / height
    rho_x = 10 * np.sqrt(width + 50 * np.expm1(-width / 50)) / width
    background = _K[index] * height ** _A1[index] * rho_x * rho_z
    return CodeFactors(x1, resonance, rho_x, rho_z, background)


def nu_code(buildings: Buildings) -> Array:
    """The code's ν = k·H^a1·ρx·ρz·√(1 + R²). It does not depend on the mode shape."""
    factors = code_factors(buildings)
    return factors.background * np.hypot(1, factors.resonance)


def code_acceleration(
    buildings: Buildings, mass_per_height: ArrayLike, shape_coefficient: float = 1.3
) -> Array:
    """Peak roof acceleration in m/s² by Appendix J, for a mass in kg/m.

    ``buildings`` carries the pressure and damping of the comfort check. The code tabulates ηa;
    R stands in for it here, which is up to 2.6 % lower.
    """
    factors, b = code_factors(buildings), buildings
    load = 1e3 * b.w0 * positive("shape_coefficient", shape_coefficient) * b.width
    gust = 2 * PEAK_FACTOR * b.site.intensity10 * factors.background * factors.resonance
    return gust * load / positive("mass_per_height", mass_per_height)
