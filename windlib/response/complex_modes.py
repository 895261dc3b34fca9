"""Spectral moments of any stable linear structure, by complex modes (Li eqs 11 to 29)."""

from dataclasses import dataclass

import numpy as np
import scipy

from windlib._checks import Array, InputError, warn
from windlib.response.pole_sums import (
    POOR_FIT,
    Matrix,
    SpectralMoments,
    by_order,
    covariance_matrix,
    fit_error,
    integrals,
    square_matrix,
)
from windlib.wind.rational import Density, RationalSpectrum, fit_spectrum

_ITEM = "degree of freedom"
_ROUND_OFF = 1e-15
_NUDGE = 1e-3  # of the mass, in units of the least damping ratio
_UNPARTED = "gives poles that meet and cannot be parted"


@dataclass(frozen=True, eq=False)
class _Sum:
    """Poles and weights, the moments that they give, and each row's relative round-off."""

    p: np.ndarray
    weights: np.ndarray
    moments: Array
    error: Array


def matrix_moments(
    mass: Matrix,
    damping: Matrix,
    stiffness: Matrix,
    load_covariance: Matrix,
    density: Density,
) -> SpectralMoments:
    """As :func:`spectral_moments`, for M·ü + C·u̇ + K·u = F: one value a degree of freedom.

    The matrices are in kg, N·s/m, N/m and N². Sparse ones are made dense. ``mass`` must be
    symmetric and positive definite: condense out what has no mass. ``damping`` need not be
    classical, nor it and ``stiffness`` symmetric, and poles may be real or repeated. A structure
    that is unstable, or has a mode without damping, is refused. For a drift or a damper's stroke,
    write the matrices with that as a coordinate. For a sweep, pass the result of
    :func:`windlib.wind.fit_spectrum`. A moment that may be off by 1e-4 gets a warning, which says
    by how much. A nearly singular mass is named, and is refused if it hides the slow modes. Where
    three or more lightly damped poles share one vector, expect a warning or a refusal.
    """
    to_unit_mass = _inverse_root(mass)
    n = len(to_unit_mass)
    c, k = (square_matrix(*m, n, _ITEM) for m in (("damping", damping), ("stiffness", stiffness)))
    covariance = covariance_matrix(load_covariance, n, _ITEM)
    spread = _condition(k)
    noise = _ROUND_OFF * np.diag(covariance.diagonal())
    k, c, covariance, noise = (to_unit_mass @ m @ to_unit_mass.T for m in (k, c, covariance, noise))
    fit = density if isinstance(density, RationalSpectrum) else fit_spectrum(density)

    def with_mass(change: Array | None, load: Array = covariance) -> _Sum:
        inverse = np.eye(n) if change is None else np.linalg.inv(np.eye(n) + change)
        p, vectors = _modes(inverse @ k, inverse @ c, spread)
        return _sum(p, vectors, inverse, to_unit_mass.T @ vectors[:n], load, fit)

    result = with_mass(None)
    decay, speed = result.p.real, np.abs(result.p)
    by_load = 0.0
    if noise.trace() > 1e-10 * abs(covariance.trace()):  # the mass magnifies the load's last digit
        by_load = _share(with_mass(None, noise).moments, result.moments).max()
    round_off = _round_off(result.p, k, spread, by_load)
    if result.error.max() > 1e-7:
        # Poles that meet share a vector, and their weights cancel. The moments are still smooth in
        # the mass, so we take the mean for two masses that part the poles, one on either side.
        pattern = np.random.default_rng(0).normal(size=(n, n))  # any without structure will do
        pattern += pattern.T
        pattern *= _NUDGE * (decay / speed).min() / np.linalg.norm(pattern, 2)
        try:
            result = _better(result, *(with_mass(step * pattern) for step in (1, -1, 2, -2)))
        except InputError:  # a changed structure may be unstable, though the user's is not
            if result.error.max() > 1e-4:
                raise InputError("stiffness", _UNPARTED) from None

    problem = f"round-off may put a moment off by {min(result.error.max(), 1):.2%}"
    doubtful = result.error > max(1e-4, round_off)
    warn(doubtful, f"{problem}: it is tiny beside others, or poles meet", "row")
    sound = result.error < 1e-4
    if sound.any():
        try:
            error = fit_error(result.p, result.weights[sound], fit, result.moments[:, sound])
        except InputError:
            if fit.error < 1e-4 and _is_light(k, spread):  # its poles lie far above the fit's band
                raise _light_mass(k) from None
            raise
        warn(error > 1e-4, POOR_FIT.format(error))
    return SpectralMoments(*np.maximum(result.moments, 0))


def _inverse_root(mass: Matrix) -> Array:
    """L⁻¹, where M = L·Lᵀ."""
    matrix = square_matrix("mass", mass, None, _ITEM)
    if (matrix - matrix.T).max() > 1e-9 * np.abs(matrix).max():
        raise InputError("mass", "is not symmetric")
    root, row = scipy.linalg.lapack.dpotrf(matrix, lower=True)
    if row:
        problem = "is not positive definite; condense out what has no mass"
        raise InputError("mass", problem, row - 1, _ITEM)
    return scipy.linalg.lapack.dtrtri(root, lower=True)[0]


def _condition(stiffness: Array) -> float:
    """The condition number of the stiffness, whatever the units of its rows."""
    size = np.sqrt(np.abs(stiffness.diagonal()))
    size[size == 0] = 1
    scaled = stiffness / size / size[:, None]
    factors, _, zero_pivot = scipy.linalg.lapack.dgetrf(scaled)
    norm = np.abs(scaled).sum(axis=0).max()
    reciprocal = 0 if zero_pivot else scipy.linalg.lapack.dgecon(factors, norm)[0]
    if reciprocal < _ROUND_OFF:
        raise InputError("stiffness", "is singular: the structure is unstable, being free to drift")
    return 1 / reciprocal


def _is_light(k: Array, spread: float) -> bool:
    """Whether the stiffness over the mass, ``k``, is far worse conditioned than the stiffness."""
    return bool(np.linalg.cond(k) > min(1e3 * spread, 1 / _ROUND_OFF))


def _light_mass(k: Array, effect: str = "") -> InputError:
    problem = f"is nearly singular{effect}; condense out what has almost no mass, or give it more"
    return InputError("mass", problem, int(np.abs(k.diagonal()).argmax()), _ITEM)


def _round_off(p: np.ndarray, k: Array, spread: float, by_load: float) -> float:
    """How far the range of the problem may put any moment off. Warn of the cause."""
    span = np.abs(p).max() / p.real.min()
    bound = max(_ROUND_OFF * spread, _ROUND_OFF * span, by_load)
    if bound > 1e-4:
        effect = f", so round-off may put a moment off by {min(bound, 1):.2%}"
        name = "stiffness" if spread > span else "damping"
        cause = InputError(name, f"spans too many orders of magnitude{effect}")
        if bound == by_load or _is_light(k, spread):
            cause = _light_mass(k, effect)
        warn(True, str(cause))
    return float(bound)


def _modes(k: Array, c: Array, spread: float) -> tuple[np.ndarray, np.ndarray]:
    """The p and the vectors of Li eq 13, for unit masses. Each mode must die away as exp(−p·t)."""
    n = len(k)
    state = np.zeros((2 * n, 2 * n))
    state[:n, n:], state[n:, :n], state[n:, n:] = -np.eye(n), k, c
    p, vectors = np.linalg.eig(state)
    p = p.astype(complex)
    margin = p.real - 1e-9 * np.abs(p) - _ROUND_OFF * np.abs(p).max()
    if margin.min() > 0:
        return p, vectors
    # A light mass makes fast poles. They may seem undamped, or their round-off may hide slow ones.
    too_fast = max(np.abs(p[margin <= 0]).min() / 1e5, np.abs(p).max() / 1e11) > np.abs(p).min()
    if too_fast and _is_light(k, spread):
        raise _light_mass(k)
    pole = p[margin.argmin()]
    mode = f"the mode at {abs(pole) / (2 * np.pi):.4g} Hz"
    if pole.real > -1e-7 * abs(pole) - _ROUND_OFF * np.abs(p).max():
        raise InputError("damping", f"leaves {mode} undamped, so its response has no bound")
    if pole.imag == 0 and np.linalg.eigvalsh(k + k.T)[0] < 0:
        raise InputError("stiffness", "makes the structure unstable: it buckles")
    name = "damping" if np.linalg.eigvalsh(c + c.T)[0] < -1e-9 * np.abs(c).max() else "stiffness"
    problem = f"{mode} grows, with a damping ratio of {pole.real / abs(pole):.3g}"
    raise InputError(name, f"makes the structure unstable: {problem}")


def _sum(
    p: np.ndarray,
    vectors: np.ndarray,
    inputs: Array,
    rows: np.ndarray,
    covariance: Array,
    fit: RationalSpectrum,
) -> _Sum:
    """wk = 2·pk·λk·Σ λl·(ηk·C·ηl)/(pk + pl), where ``rows`` holds each response's λ."""
    kept = p.imag <= 0
    poles, factor = p[kept], np.where(p.imag[kept] < 0, 4, 2) * p[kept]
    with np.errstate(all="ignore"):  # where poles meet, the weights may overflow
        try:
            eta = np.linalg.solve(vectors, np.vstack([np.zeros_like(inputs), inputs]))
        except np.linalg.LinAlgError:
            eta = np.full((p.size, len(inputs)), np.nan)
        coupling = eta[kept] @ covariance @ eta.T / (poles[:, None] + p)
        own = factor * rows[:, kept]
        weights, sizes = (
            own * (rows @ coupling.T),
            np.abs(own) * (np.abs(rows) @ np.abs(coupling.T)),
        )
        terms = by_order(poles, integrals(poles, fit.g, fit.s))
        moments = (terms @ weights.T).real
        return _Sum(poles, weights, moments, _share(_ROUND_OFF * np.abs(terms) @ sizes.T, moments))


def _better(plain: _Sum, up: _Sum, down: _Sum, far_up: _Sum, far_down: _Sum) -> _Sum:
    """For each row, the ``plain`` sum or the mean of two, whose error the two far ones measure."""
    mean = (up.moments + down.moments) / 2
    error = _share(np.abs((far_up.moments + far_down.moments) / 2 - mean), mean)
    error += up.error + down.error
    stays = (plain.error <= error) & np.isfinite(plain.error)
    if not np.isfinite(mean[:, ~stays]).all():
        raise InputError("stiffness", _UNPARTED)
    parts = [(stays, plain.weights), (~stays, up.weights / 2), (~stays, down.weights / 2)]
    return _Sum(
        np.concatenate([plain.p, up.p, down.p]),
        np.hstack([np.where(used[:, None], weights, 0) for used, weights in parts]),
        np.where(stays, plain.moments, mean),
        np.where(stays, plain.error, error),
    )


def _share(errors: Array, moments: Array) -> Array:
    """Each row's largest error over its moment: 0 if there is no error, and never NaN."""
    with np.errstate(all="ignore"):
        shares = np.where(errors == 0, 0, errors / np.abs(moments)).max(axis=0)
    return np.where(np.isnan(shares), np.inf, shares)
