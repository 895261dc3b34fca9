"""Least squares with confidence intervals, for data that come with jackknife replicates."""

from collections.abc import Callable
from functools import cache

import numpy as np
import scipy

from windlib._checks import Array


def least_squares(
    curve: Callable[[Array], Array], values: Array, guess: Array, low: Array, high: Array
) -> tuple[Array, float]:
    """The least-squares parameters, and the rms of their residuals.

    MINPACK is several times quicker than the solvers that know of bounds, so it is tried first.
    """

    def residuals(p: Array) -> Array:
        return curve(np.minimum(np.maximum(p, low), high)) - values

    with np.errstate(over="ignore", invalid="ignore"):  # a trial step may overshoot
        p, _, found, _, status = scipy.optimize.leastsq(
            residuals, guess, ftol=1e-12, full_output=True
        )
        misfit = found["fvec"]
        if status > 4 or not ((low < p) & (p < high)).all() or not np.isfinite(misfit).all():
            fit = scipy.optimize.least_squares(
                residuals, guess, bounds=(low, high), method="dogbox", x_scale="jac", ftol=1e-12
            )
            p, misfit = fit.x, fit.fun
    return p, float(np.sqrt(np.mean(misfit**2)))


def half_width(replicates: Array) -> Array:
    """Half of a 95 % jackknife interval, from replicates along the first axis.

    Whole stretches are left out, because neighbouring frequencies and pairs share their errors.
    """
    count = len(replicates)
    return scipy.special.stdtrit(count - 1, 0.975) * np.sqrt((count - 1) * replicates.var(axis=0))


def eta_ends(
    curve: Callable[[Array], Array],
    values: Array,
    replicates: Array,
    best: Array,
    low: Array,
    high: Array,
) -> Array:
    """The intervals' two ends for a model whose first parameter is η.

    Near η = 0 the curve depends on η², and a plain jackknife is far too narrow. So the interval
    is the set of η at which, with the rest refitted, the step that the data ask for is within
    its own jackknife error. The other intervals add the refits' shift to their error at fixed η.
    """

    @cache
    def held(eta: float) -> tuple[float, Array, Array]:
        rest, _ = least_squares(lambda p: curve(np.r_[eta, p]), values, best[1:], low[1:], high[1:])
        p = np.r_[eta, rest]
        slopes = scipy.optimize.approx_fprime(p, curve)
        steps = (np.vstack([values, replicates]) - curve(p)) @ np.linalg.pinv(slopes)[0]
        others = half_width(replicates @ np.linalg.pinv(slopes[:, 1:]).T)
        return abs(steps[0]) - half_width(steps[1:]).item(), rest, others

    smallest = 0.01  # at η = 0 itself the slopes are linearly dependent
    centre, etas, rests = max(best[0], smallest), [], []
    for limit, bound in ((smallest, low[0]), (high[0], high[0])):
        if held(centre)[0] > 0:  # the data ask for an η beyond a bound
            eta = centre
        elif held(limit)[0] <= 0:
            eta = limit
        else:
            eta = scipy.optimize.brentq(lambda t: held(t)[0], centre, limit, xtol=1e-6)
        etas.append(bound if eta == limit else eta)
        rests.append(held(eta)[1] - best[1:])
    shifts = np.array([np.minimum(0, np.min(rests, axis=0)), np.maximum(0, np.max(rests, axis=0))])
    return np.column_stack(
        [etas, best[1:] + np.array([[-1], [1]]) * np.hypot(shifts, held(centre)[2])]
    )
