"""The along-wind factors of EN 1991-1-4 and ASCE 7-22.

The formulas come from public implementations, and not from the official texts.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windlib._checks import Array, building_damping, choose, positive, refuse, warn

_FOOT = 0.3048
_CATEGORIES = {"0": (0.003, 1), "I": (0.01, 1), "II": (0.05, 2), "III": (0.3, 5), "IV": (1.0, 10)}
_EXPOSURES = {  # ᾱ, b̄, c, ℓ in ft, ε̄, zmin in ft
    "B": (1 / 4.5, 0.47, 0.30, 320, 1 / 3, 30),
    "C": (1 / 6.4, 0.66, 0.20, 500, 1 / 5, 15),
    "D": (1 / 8, 0.78, 0.15, 650, 1 / 8, 7),
}


@dataclass(frozen=True, eq=False)
class GustFactor:
    """A code's factor, and its parts at the reference height."""

    factor: Array
    """cs·cd or Gf. It multiplies the code's gust load."""
    on_mean: Array
    """The factor on the mean load: ten-minute in EN; hourly in ASCE, and without its 0.925."""
    mean_speed: Array
    """m/s."""
    intensity: Array
    length_scale: Array
    """m."""
    background: Array
    """B, or Q."""
    resonance: Array
    """R."""
    peak_factor: Array
    """kp; or the one factor that does the work of ASCE's 3.4 and gR."""


def _size(eta: Array) -> Array:
    """The mean of exp(−2η·|x1 − x2|) over a unit length."""
    return np.where(eta < 1e-5, 1 - 2 * eta / 3, (2 * eta + np.expm1(-2 * eta)) / (2 * eta**2))


def en1991_factor(
    category: str,
    vb: ArrayLike,
    height: ArrayLike,
    width: ArrayLike,
    f1: ArrayLike,
    damping: ArrayLike,
) -> GustFactor:
    """cs·cd by Annex B of EN 1991-1-4:2005, with the recommended values, on flat ground.

    ``category`` is ``"0"`` to ``"IV"``, and ``vb`` the ten-minute mean at 10 m in category II, m/s.
    Lengths are in m, ``f1`` in Hz, and ``damping`` is a ratio. It holds up to a height of 200 m.
    """
    z0, least = choose("category", str(category).strip().upper(), _CATEGORIES)
    h, b, f = positive("height", height), positive("width", width), positive("f1", f1)
    warn(h > 200, "the height is above the 200 m that EN 1991-1-4 covers")
    z = np.maximum(0.6 * h, least)
    intensity = 1 / np.log(z / z0)
    speed = 0.19 * (z0 / 0.05) ** 0.07 * positive("vb", vb) / intensity
    scale = 300 * (z / 200) ** (0.67 + 0.05 * np.log(z0))
    reduced = f * scale / speed
    spectrum = 6.8 * reduced / (1 + 10.2 * reduced) ** (5 / 3)
    sizes = _size(4.6 * h * f / speed) * _size(4.6 * b * f / speed)
    background = (1 + 0.9 * ((b + h) / scale) ** 0.63) ** -0.5
    resonance = np.sqrt(np.pi / (4 * building_damping(damping)) * spectrum * sizes)
    both = np.hypot(background, resonance)
    root = np.sqrt(2 * np.log(600 * np.maximum(0.08, f * resonance / both)))
    peak = np.maximum(3, root + 0.6 / root)
    on_mean = 1 + 2 * peak * intensity * both
    factor = on_mean / (1 + 7 * intensity)
    return GustFactor(factor, on_mean, speed, intensity, scale, background, resonance, peak)


def asce7_factor(
    exposure: str,
    speed: ArrayLike,
    height: ArrayLike,
    width: ArrayLike,
    depth: ArrayLike,
    f1: ArrayLike,
    damping: ArrayLike,
) -> GustFactor:
    """Gf by section 26.11 of ASCE 7-22, in SI units.

    ``exposure`` is B, C or D, and ``speed`` the 3-second gust at 10 m in exposure C, m/s. Lengths
    are in m, ``f1`` in Hz, and ``damping`` is a ratio. It is for flexible buildings, under 1 Hz.
    """
    alpha, mean, c, length, epsilon, least = choose(
        "exposure", str(exposure).strip().upper(), _EXPOSURES
    )
    h, b, f = positive("height", height), positive("width", width), positive("f1", f1)
    refuse(f < 1e-3, "f1", "{:g} Hz is too low to give a peak within the hour", f)
    warn(f >= 1, "f1 is 1 Hz or more, so ASCE 7 takes the building as rigid and needs no Gf")
    level = np.maximum(0.6 * h / _FOOT, least) / 33
    intensity, scale = c * level ** (-1 / 6), _FOOT * length * level**epsilon
    hourly = mean * level**alpha * positive("speed", speed)
    reduced = f * scale / hourly
    spectrum = 7.47 * reduced / (1 + 10.3 * reduced) ** (5 / 3)
    sizes = _size(4.6 * h * f / hourly) * _size(4.6 * b * f / hourly)
    along = 0.53 + 0.47 * _size(15.4 * positive("depth", depth) * f / hourly)
    background = (1 + 0.63 * ((b + h) / scale) ** 0.63) ** -0.5
    resonance = np.sqrt(spectrum * sizes * along / building_damping(damping))
    root = np.sqrt(2 * np.log(3600 * f))
    peaks = np.hypot(3.4 * background, (root + 0.577 / root) * resonance)
    on_mean = 1 + 1.7 * intensity * peaks
    factor = 0.925 * on_mean / (1 + 1.7 * 3.4 * intensity)
    peak = peaks / np.hypot(background, resonance)
    return GustFactor(factor, on_mean, hourly, intensity, scale, background, resonance, peak)
