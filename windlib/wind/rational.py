"""Any smooth spectrum as a sum of Li's terms, g/(ω² + s²)."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from windlib._checks import Array, InputError, warn, whole

Density = Callable[[Array], Array]

# The ranges are this wide because an f^(−5/3) tail gives the variance of acceleration so slowly.
_BAND = (1e-3, 1e5)  # Hz: the fit is closest here
_POLES = (1e-6, 1e10)  # Hz
_CHECKED = np.geomspace(1e-9, 1e14, 24_000)  # Hz, 0.2 % apart
_INSIDE = slice(*np.searchsorted(_CHECKED, _BAND))
STEP = float(np.log(_CHECKED[1] / _CHECKED[0]))
"""Of the checked frequencies, in ln f."""


@dataclass(frozen=True, eq=False)
class RationalSpectrum:
    """S(ω) = Σ g/(ω² + s²)/π, two-sided, as in Li eq 5. Make one with :func:`fit_spectrum`.

    Called with frequencies in Hz, it gives the one-sided density per Hz.
    """

    g: Array
    s: Array
    """rad/s."""
    error: float
    """The largest relative error from 1e-3 to 1e5 Hz."""
    frequency: Array = field(repr=False)
    """Hz: where the fit was checked, from 1e-9 to 1e14."""
    residual: Array = field(repr=False)
    """The fit less the density, there."""
    tail_error: Array = field(repr=False)
    """The error in the variance beyond the band, over the variance above each ``frequency``."""

    def __call__(self, frequency: ArrayLike) -> Array:
        return _terms(np.asarray(frequency, float), self.s) @ self.g


def _terms(frequency: Array, s: Array) -> Array:
    return 4 / ((2 * np.pi * frequency[..., None]) ** 2 + s**2)


def fit_spectrum(density: Density, terms: int | None = None) -> RationalSpectrum:
    """Fit a ``density(f)`` that is one-sided, per Hz and of unit variance, and takes arrays.

    The poles s are real and evenly spaced in ln s, and least squares of the relative error gives
    the g. By default 72 terms are tried, then 108 and 162, until the error is below 3e-5. Such
    poles cannot follow a narrow peak or a sharp edge; ``error`` then says so.
    """
    f = _CHECKED
    with np.errstate(over="ignore", under="ignore"):
        values = np.asarray(density(f.copy()), float)
    if values.shape != f.shape:
        raise InputError("density", "must give one value for each frequency of an array")
    if not (usable := np.isfinite(values) & (values >= 0)).all():
        raise InputError("density", f"is negative or not finite at {f[usable.argmin()]:g} Hz")
    above = np.cumsum((f * values)[::-1])[::-1] * STEP
    if not 0 < above[0] < np.inf:
        raise InputError("density", "has no variance, or only in a peak too narrow to be seen")
    problem = f"the density's variance is {above[0]:.4g}, not 1: it is scaled, or has a peak"
    warn(abs(above[0] - 1) > 1e-3, f"{problem} too narrow to be seen")

    # Where the density all but vanishes, a relative error would spoil the fit elsewhere.
    peak = np.argmax(f * values)
    ratio = f / f[peak]
    scale = np.maximum(values, 1e-3 * values[peak] * ratio / (1 + ratio**3))
    scale *= 1 + _BAND[0] / f + (f / _BAND[1]) ** 0.6  # far out, an error weighs little
    fits = []
    for count in (72, 108, 162) if terms is None else (whole("terms", terms, 1, 300),):
        s = 2 * np.pi * np.geomspace(*_POLES, count)
        some = slice(None, None, 4000 // count)
        design = _terms(f[some], s) / scale[some, None]
        norms = np.linalg.norm(design, axis=0)
        g = np.linalg.lstsq(design / norms, (values / scale)[some], rcond=1e-13)[0] / norms
        residual = np.concatenate([_terms(part, s) @ g for part in np.split(f, 48)]) - values
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            error = np.nan_to_num(np.abs(residual / values)[_INSIDE], nan=0, posinf=np.inf).max()
            outside = np.abs(f * residual) * STEP
            tail = outside[_INSIDE.stop :].sum() / above + outside[: _INSIDE.start].sum() / above[0]
        fits.append(RationalSpectrum(g, s, float(error), f, residual, tail))
        if error < 3e-5:
            return fits[-1]
    return min(fits, key=lambda fit: np.abs(fit.residual / scale)[_INSIDE].mean())
