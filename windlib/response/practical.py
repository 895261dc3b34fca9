"""Wang's practical formula (eqs 15 to 20)."""

import numpy as np
from numpy.typing import ArrayLike

from windlib._checks import Array, finite, refuse, warn
from windlib.response.buildings import Buildings, outside
from windlib.wind.spectra import VonKarmanSpectrum
from windlib.wind.terrain import terrain_index

_COEFFICIENTS = np.array(
    [  # b1, b2, b3 (Table 1) and r1 (Table 2), for terrains A to D
        [5.3214e-2, 0.5842, 19.1030, 0.96040],
        [2.8126e-2, 0.5271, 18.7526, 0.50470],
        [6.0270e-3, 0.3935, 17.9760, 0.10045],
        [9.8000e-4, 0.2415, 17.0465, 0.01519],
    ]
)

CHECKED_RANGE = {
    "w0": (0.3, 0.9),
    "height": (60.0, 300.0),
    "width": (20.0, 100.0),
    "f1": (0.1, 1.0),
    "damping": (0.02, 0.05),
    "mode_exponent": (0.95, 1.92),
}
"""Where we have found ν within 5 % of the integral. The paper does not print its range."""


def nu_practical(buildings: Buildings, coefficients: ArrayLike | None = None) -> Array:
    """ν = √(Bs² + π/(4ζ)·Rs²), which contains the code's 0.7 reduction.

    ``coefficients`` (b1, b2, b3, r1) replace Tables 1 and 2, for a refit. A building outside
    :data:`CHECKED_RANGE` gets a warning.
    """
    b, site = buildings, buildings.site
    for doubt in outside(b, CHECKED_RANGE, "the practical formula"):
        warn(*doubt)
    table = _COEFFICIENTS[terrain_index(b.terrain)] if coefficients is None else coefficients
    b1, b2, b3, r1 = np.moveaxis(finite("coefficients", table), -1, 0)
    alpha, beta, height = site.alpha, b.mode_exponent, b.height

    kb2 = height ** (0.007 * (beta - 1.5)) * (beta / 1.5) ** (0.4 * alpha + 0.67)  # eq 17
    bs2 = kb2 * b1 * (b3 * height ** (1.98 * alpha - 0.1) - b.width / height**b2)  # eq 16
    refuse(bs2 <= 0, "width", "{:g} m is so wide for the height that eq 16 is negative", b.width)

    reference = 0.75 * height
    speed = site.mean_speed(reference, b.w0)
    eta = b.f1 / speed  # eq 20
    slender = height**0.6 * b.f1 / np.sqrt(site.mu10 * b.w0)
    kr2 = slender ** ((beta - 1.5) / 14) * (beta / 1.5) ** (0.76 * alpha + 0.63)  # eq 19
    size = height ** (2 * alpha - 0.01) / ((1 + 1.8 * height * eta) * (1 + 2.45 * b.width * eta))
    rs2 = b.f1 * VonKarmanSpectrum()(b.f1, reference, speed, speed) * kr2 * r1 * size  # eq 18
    return np.sqrt(bs2 + np.pi / (4 * b.damping) * rs2)
