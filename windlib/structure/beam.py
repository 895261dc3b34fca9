"""The uniform bending-shear cantilever without rotary inertia (Wang eqs 1 to 3).

Its one parameter is ``stiffness_ratio``, λ, with λ² = χGA·H²/EI: small in shear, large in bending.
"""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windlib._checks import Array, InputError, positive, whole
from windlib.structure.shapes import relative_height


def _wavenumbers(stiffness_ratio: float, number: int) -> tuple[float, float]:
    """k1·H and k2·H of one mode. The frequency equation changes sign at each multiple of π."""
    lam = float(positive("stiffness_ratio", stiffness_ratio))

    def second(k1: float) -> float:
        return k1 / np.hypot(1, k1 / lam)

    def equation(k1: float) -> float:
        k2 = second(k1)
        p, sech = k1 * k2 / lam**2, 2 * np.exp(-k2) / (1 + np.exp(-2 * k2))
        return 2 * sech + (2 + p**2) * np.cos(k1) - p * np.sin(k1) * np.tanh(k2)

    k1 = scipy.optimize.brentq(equation, (number - 1) * np.pi, number * np.pi, xtol=1e-14)
    return k1, second(k1)


def beam_frequencies(stiffness_ratio: float, count: int = 2) -> Array:
    """The first ``count`` values of Ω, where Ω² = m·ω²·H⁴/EI."""
    numbers = range(1, whole("count", count, 1) + 1)
    return np.array([np.prod(_wavenumbers(stiffness_ratio, number)) for number in numbers])


def beam_mode(x: ArrayLike, stiffness_ratio: float) -> Array:
    """The exact first mode (Wang eq 3) at x = z/H, scaled to 1 at the roof."""
    k1, k2 = _wavenumbers(stiffness_ratio, 1)
    r = k2 / k1
    weight = (np.sin(k1) + r * np.sinh(k2)) / (np.cos(k1) + np.cosh(k2) / r**2)

    def shape(t: Array | float) -> Array:
        return np.sin(k1 * t) - r**3 * np.sinh(k2 * t) - weight * (np.cos(k1 * t) - np.cosh(k2 * t))

    return shape(relative_height(x)) / shape(1.0)


def stiffness_from_frequencies(f1: float, f2: float) -> float:
    """The λ of the beam whose first two frequencies are in the ratio f2/f1 (3 to 6.267)."""
    ratio = float(positive("f2", f2) / positive("f1", f1))

    def excess(log_lambda: float) -> float:
        first, second = beam_frequencies(np.exp(log_lambda))
        return second / first - ratio

    if not excess(-5) < 0 < excess(12):
        raise InputError("f2", f"a uniform beam has f2/f1 between 3 and 6.267, not {ratio:.4g}")
    return float(np.exp(scipy.optimize.brentq(excess, -5, 12)))
