"""The random-vibration integral behind the DRF (Wang eqs 21 to 23).

ν = reduction·√(∫ A(n)·J(n) dn) / (B·∫φ² dz), where J is a fourfold integral over the facade.
The two width integrals reduce to one over the distance, and the two height integrals are taken
over the distance and the lower point, so that the coherence's ridge lies on an edge.

For the spectra and coherences of Wang's paper, ln J is smooth in ln n and depends on w0 only
through n/√w0. One table of J then serves every building of the same terrain and size. Any other
model is integrated adaptively, with no table and no such assumption.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from windlib._checks import Array, InputError, positive, warn, whole
from windlib.response.buildings import Buildings
from windlib.response.quadrature import across, amplification, gauss, panels, quintic_spline
from windlib.structure.shapes import ModeShape, simplified_mode
from windlib.wind.coherence import Coherence, DavenportCoherence, ShiotaniCoherence
from windlib.wind.spectra import DavenportSpectrum, Spectrum, VonKarmanSpectrum
from windlib.wind.terrain import Terrain, terrain_index

REDUCTION = 0.7
"""The factor that GB 50009 applies to the gust response of tall buildings (Wang, section 4.2)."""

_SPECTRUM, _COHERENCE = VonKarmanSpectrum(), DavenportCoherence()
_TERRAINS = [Terrain.named(name) for name in "ABCD"]
_STEP = 1 / 3  # of the table of J, in ln n
_LOWEST = -9.0  # ln(n/√w0) below which J is flat, or negligible
_BELOW, _ABOVE = 0.6, 4.0  # the resonant band is |ln γ| < 0.6; the tail ends at ln γ = 4
_TAIL = panels(np.array([_BELOW, 1.5, _ABOVE]), 6)
_BATCH = 8  # frequencies a call of the coherence, so that its arrays stay in cache
_CHUNK = 2048  # cases integrated over frequency at once


@dataclass(frozen=True, eq=False)
class _Facade:
    """Pairs of points on one facade, and the wind at them."""

    z: Array  # (2, pair): the lower and the upper point
    x: Array  # z/H
    dx: Array
    weights: Array  # (pair,), with both points' fluctuating pressures
    dx_weights: Array
    speed: Array  # at w0 = 1
    speed10: Array

    @classmethod
    def build(
        cls, site: Terrain, height: float, width: float, nodes: int, limits: bool
    ) -> "_Facade":
        (gap, gap_weights), (foot, foot_weights) = gauss(nodes + nodes // 3, 3), gauss(nodes, 2)
        lower = np.outer(1 - gap, foot)
        x = np.array([lower, lower + gap[:, None]]).reshape(2, -1)
        z = height * x
        mu = site.height_factor(z, limits)
        pressure = mu * (z / 10) ** -site.alpha
        weights = (
            2 * np.outer((1 - gap) * gap_weights, foot_weights).ravel() * pressure.prod(axis=0)
        )
        dx, dx_weights = across(nodes)
        return cls(z, x, width * dx, weights, dx_weights, 40 * np.sqrt(mu), 40 * np.sqrt(site.mu10))

    def kernel(self, n: Array, w0: float, spectrum: Spectrum, coherence: Coherence) -> Array:
        """J/(B·H)² before the mode shape and the sum over pairs: (frequency, pair)."""
        n, speed = n[:, None, None], self.speed * np.sqrt(w0)
        density = spectrum(n, self.z, speed, self.speed10 * np.sqrt(w0))
        density = np.broadcast_to(density, (len(n), *self.z.shape))
        pairs = (self.dx[:, None], self.z[1] - self.z[0], speed.mean(axis=0))
        result = np.sqrt(density[:, 0] * density[:, 1]) * self.weights
        for start in range(0, len(n), _BATCH):
            part = result[start : start + _BATCH]
            rho = coherence(n[start : start + _BATCH], *pairs)
            part *= self.dx_weights @ np.broadcast_to(rho, (len(part), self.dx.size, part.shape[1]))
        return result


def nu_integral(
    buildings: Buildings,
    *,
    spectrum: Spectrum = _SPECTRUM,
    coherence: Coherence = _COHERENCE,
    mode: ModeShape | None = None,
    reduction: float = REDUCTION,
    limits: bool = False,
    nodes: int = 14,
    progress: Callable[[int], None] | None = None,
) -> Array:
    """ν of Wang eq 22, for each building.

    The defaults are the paper's: von Kármán's spectrum, Davenport's coherence, eq 4 with each
    building's exponent, the 0.7, and a pure power law. With them ν is accurate to 1e-5 for
    H from 30 to 550 m, f1 from 0.05 to 3 Hz and ζ from 0.005 to 0.1.

    ``mode`` is any function of z/H, to use in place of eq 4. ``limits=True`` holds μz
    constant below the code's floor and above its gradient height. A kink in the mode or in the
    profile slows convergence: raise ``nodes``, the number of Gauss nodes in each direction.
    ``progress`` is called with the number of buildings done so far.
    """
    b, nodes = buildings, whole("nodes", nodes, 2, 200)
    scale = positive("reduction", reduction)
    smooth = type(spectrum) in (VonKarmanSpectrum, DavenportSpectrum) and type(coherence) in (
        DavenportCoherence,
        ShiotaniCoherence,
    )
    w0, f1, damping, beta = (v.ravel() for v in (b.w0, b.f1, b.damping, b.mode_exponent))
    geometry = [terrain_index(b.terrain).ravel(), b.height.ravel(), b.width.ravel()]
    x, x_weights = gauss(max(64, 4 * nodes), 2)
    nu, done = np.empty(w0.size), 0

    def shape(x: Array, case: int) -> Array:
        return simplified_mode(x, beta[case]) if mode is None else mode(x)

    for group in _groups(*geometry):
        index, height, width = (values[group[0]] for values in geometry)
        facade = _Facade.build(_TERRAINS[index], height, width, nodes, limits)
        if smooth:
            centres = np.log(f1[group] / np.sqrt(w0[group]))
            low = min(_LOWEST, centres.min() - 7)
            knots = _STEP * np.arange(low // _STEP, (centres.max() + _ABOVE) // _STEP + 2)
            table = facade.kernel(np.exp(knots), 1.0, spectrum, coherence)
        for alike in _groups(beta[group]):
            cases = group[alike]
            pair_shape = shape(facade.x, cases[0]).prod(axis=0)
            if smooth:
                log_j = np.log(np.maximum(table @ pair_shape, 1e-300))
                variance = _tabulated(knots, log_j, centres[alike], damping[cases])
            else:
                variance = np.array(
                    [
                        _adaptive(facade, pair_shape, spectrum, coherence, w0[i], f1[i], damping[i])
                        for i in cases
                    ]
                )
            norm = x_weights @ shape(x, cases[0]) ** 2
            if not (np.isfinite(variance).all() and (variance >= 0).all() and norm > 0):
                problem = "the spectrum, coherence and mode give a negative or undefined variance"
                raise InputError("integral", problem, int(cases[0]) if b.w0.ndim else None)
            nu[cases] = scale * np.sqrt(variance) / norm
        done += group.size
        if progress is not None:
            progress(done)
    return nu.reshape(b.w0.shape)[()]


def _groups(*keys: np.ndarray) -> list[np.ndarray]:
    """The indices of each set of cases that agree in every key."""
    order = np.lexsort(keys)
    changes = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    return np.split(order, np.flatnonzero(changes) + 1) if order.size else []


def _tabulated(knots: Array, log_j: Array, centres: Array, damping: Array) -> Array:
    """∫ A·J dn from a table of ln J, for resonances at ln n = ``centres``.

    Three rules in u = ln γ: below the resonance; across it, after u = ζ·sinh t has spread the
    peak; and the tail. Below the table J is taken as constant.
    """
    log_nj = quintic_spline(knots, log_j + knots)
    (low, low_weights), (t, t_weights) = gauss(32), gauss(32)
    result = np.empty(centres.size)
    for start in range(0, centres.size, _CHUNK):
        part = slice(start, start + _CHUNK)
        centre, zeta = centres[part, None], damping[part, None]
        span, reach = centre - _BELOW - knots[0], np.arcsinh(_BELOW / zeta)
        angle, ones = reach * (2 * t - 1), np.ones_like(zeta)
        u = np.hstack([span * (low - 1) - _BELOW, zeta * np.sinh(angle), ones * _TAIL[0]])
        peak_weights = 2 * reach * t_weights * zeta * np.cosh(angle)
        du = np.hstack([span * low_weights, peak_weights, ones * _TAIL[1]])
        result[part] = (du * amplification(np.exp(u), zeta) * np.exp(log_nj(centre + u))).sum(
            axis=1
        )
    return result + np.exp(log_j[0] + knots[0])


def _adaptive(
    facade: _Facade,
    pair_shape: Array,
    spectrum: Spectrum,
    coherence: Coherence,
    w0: float,
    f1: float,
    damping: float,
) -> float:
    """∫ A·J dn for one building, by adaptive quadrature in ln γ."""

    def integrand(u: float) -> float:
        gamma = np.exp([u])
        j = facade.kernel(f1 * gamma, w0, spectrum, coherence) @ pair_shape
        return (f1 * gamma * amplification(gamma, damping) * j).item()

    points = np.r_[-14, -10:0, -3 * damping, 0, 3 * damping, 1, 2]
    value, error, *_ = scipy.integrate.quad(
        integrand, -22, 7, points=points, epsabs=0, epsrel=1e-7, limit=500, full_output=True
    )
    warn(error > 1e-4 * abs(value), "the integral over frequency has not converged to 1e-4")
    return value
