"""Our own short formula for ν, which notebook 13 derives and fits. It is no part of any code."""

import numpy as np

from windlib._checks import Array, refuse, warn
from windlib.response.buildings import Buildings, outside
from windlib.response.integral import REDUCTION
from windlib.structure.shapes import simplified_mode
from windlib.wind.spectra import VonKarmanSpectrum, length_scale

_CONSTANTS = (0.352, 0.585, 1.73, 0.0201, 2.13, 3.31, 1.08, 1.70)  # c1 to c8
_STRIPS = (np.arange(10) + 0.5) / 10  # z/H at their middles; the constants belong to these ten
_CHECKED_RANGE = {
    "w0": (0.3, 1.0),
    "height": (30.0, 550.0),
    "width": (15.0, 90.0),
    "f1": (0.1, 3.0),
    "damping": (0.01, 0.05),
    "mode_exponent": (0.95, 1.92),
}


def nu_compact(buildings: Buildings) -> Array:
    """ν = 0.7·K·√(Q² + π/(4ζ)·R²), with the floor and the cap on μz (notebook 13, eqs 2 to 5).

    It stands for ``nu_integral(buildings, limits=True)``, in which the turbulence has no floor.
    It is no part of any code. It is
    within 2.5 % of that integral for H from 30 to 550 m, B from 15 to 90 m, f1 from 0.1 to 3 Hz,
    ζ from 0.01 to 0.05, w0 from 0.3 to 1 kN/m² and β from 0.95 to 1.92, and within 2 % over the
    narrower ranges of notebook 02. A building outside the wider ranges gets a warning.
    """
    b, site = buildings, buildings.site
    for doubt in outside(b, _CHECKED_RANGE, "the compact formula"):
        warn(*doubt)
    c1, c2, c3, c4, c5, c6, c7, c8 = _CONSTANTS

    x = _STRIPS.reshape(-1, *[1] * b.height.ndim)
    z, shape = x * b.height, simplified_mode(x, b.mode_exponent)
    load = shape * site.height_factor(z) * (z / 10) ** -site.alpha
    force, moment = load.sum(axis=0), (load * z).sum(axis=0)
    problem = "{:g} is so large that Wang's eq 4 is mostly negative"
    refuse((force <= 0) | (moment <= 0), "mode_exponent", problem, b.mode_exponent)
    coherent, centre = force / (shape**2).sum(axis=0), moment / force  # eq 2

    speed, scale = site.mean_speed(centre, b.w0, limits=True), length_scale(centre)
    eta = b.f1 / speed
    height = b.height * ((b.mode_exponent + site.alpha) / 1.5) ** -c1  # eq 3
    size = np.hypot(height, c3 * b.width) / scale
    background = 1 / (1 + c2 * size ** (2 / 3) + c4 / (eta * scale) ** 2)  # eq 4

    up, across = c5 * height * eta, c6 * b.width * eta
    patches = 1 + (up**c8 + across**c8 + (c7 * up * across) ** c8) ** (1 / c8)
    resonance = b.f1 * VonKarmanSpectrum()(b.f1, centre, speed, speed) / patches  # eq 5
    return REDUCTION * coherent * np.sqrt(background + np.pi / (4 * b.damping) * resonance)
