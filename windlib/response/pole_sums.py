"""Li's closed form (eqs 23 to 29): spectral moments as sums over a structure's poles.

A response's spectrum is S(ω)·Σ w/(ω² + p²). Here ``p`` holds one pole of each conjugate pair, and
``weights`` (response, pole) holds the w, doubled where the pole stands for a pair.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windlib._checks import Array, InputError, finite
from windlib.wind.rational import STEP, RationalSpectrum

POOR_FIT = "a moment may be off by {:.1e} of itself: the density's fit is poor"
_SLOW = 0.06  # rad/s: a slower pole feels the density below the band where the fit is closest
_ROUNDING = 5e-6  # the largest relative error of a number with six significant digits


class Sparse(Protocol):
    """Any of SciPy's sparse matrices and arrays."""

    def toarray(self) -> np.ndarray: ...


Matrix = ArrayLike | Sparse


@dataclass(frozen=True, eq=False)
class SpectralMoments:
    """mq = 2·∫₀^∞ ω^q·S(ω) dω, one value a floor or degree of freedom, in m²/s^q.

    m0, m2 and m4 are the variances of the quantity, of its rate and of its acceleration.
    """

    m0: Array
    m1: Array
    m2: Array
    m4: Array


def integrals(p: np.ndarray, g: np.ndarray, s: np.ndarray) -> np.ndarray:
    """2/π·Σ g·Iq for q = 0, 1 and 2, at each pole p."""
    inverse, gap = 1 / (p + s[:, None]), p - s[:, None]
    rise, w = np.log(p) - np.log(s)[:, None], gap * inverse
    if np.count_nonzero(near := np.abs(w) < 1e-3):  # a pole meets one of the spectrum's
        rise[near], gap[near] = 2 * inverse[near] * (1 + w[near] ** 2 / 3), 1  # the slope's series
    return np.array([(g / s) @ inverse / p, 2 / np.pi * g @ (rise / gap * inverse), g @ inverse])


def by_order(p: np.ndarray, three: np.ndarray) -> np.ndarray:
    """What a weight adds to m0, m1, m2 and m4. The rate's m2 has each weight times −p²."""
    return np.vstack([three, -p * p * three[2]])


def summed(p: np.ndarray, weights: np.ndarray, three: np.ndarray) -> Array:
    """m0, m1, m2 and m4, from the ``three`` integrals."""
    return (by_order(p, three) @ weights.T).real


def fit_error(p: np.ndarray, weights: np.ndarray, fit: RationalSpectrum, moments: Array) -> float:
    """How far the ``fit`` may put the ``moments`` off, relative to each. Above 1e-2 is refused."""
    # No moment's relative error exceeds the density's, since the transfer function is positive.
    sizes = np.abs(p)
    beyond = min(int(fit.frequency.searchsorted(sizes.max() / np.pi)), fit.frequency.size - 1)
    error = fit.error + fit.tail_error[beyond]
    if not error < 1e-4 or sizes.min() < _SLOW:
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = np.abs(summed(p, weights, _misfit(p, fit)) / moments)
        error = 2 * np.nan_to_num(shares, nan=0).max()  # twice, as it is itself an estimate
    if error > 1e-2:
        problem = (
            "a sum of smooth terms cannot follow it, as at a narrow peak, a sharp edge "
            "or the scatter of a measured spectrum that was not smoothed"
        )
        raise InputError("density", f"{problem}; a moment would be off by {min(error / 2, 9):.1%}")
    return float(error)


def _misfit(p: np.ndarray, fit: RationalSpectrum) -> np.ndarray:
    """The same three integrals of the fit's residual, by quadrature."""
    omega = 2 * np.pi * fit.frequency
    powers = omega ** np.arange(3)[:, None] * (fit.frequency * fit.residual * STEP)
    return np.column_stack([powers @ (1 / (omega**2 + pole**2)) for pole in p])


def square_matrix(name: str, values: Matrix, size: int | None, item: str) -> Array:
    """``values`` as a real, finite matrix with one row an ``item``: ``size`` of them, if given."""
    if hasattr(values, "toarray"):
        values = values.toarray()
    if isinstance(values, np.ndarray) and np.iscomplexobj(values):
        raise InputError(name, "must be real")
    matrix = finite(name, values, "entry")
    size = size or max(len(np.atleast_1d(matrix)), 1)
    if matrix.shape != (size, size):
        problem = f"must have shape ({size}, {size}), one row a {item}, not {matrix.shape}"
        raise InputError(name, problem)
    return matrix


def covariance_matrix(values: Matrix, size: int, item: str) -> Array:
    """The loads' covariance: symmetric and positive semi-definite, but for rounding to 6 digits."""
    covariance = square_matrix("load_covariance", values, size, item)
    slack = 1e-9 * np.abs(covariance).max()
    shifted = covariance.copy()
    shifted.flat[:: size + 1] += slack
    is_symmetric = (covariance - covariance.T).max() <= slack
    if not slack or (is_symmetric and not scipy.linalg.lapack.dpotrf(shifted)[1]):
        return covariance

    sigma = np.sqrt(np.abs(covariance.diagonal()) + slack)
    scale = np.outer(sigma, sigma)  # so that a large load cannot hide the fault of a small one
    if (covariance - covariance.T > slack + 2 * _ROUNDING * scale).any():
        raise InputError("load_covariance", "is not symmetric")
    rounding = np.diag(_ROUNDING * np.abs(shifted / scale).sum(axis=1))  # Gershgorin's bound
    if row := scipy.linalg.lapack.dpotrf(shifted / scale + rounding)[1]:
        problem = "is not positive semi-definite; if it was rounded, keep six digits or more"
        raise InputError("load_covariance", problem, row - 1, item)
    return (covariance + covariance.T) / 2
