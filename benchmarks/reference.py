"""Slow evaluations of Wang eq 22 that share no code with the library."""

import numpy as np
from scipy import integrate

TERRAINS = {"A": (0.12, 1.284), "B": (0.15, 1.0), "C": (0.22, 0.544), "D": (0.30, 0.262)}


def _gauss(count):
    """Gauss's rule on (0, 1), with nodes gathered at both ends by a cosine."""
    t, w = np.polynomial.legendre.leggauss(count)
    angle = np.pi * (t + 1) / 2
    return (1 - np.cos(angle)) / 2, w * np.pi / 4 * np.sin(angle)


def nu_unreduced(
    terrain, w0, height, width, f1, damping, mode_exponent, nodes=(32, 32, 12, 28), tolerance=1e-7
):
    """ν from the fourfold facade integral in x1, x2, z1, z2, and adaptive quadrature over n.

    Only symmetry is used: z2 < z1 and x2 < x1, so that the coherence's ridge is on an edge.
    """
    alpha, c = TERRAINS[terrain]
    (a, wa), (b, wb), (p, wp), (q, wq) = (_gauss(count) for count in nodes)
    z1 = height * np.repeat(a, b.size)
    z2 = z1 * np.tile(b, a.size)
    dz = 2 * height * z1 * np.outer(wa, wb).ravel()
    x1 = width * np.repeat(p, q.size)
    x2 = x1 * np.tile(q, p.size)
    dx = 2 * width * x1 * np.outer(wp, wq).ravel()

    def mode(z):
        return 1.5 * (z / height) ** mode_exponent - 0.5 * (z / height) ** 3

    def speed(z):
        return 40 * np.sqrt(c * (z / 10) ** (2 * alpha) * w0)

    def load(z, n):
        x = n * 100 * np.sqrt(z / 30) / speed(z)
        return mode(z) * c * (z / 10) ** alpha * np.sqrt(4 * x / (n * (1 + 70.8 * x**2) ** (5 / 6)))

    lag = np.hypot(8 * (x1 - x2)[:, None], 7 * (z1 - z2)) / ((speed(z1) + speed(z2)) / 2)

    def integrand(log_n):
        n = np.exp(log_n)
        j = dx @ np.exp(-n * lag) @ (dz * load(z1, n) * load(z2, n))
        return n * j / ((1 - (n / f1) ** 2) ** 2 + (2 * damping * n / f1) ** 2)

    peak = np.log(f1)
    variance = integrate.quad(
        integrand, -22, peak + 6, points=[peak], epsabs=0, epsrel=tolerance, limit=300
    )[0]
    norm = integrate.quad(lambda z: mode(z) ** 2, 0, height)[0]
    return 0.7 * np.sqrt(variance) / (width * norm)
