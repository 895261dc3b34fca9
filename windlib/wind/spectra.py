"""Spectra of the along-wind speed: one-sided, per Hz, of unit variance.

A spectrum is any function ``(frequency, z, speed, speed10)`` of arrays that broadcast: frequency
in Hz, height in m, and the mean speeds at that height and at 10 m in m/s.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windlib._checks import Array, positive

Spectrum = Callable[[Array, Array, Array, Array], Array]


def length_scale(z: Array) -> Array:
    """Integral length scale in m at height ``z`` m (Wang eq 12)."""
    return 100 * np.sqrt(z / 30)


def baskin_constants(v10: Array | float) -> tuple[Array, Array]:
    """The decay α and the frequency β of Li eq 4, in rad/s, for a speed at 10 m in m/s."""
    speed = positive("v10", v10)
    return 4.8067e-4 * speed, 3.9925e-3 * speed


@dataclass(frozen=True)
class VonKarmanSpectrum:
    """Wang eq 10. ``lu`` is the length scale in m; by default it follows eq 12."""

    lu: float | None = None

    def __post_init__(self) -> None:
        if self.lu is not None:
            positive("lu", self.lu)

    def __call__(self, frequency: Array, z: Array, speed: Array, speed10: Array) -> Array:
        time = (length_scale(z) if self.lu is None else self.lu) / speed
        return 4 * time / (1 + 70.8 * (frequency * time) ** 2) ** (5 / 6)


@dataclass(frozen=True)
class DavenportSpectrum:
    """Wang eq 9, the spectrum of GB 50009. It is the same at every height."""

    def __call__(self, frequency: Array, z: Array, speed: Array, speed10: Array) -> Array:
        time = 1200 / speed10
        x = frequency * time
        return 2 / 3 * time * x / (1 + x**2) ** (4 / 3)


@dataclass(frozen=True)
class BaskinSpectrum:
    """Li eq 4, turned from two-sided per rad/s to one-sided per Hz.

    It lies far below the other two at building frequencies: do not use it for comfort checks.
    """

    def __call__(self, frequency: Array, z: Array, speed: Array, speed10: Array) -> Array:
        a, b = baskin_constants(speed10)
        square = (2 * np.pi * frequency) ** 2
        return 8 * a * square / ((square - a**2 - b**2) ** 2 + 4 * a**2 * square)
