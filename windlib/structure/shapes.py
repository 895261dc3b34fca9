"""First-mode shapes as functions of x = z/H, each equal to 1 at the roof."""

from collections.abc import Callable

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windlib._checks import Array, InputError, finite, non_negative, positive, refuse, warn

ModeShape = Callable[[Array], Array]

_TABLE_G03 = (0.0, 0.02, 0.08, 0.17, 0.27, 0.38, 0.45, 0.67, 0.74, 0.86, 1.00)


def relative_height(x: ArrayLike) -> Array:
    """``x`` as floats from 0 to 1."""
    values = non_negative("x", x, "level")
    refuse(values > 1 + 1e-9, "x", "is z/H and cannot exceed 1, not {:g}", values, "level")
    return values


def simplified_mode(x: ArrayLike, mode_exponent: ArrayLike) -> Array:
    """Wang eq 4: 1.5·x^β − 0.5·x³."""
    level = relative_height(x)
    return 1.5 * level ** positive("mode_exponent", mode_exponent) - 0.5 * level**3


def tangent_mode(x: ArrayLike) -> Array:
    """tan(π/4·x^0.7), from the commentary to GB 50009."""
    return np.tan(np.pi / 4 * relative_height(x) ** 0.7)


def table_mode(x: ArrayLike) -> Array:
    """Table G.0.3 of GB 50009, with straight lines between its ten levels."""
    return np.interp(relative_height(x), np.linspace(0, 1, 11), _TABLE_G03)


def exponent_from_stiffness(stiffness_ratio: ArrayLike) -> Array:
    """β from λ, where λ² = χGA·H²/EI (Wang eq 5). It holds for every λ ≥ 0."""
    return 1.29 + 0.4 * np.arctan(0.67 * non_negative("stiffness_ratio", stiffness_ratio) - 1.1)


def exponent_from_frequencies(f1: ArrayLike, f2: ArrayLike) -> Array:
    """β from the first two frequencies in one direction (Wang eq 6).

    As in the paper, a ratio f2/f1 from 2.8 to 3 counts as 3, and a lower one is refused. A ratio
    above a flexural beam's 6.267 gets a warning.
    """
    ratio = positive("f2", f2) / positive("f1", f1)
    problem = "f2/f1 is {:.4g}, but the beam model needs 2.8 or more; is f2 in the same direction?"
    refuse(ratio < 2.8 - 1e-12, "f2", problem, ratio)
    warn(ratio > 6.27, "f2/f1 is above 6.267, which no uniform beam reaches; eq 6 is extrapolated")
    return 15.15 * (np.maximum(ratio, 3.0) - 2.95) ** 0.015 - 13.508


def fit_mode_exponent(x: ArrayLike, shape: ArrayLike) -> float:
    """The β for which eq 4 is nearest, in least squares, to a shape that is 1 at the roof."""
    level, target = relative_height(x), finite("shape", shape, "level")
    if level.shape != target.shape or not ((level > 0) & (level < 1)).any():
        raise InputError("shape", "needs one value at each x, and a level below the roof")
    fit = scipy.optimize.minimize_scalar(
        lambda beta: np.sum((simplified_mode(level, beta) - target) ** 2),
        bounds=(0.05, 10),
        options={"xatol": 1e-10},
    )
    return float(fit.x)
