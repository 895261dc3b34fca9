"""Spectral moments of a storey model in closed form (Li eqs 8 to 29), and by summing."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windlib._checks import Array, InputError, choose, finite, modal_damping, positive, warn
from windlib.structure.storeys import StoreyModel
from windlib.wind.rational import STEP, Density, RationalSpectrum, fit_spectrum
from windlib.wind.spectra import BaskinSpectrum, baskin_constants


@dataclass(frozen=True, eq=False)
class SpectralMoments:
    """mq = 2·∫₀^∞ ω^q·S(ω) dω, one value a floor, in m²/s^q.

    m0, m2 and m4 are the variances of the quantity, of its rate and of its acceleration.
    """

    m0: Array
    m1: Array
    m2: Array
    m4: Array


def baskin_moments(
    model: StoreyModel,
    load_covariance: ArrayLike,
    v10: float,
    damping: ArrayLike,
    quantity: str = "displacement",
    *,
    count: int | None = None,
) -> SpectralMoments:
    """The moments in closed form, of the ``"displacement"`` or of the storey ``"drift"``.

    ``load_covariance`` is that of the floor forces, in N²; ``v10`` is the mean speed at 10 m, in
    m/s. ``damping`` is one ratio between 0 and 1, or one a mode. ``count`` keeps only the lowest
    modes. The integrals are written so that nothing cancels when two poles meet.
    """
    p, weights = _poles(*_modal_problem(model, load_covariance, damping, quantity, count))
    alpha, beta = baskin_constants(v10)
    s = np.array([complex(alpha, beta), complex(alpha, -beta)])
    return SpectralMoments(*_summed(p, weights, _integrals(p, s * s / (2j * s.imag), s)))


def spectral_moments(
    model: StoreyModel,
    load_covariance: ArrayLike,
    density: Density,
    damping: ArrayLike,
    quantity: str = "displacement",
    *,
    count: int | None = None,
) -> SpectralMoments:
    """As :func:`baskin_moments`, for any ``density(f)``: one-sided, per Hz and of unit variance.

    The density is written as a sum of Li's terms. Pass the result of
    :func:`windlib.wind.fit_spectrum` to do that only once. A moment that may be off by 1e-4 gets
    a warning, and one that is off by 1e-2 is refused. The loads' coherence is the same at every
    frequency, which overstates the resonant response.
    """
    p, weights = _poles(*_modal_problem(model, load_covariance, damping, quantity, count))
    fit = density if isinstance(density, RationalSpectrum) else fit_spectrum(density)
    moments = _summed(p, weights, _integrals(p, fit.g, fit.s))
    # No moment's relative error exceeds the density's, since the transfer function is positive.
    beyond = min(int(fit.frequency.searchsorted(abs(p[-1]) / np.pi)), fit.frequency.size - 1)
    error = fit.error + fit.tail_error[beyond]
    if not error < 1e-4:
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = np.abs(_summed(p, weights, _misfit(p, fit)) / moments)
        error = 2 * np.nan_to_num(shares, nan=0).max()  # twice, as it is itself an estimate
    problem = "a sum of smooth terms cannot follow it, as at a narrow peak or a sharp edge"
    if error > 1e-2:
        raise InputError("density", f"{problem}; a moment would be off by {min(error / 2, 9):.1%}")
    warn(error > 1e-4, f"a moment may be off by {error:.1e} of itself: the density's fit is poor")
    return SpectralMoments(*moments)


def _poles(omega: Array, zeta: Array, rows: Array, modal: Array) -> tuple[np.ndarray, np.ndarray]:
    """One pole of each conjugate pair, and its weight at each floor, doubled for the other."""
    damped = omega * np.sqrt(1 - zeta**2)
    p = zeta * omega - 1j * damped  # its residue is a = 1/(2i·ωd)
    # The sum over a pair, Σ a/(pk + p), is the mode's transfer function at pk.
    coupling = modal / ((p[:, None] + p) * (p[:, None] + p.conj()))
    return p, rows * (-2j * p / damped) * (rows @ coupling.T)


def _integrals(p: np.ndarray, g: np.ndarray, s: np.ndarray) -> np.ndarray:
    """2/π·Σ g·Iq for q = 0, 1 and 2, at each pole p."""
    inverse = 1 / (p + s[:, None])
    if np.iscomplexobj(s):  # it may meet a pole of the structure
        w = (p - s[:, None]) * inverse
        w[np.abs(w) < 1e-9] = 1e-9  # artanh(w)/w is 1 there, to round-off
        slope = 2 * np.arctanh(w) / w * inverse
    else:
        slope = (np.log(p) - np.log(s)[:, None]) / (p - s[:, None])
    return np.array([(g / s) @ inverse / p, 2 / np.pi * g @ (slope * inverse), g @ inverse])


def _misfit(p: np.ndarray, fit: RationalSpectrum) -> np.ndarray:
    """The same three integrals of the fit's residual, by quadrature."""
    omega = 2 * np.pi * fit.frequency
    powers = omega ** np.arange(3)[:, None] * (fit.frequency * fit.residual * STEP)
    return np.column_stack([powers @ (1 / (omega**2 + pole**2)) for pole in p])


def _summed(p: np.ndarray, weights: np.ndarray, integrals: np.ndarray) -> Array:
    """m0, m1, m2 and m4. The rate has residues −p·a, so its m2 has each weight times −p²."""
    return (np.vstack([integrals, -p * p * integrals[2]]) @ weights.T).real


def pseudo_excitation_spectrum(
    model: StoreyModel,
    load_covariance: ArrayLike,
    v10: float,
    damping: ArrayLike,
    omega: ArrayLike,
    quantity: str = "displacement",
) -> Array:
    """The two-sided response spectrum at ``omega`` rad/s, in m²·s: (frequency, floor).

    The covariance is split into independent load patterns. Each acts as a harmonic load of
    amplitude √S(ω), and the squared amplitudes of the responses add up.
    """
    natural, zeta, rows, modal = _modal_problem(model, load_covariance, damping, quantity, None)
    w, speed = finite("omega", omega).reshape(-1, 1), positive("v10", v10)
    values, vectors = np.linalg.eigh(modal)
    density = BaskinSpectrum()(w / (2 * np.pi), speed, speed, speed) / (4 * np.pi)
    transfer = np.sqrt(density) / (natural**2 - w**2 + 2j * zeta * natural * w)
    spectrum = np.zeros((w.size, len(rows)))
    for pattern in (vectors * np.sqrt(np.maximum(values, 0))).T:
        response = transfer @ (rows * pattern).T
        spectrum += response.real**2 + response.imag**2
    return spectrum


def pseudo_excitation_moments(
    model: StoreyModel,
    load_covariance: ArrayLike,
    v10: float,
    damping: ArrayLike,
    quantity: str = "displacement",
    *,
    upper: float = 100.0,
    step: float = 0.01,
) -> SpectralMoments:
    """The moments by the trapezoid rule, from 0 to ``upper`` in steps of ``step`` rad/s."""
    intervals = max(1, round(float(positive("upper", upper) / positive("step", step))))
    omega = np.linspace(0, upper, intervals + 1)
    spectrum = pseudo_excitation_spectrum(model, load_covariance, v10, damping, omega, quantity)
    return SpectralMoments(
        *(2 * scipy.integrate.trapezoid(omega**q * spectrum.T, dx=omega[1]) for q in (0, 1, 2, 4))
    )


def _modal_problem(
    model: StoreyModel,
    load_covariance: ArrayLike,
    damping: ArrayLike,
    quantity: str,
    count: int | None,
) -> tuple[Array, Array, Array, Array]:
    """Circular frequencies, damping ratios, the quantity's modal values, the modal covariance."""
    is_drift = choose("quantity", quantity, {"displacement": False, "drift": True})
    covariance, n = finite("load_covariance", load_covariance, "entry"), len(model)
    if covariance.shape != (n, n):
        problem = f"must have shape ({n}, {n}), one row a floor, not {covariance.shape}"
        raise InputError("load_covariance", problem)
    slack = 1e-9 * np.abs(covariance).max()
    if (covariance - covariance.T).max() > slack:
        raise InputError("load_covariance", "is not symmetric")
    shifted = covariance.copy()
    shifted.flat[:: n + 1] += slack
    if slack and (floor := scipy.linalg.lapack.dpotrf(shifted)[1]):
        raise InputError("load_covariance", "is not positive semi-definite", floor - 1, "floor")
    modes = model.modes(count)
    shapes = modes.shapes
    rows = np.diff(shapes, axis=0, prepend=0) if is_drift else shapes
    zeta = modal_damping(damping, modes.frequencies.size)
    return 2 * np.pi * modes.frequencies, zeta, rows, shapes.T @ covariance @ shapes
