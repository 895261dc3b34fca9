"""Quadrature rules that follow the shape of the integrands."""

from collections.abc import Callable
from functools import cache
from math import comb

import numpy as np

from windlib._checks import Array


@cache
def gauss(count: int, power: int = 1) -> tuple[Array, Array]:
    """Gauss's rule on (0, 1) after the substitution t = u^power, which gathers nodes at zero."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    u = (nodes + 1) / 2
    return u**power, weights / 2 * power * u ** (power - 1)


def across(count: int) -> tuple[Array, Array]:
    """The mean of a function of |x1 − x2| over two points on (0, 1): a triangular weight."""
    nodes, weights = gauss(count, 3)
    return nodes, 2 * (1 - nodes) * weights


def panels(edges: Array, count: int) -> tuple[Array, Array]:
    """Gauss's rule on each interval between ``edges``."""
    nodes, weights = gauss(count)
    width = np.diff(edges)[:, None]
    return (edges[:-1, None] + width * nodes).ravel(), (width * weights).ravel()


def quintic_spline(knots: Array, values: Array) -> Callable[[Array], Array]:
    """The not-a-knot quintic spline through ``values`` at evenly spaced ``knots``.

    It equals SciPy's, whose import would take longer than the whole of ``windlib drf``.
    """
    pieces = _quintic_pieces(knots.size) @ values

    def spline(x: Array) -> Array:
        position = (x - knots[0]) / (knots[1] - knots[0])
        piece = np.minimum(position.astype(int), knots.size - 2)
        offset, result = position - piece, pieces[5].take(piece)
        for coefficients in pieces[4::-1]:
            result *= offset
            result += coefficients.take(piece)
        return result

    return spline


@cache
def _quintic_pieces(count: int) -> Array:
    """The linear map from ``count`` values to the pieces' coefficients: (power, piece, value)."""
    # Row p holds the coefficients of t^p in the six B-splines that meet on one piece.
    basis = [
        [
            comb(5, p) * sum((-1) ** i * comb(6, i) * (j - i) ** (5 - p) for i in range(j + 1))
            for j in range(5, -1, -1)
        ]
        for p in range(6)
    ]
    windows = np.lib.stride_tricks.sliding_window_view(np.eye(count + 4), 6, axis=0)
    pieces = np.einsum("pj,ibj->pib", np.array(basis) / 120, windows)
    at_knots = np.vstack([pieces[0], pieces[:, -1].sum(axis=0)])
    jumps = np.diff(pieces[5], axis=0)[[0, 1, -2, -1]]  # of the fifth derivative: none at the ends
    return pieces @ np.linalg.inv(np.vstack([at_knots, jumps]))[:, :count]


def amplification(gamma: Array, damping: Array | float) -> Array:
    """A of Wang eq 23: the squared dynamic amplification at γ = n/f1."""
    square = gamma * gamma
    return 1 / ((1 - square) ** 2 + 4 * damping**2 * square)


def resonant_frequencies(frequencies: Array, damping: Array) -> tuple[Array, Array]:
    """Nodes and weights in Hz for a wind spectrum seen through several resonances.

    Panels are even in ln f, fine enough for Baskin's narrow peak, and halve towards each resonance.
    The rule ends at 30 times the highest one.
    """
    centres = np.log(frequencies)
    low, high = min(np.log(1e-5), centres.min() - 5), centres.max() + np.log(30)
    edges = [np.arange(low, -5.5, 1.0), np.arange(-5.5, -2.5, 0.2), np.arange(-2.5, high, 0.7)]
    for centre, zeta in zip(centres, damping, strict=True):
        offsets = zeta * 2.5 ** np.arange(np.log(1 / zeta) / np.log(2.5))
        edges.append(centre + np.r_[-offsets, 0, offsets])
    nodes, weights = panels(np.unique(np.concatenate([*edges, [high]])), 4)
    return np.exp(nodes), weights * np.exp(nodes)
