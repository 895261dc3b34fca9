"""Models of the co-coherence between two points.

A model is any function ``(frequency, dx, dz, speed)`` of arrays that broadcast: frequency in Hz,
the distances across the wind and in height in m, and the mean of the two mean speeds in m/s.

The XNJD models describe the vertical direction only. Across the width they take Davenport's
factor exp(−cx·f·dx/U), which is our choice and not the paper's.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from windlib._checks import Array, InputError, finite, non_negative, positive

Coherence = Callable[[Array, Array, Array, Array], Array]


def _check(model: object, check: Callable[[str, float], Array], *names: str) -> None:
    for name in names:
        check(name, getattr(model, name))


def _across(cx: float, frequency: Array, dx: Array, speed: Array) -> Array:
    return np.exp(-frequency * (cx * np.abs(dx) / speed))


def modified_distance(frequency: Array, dz: Array, speed: Array, lu: float) -> Array:
    """f′·Δz/U, with the modified frequency of XNJD eqs 5 and 9 and L = 1.34·Lu."""
    return np.hypot(frequency / speed, 1 / (2 * np.pi * 1.34 * lu)) * np.abs(dz)


@dataclass(frozen=True)
class DavenportCoherence:
    """Wang eq 14, with both constants squared under the root. For dx = 0 it is XNJD eq 2."""

    cx: float = 8.0
    cz: float = 7.0

    def __post_init__(self) -> None:
        _check(self, non_negative, "cx", "cz")

    def __call__(self, frequency: Array, dx: Array, dz: Array, speed: Array) -> Array:
        lag = np.sqrt((self.cx * dx) ** 2 + (self.cz * dz) ** 2) / speed
        return np.exp(frequency * -lag)


@dataclass(frozen=True)
class ShiotaniCoherence:
    """Wang eq 13, with lengths in m. It does not depend on frequency."""

    lx: float = 50.0
    lz: float = 60.0

    def __post_init__(self) -> None:
        _check(self, positive, "lx", "lz")

    def __call__(self, frequency: Array, dx: Array, dz: Array, speed: Array) -> Array:
        return np.exp(-np.hypot(dx / self.lx, dz / self.lz)) * np.ones(np.shape(frequency))


@dataclass(frozen=True)
class KrenkCoherence:
    """XNJD eq 3 with κr = c·f′·Δz/U, for a length scale ``lu`` in m.

    ``gamma=1/2`` is eq 4, and ``gamma=5/6`` is von Kármán turbulence.
    """

    lu: float
    c: float = 6.0
    gamma: float = 0.5
    cx: float = 8.0

    def __post_init__(self) -> None:
        _check(self, positive, "lu", "gamma")
        _check(self, non_negative, "c", "cx")

    def __call__(self, frequency: Array, dx: Array, dz: Array, speed: Array) -> Array:
        y, g = self.c * modified_distance(frequency, dz, speed, self.lu), self.gamma
        if g == 0.5:
            vertical = (1 - y / 2) * np.exp(-y)
        else:
            r = np.where(y > 0, y, 1.0)
            bessel = scipy.special.kv(g, r) - r / 2 * scipy.special.kv(1 - g, r)
            vertical = np.where(y > 0, 2 / scipy.special.gamma(g) * (r / 2) ** g * bessel, 1.0)
        return vertical * _across(self.cx, frequency, dx, speed)


@dataclass(frozen=True)
class ScaledCoherence:
    """XNJD eq 6: δ·exp(−c·f·Δz/U) between different levels, and 1 for a level with itself."""

    delta: float
    c: float
    cx: float = 8.0

    def __post_init__(self) -> None:
        _check(self, non_negative, "delta", "c", "cx")
        if self.delta > 1:
            raise InputError("delta", f"must lie from 0 to 1, not {self.delta:g}")

    def __call__(self, frequency: Array, dx: Array, dz: Array, speed: Array) -> Array:
        vertical = np.exp(-frequency * (self.c * np.abs(dz) / speed))
        return np.where(dz == 0, 1, self.delta) * vertical * _across(self.cx, frequency, dx, speed)


@dataclass(frozen=True)
class LoadCoherence:
    """XNJD eqs 7 to 10, for storey loads on a building ``height`` by ``width`` m.

    ``alpha`` is the profile exponent and ``lu`` the length scale in m. ``coefficients`` are those
    of c(s), highest power first. Eq 10 peaks at s = 0.2067 and later turns negative, so **c is
    held at its peak beyond it. That is our extension**; ``hold_peak=False`` gives eq 10 as printed.
    """

    lu: float
    height: float
    width: float
    alpha: float
    eta: float = 1 / 3
    coefficients: tuple[float, float, float] = (-66.26, 27.39, 2.354)
    hold_peak: bool = True
    cx: float = 8.0

    def __post_init__(self) -> None:
        _check(self, positive, "lu", "height", "width")
        _check(self, non_negative, "alpha", "cx")
        _check(self, finite, "eta", "coefficients")

    @property
    def peak(self) -> float:
        """The s at which c(s) is largest; infinite if the parabola has no maximum."""
        a, b, _ = self.coefficients
        return -b / (2 * a) if a < 0 < b else np.inf

    def separation(self, dz: Array) -> Array:
        """s of eq 8, for a distance ``dz`` in m."""
        return np.abs(dz) / self.height * (self.width / self.height) ** (self.alpha / 2)

    def decay(self, s: Array) -> Array:
        """c(s) of eq 10."""
        return np.polyval(self.coefficients, np.minimum(s, self.peak) if self.hold_peak else s)

    def __call__(self, frequency: Array, dx: Array, dz: Array, speed: Array) -> Array:
        y = self.decay(self.separation(dz)) * modified_distance(frequency, dz, speed, self.lu)
        return (1 - self.eta * y) * np.exp(-y) * _across(self.cx, frequency, dx, speed)


@dataclass(frozen=True)
class SeparableCoherence:
    """One model across the width times another in height, as GB 50009 combines Shiotani's."""

    across: Coherence
    vertical: Coherence

    def __call__(self, frequency: Array, dx: Array, dz: Array, speed: Array) -> Array:
        zero = np.zeros(())
        return self.across(frequency, dx, zero, speed) * self.vertical(frequency, zero, dz, speed)
