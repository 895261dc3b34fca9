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
_ETA_DAMPING = np.array([0.01, 0.02, 0.03, 0.04, 0.05])
_ETA = np.array(
    [  # Table J.1.2: x1, and then ηa at each damping ratio
        [5, 4.14, 2.94, 2.41, 2.10, 1.88],
        [6, 3.93, 2.79, 2.28, 1.99, 1.78],
        [7, 3.75, 2.66, 2.18, 1.90, 1.70],
        [8, 3.59, 2.55, 2.09, 1.82, 1.63],
        [9, 3.46, 2.46, 2.02, 1.75, 1.57],
        [10, 3.35, 2.38, 1.95, 1.69, 1.52],
        [20, 2.67, 1.90, 1.55, 1.35, 1.21],
        [30, 2.34, 1.66, 1.36, 1.18, 1.06],
        [40, 2.12, 1.51, 1.23, 1.07, 0.96],
        [50, 1.97, 1.40, 1.15, 1.00, 0.89],
        [60, 1.86, 1.32, 1.08, 0.94, 0.84],
        [70, 1.76, 1.25, 1.03, 0.89, 0.80],
        [80, 1.69, 1.20, 0.98, 0.85, 0.76],
        [90, 1.62, 1.15, 0.94, 0.82, 0.74],
        [100, 1.56, 1.11, 0.91, 0.79, 0.71],
        [120, 1.47, 1.05, 0.86, 0.74, 0.67],
        [140, 1.40, 0.99, 0.81, 0.71, 0.63],
        [160, 1.34, 0.95, 0.78, 0.68, 0.61],
        [180, 1.29, 0.91, 0.75, 0.65, 0.58],
        [200, 1.24, 0.88, 0.72, 0.63, 0.56],
        [220, 1.20, 0.85, 0.70, 0.61, 0.55],
        [240, 1.17, 0.83, 0.68, 0.59, 0.53],
        [260, 1.14, 0.81, 0.66, 0.58, 0.52],
        [280, 1.11, 0.79, 0.65, 0.56, 0.50],
        [300, 1.09, 0.77, 0.63, 0.55, 0.49],
    ]
)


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
    resonance = _resonance(x1, b.damping)
    height = np.minimum(b.height, b.site.gradient_height)
    rho_z = 10 * np.sqrt(height + 60 * np.expm1(-height / 60)) / height
    rho_x = width_factor(b.width, b.height)
    background = _K[index] * height ** _A1[index] * rho_x * rho_z
    return CodeFactors(x1, resonance, rho_x, rho_z, background)


def width_factor(width: Array, height: Array) -> Array:
    """ρx of clause 8.4.6."""
    capped = np.minimum(width, 2 * height)
    return 10 * np.sqrt(capped + 50 * np.expm1(-capped / 50)) / capped


def _resonance(x1: Array, damping: Array) -> Array:
    return np.sqrt(np.pi / (6 * damping) * x1**2 / (1 + x1**2) ** (4 / 3))


def _eta(x1: Array, damping: Array) -> Array:
    """ηa of Table J.1.2, linear between its cells. It is nearly R, so beyond them it follows R."""
    row, column = np.clip(x1, 5, 300), np.clip(damping, 0.01, 0.05)
    outside = (row != x1) | (column != damping)
    warn(outside, "x1 or the damping is outside Table J.1.2, so ηa is extrapolated along R")
    shares = (np.interp(column, _ETA_DAMPING, unit) for unit in np.eye(5))
    values = (np.interp(row, _ETA[:, 0], cells) for cells in _ETA.T[1:])
    inside = sum(share * value for share, value in zip(shares, values, strict=True))
    return inside * _resonance(x1, damping) / _resonance(row, column)


def nu_code(buildings: Buildings) -> Array:
    """The code's ν = k·H^a1·ρx·ρz·√(1 + R²). It does not depend on the mode shape."""
    factors = code_factors(buildings)
    return factors.background * np.hypot(1, factors.resonance)


def code_acceleration(
    buildings: Buildings, mass_per_height: ArrayLike, shape_coefficient: float = 1.3
) -> Array:
    """Peak roof acceleration in m/s² by Appendix J, for a mass in kg/m.

    ``buildings`` carries the pressure and damping of the comfort check. ηa comes from Table
    J.1.2, which covers x1 from 5 to 300 and damping from 0.01 to 0.05.
    """
    factors, b = code_factors(buildings), buildings
    load = 1e3 * b.w0 * positive("shape_coefficient", shape_coefficient) * b.width
    gust = 2 * PEAK_FACTOR * b.site.intensity10 * factors.background * _eta(factors.x1, b.damping)
    return gust * load / positive("mass_per_height", mass_per_height)
