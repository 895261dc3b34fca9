"""Spectral moments of a storey model in closed form (Li eqs 8 to 29), and by summing."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windlib._checks import Array, choose, finite, modal_damping, positive, warn
from windlib.response.pole_sums import (
    POOR_FIT,
    SpectralMoments,
    covariance_matrix,
    fit_error,
    integrals,
    summed,
)
from windlib.structure.storeys import StoreyModel
from windlib.wind.rational import Density, RationalSpectrum, fit_spectrum
from windlib.wind.spectra import BaskinSpectrum, baskin_constants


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
    modes. Nothing cancels when a pole of the structure meets one of the spectrum.
    """
    p, weights = _poles(*_modal_problem(model, load_covariance, damping, quantity, count))
    alpha, beta = baskin_constants(v10)
    s = np.array([complex(alpha, beta), complex(alpha, -beta)])
    moments = summed(p, weights, integrals(p, s * s / (2j * s.imag), s))
    return SpectralMoments(*np.maximum(moments, 0))  # rounding may put a zero below zero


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
    a warning, and one that is off by 1e-2 is refused, so smooth a measured spectrum first. The
    loads' coherence is the same at every frequency, whereas the wind's falls with frequency.
    """
    p, weights = _poles(*_modal_problem(model, load_covariance, damping, quantity, count))
    fit = density if isinstance(density, RationalSpectrum) else fit_spectrum(density)
    moments = summed(p, weights, integrals(p, fit.g, fit.s))
    error = fit_error(p, weights, fit, moments)
    warn(error > 1e-4, POOR_FIT.format(error))
    return SpectralMoments(*np.maximum(moments, 0))


def _poles(omega: Array, zeta: Array, rows: Array, modal: Array) -> tuple[np.ndarray, np.ndarray]:
    """One pole of each conjugate pair, and its weight at each floor, doubled for the other."""
    damped = omega * np.sqrt(1 - zeta**2)
    p = zeta * omega - 1j * damped  # its residue is a = 1/(2i·ωd)
    # The sum over a pair, Σ a/(pk + p), is the mode's transfer function at pk.
    coupling = modal / ((p[:, None] + p) * (p[:, None] + p.conj()))
    return p, rows * (-2j * p / damped) * (rows @ coupling.T)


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
    covariance = covariance_matrix(load_covariance, len(model), "floor")
    modes = model.modes(count)
    shapes = modes.shapes
    rows = np.diff(shapes, axis=0, prepend=0) if is_drift else shapes
    zeta = modal_damping(damping, modes.frequencies.size)
    return 2 * np.pi * modes.frequencies, zeta, rows, shapes.T @ covariance @ shapes
