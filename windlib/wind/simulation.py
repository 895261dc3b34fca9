"""Seeded simulation of correlated Gaussian records."""

from collections.abc import Callable

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windlib._checks import Array, InputError, one_each, positive, whole
from windlib.wind.coherence import Coherence
from windlib.wind.spectra import Spectrum

_CHUNK = 2**16  # matrix entries worked on at once: bounds the memory, and stays in cache
_JITTER = 1e-10  # added to the diagonal, so that fully coherent points can be factorised


def simulate(
    heights: ArrayLike,
    speeds: ArrayLike,
    sigma: ArrayLike,
    spectrum: Spectrum,
    coherence: Coherence,
    *,
    steps: int,
    dt: float,
    seed: int,
    speed10: float | None = None,
) -> Array:
    """Synthetic fluctuations about zero at points on a vertical line: one column a point.

    ``heights`` are in m, mean ``speeds`` in m/s and ``dt`` in s. ``sigma`` is the standard
    deviation of the full spectrum; the record holds only the part from 1/(steps·dt) to 1/(2·dt) Hz.
    ``speed10``, for the spectra that use it, is interpolated from ``speeds`` unless given.
    The record is periodic: cut it from a longer one if its ends must not meet.
    """
    z = np.atleast_1d(positive("heights", heights, "point"))
    speed = one_each("speeds", positive("speeds", speeds, "point"), z.size, "point")
    scale = one_each("sigma", positive("sigma", sigma, "point"), z.size, "point")
    order = np.argsort(z)
    v10 = positive("speed10", np.interp(10, z[order], speed[order]) if speed10 is None else speed10)
    dz, pair_speed = np.abs(z[:, None] - z), (speed[:, None] + speed) / 2

    def target(f: Array) -> tuple[Array, Array]:
        density = scale**2 * spectrum(f[:, None], z, speed, v10)
        return density, coherence(f[:, None, None], np.zeros(()), dz, pair_speed)

    return _synthesise(target, z.size, steps, dt, seed)


def simulate_cross_spectrum(
    cross_spectrum: Callable[[Array], Array], *, steps: int, dt: float, seed: int
) -> Array:
    """Synthetic records from a real one-sided cross-spectrum: frequencies in, matrices out."""

    def target(f: Array) -> tuple[Array, Array]:
        matrix = cross_spectrum(f)
        density = np.einsum("fii->fi", matrix)
        root = np.sqrt(np.where(density > 0, density, 1.0))
        return density, matrix / root[:, :, None] / root[:, None, :]

    return _synthesise(target, cross_spectrum(np.ones(1)).shape[-1], steps, dt, seed)


def _synthesise(
    target: Callable[[Array], tuple[Array, Array]], points: int, steps: int, dt: float, seed: int
) -> Array:
    """Give each Fourier coefficient Gaussian amplitudes, mixed by the Cholesky factor."""
    frequency = scipy.fft.rfftfreq(whole("steps", steps, 4), float(positive("dt", dt)))
    rng = np.random.default_rng(whole("seed", seed, 0))
    coefficients = np.zeros((frequency.size, points), complex)
    stop, chunk = (steps + 1) // 2, max(1, _CHUNK // points**2)  # no mean, and no Nyquist term
    for start in range(1, stop, chunk):
        band = slice(start, min(start + chunk, stop))
        f = frequency[band]
        density, matrix = target(f)
        usable = (np.isfinite(density) & (density >= 0)).all(axis=-1)
        if not usable.all():
            raise InputError("spectrum", f"is negative or not finite at {f[usable.argmin()]:g} Hz")
        factor = _cholesky(np.broadcast_to(matrix, (f.size, points, points)), f)
        mixed = factor @ rng.standard_normal((f.size, points, 2))
        coefficients[band] = np.sqrt(density) * (mixed[..., 0] + 1j * mixed[..., 1])
    coefficients *= np.sqrt(frequency[1]) * steps / 2
    return scipy.fft.irfft(coefficients, steps, axis=0)


def _cholesky(matrices: Array, frequency: Array) -> Array:
    shifted = matrices + _JITTER * np.eye(matrices.shape[-1])
    usable = np.isfinite(shifted).all(axis=(1, 2))
    if not usable.all():
        raise InputError("coherence", f"is not finite at {frequency[usable.argmin()]:g} Hz")
    try:
        return np.linalg.cholesky(shifted)
    except np.linalg.LinAlgError:
        worst = int(np.linalg.eigvalsh(shifted)[:, 0].argmin())
        point = scipy.linalg.lapack.dpotrf(shifted[worst], lower=True)[1]
        raise InputError(
            "coherence",
            f"is not positive definite at {frequency[worst]:g} Hz: no records can give point "
            f"{point} these coherences with the points before it",
        ) from None
