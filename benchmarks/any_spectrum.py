"""``spectral_moments`` beside the frequency domain, both within 1e-4 at every floor."""

import timeit
from dataclasses import astuple
from functools import partial
from types import SimpleNamespace

import numpy as np

from windlib import wind
from windlib.response import random_response, spectral_moments
from windlib.response.quadrature import panels, resonant_frequencies
from windlib.structure import StoreyModel

DAMPING = 0.02


def davenport(f):
    return wind.DavenportSpectrum()(f, 10, 33.5, 33.5)


def rule(modes, tail):
    """The frequencies of ``random_response``, which end at 30 times the top mode, and a tail."""
    f, weights = resonant_frequencies(modes.frequencies, np.full(modes.frequencies.size, DAMPING))
    logs, widths = panels(np.log(30 * modes.frequencies[-1]) + 2.0 * np.arange(tail + 1), 4)
    return np.r_[f, np.exp(logs)], np.r_[weights, widths * np.exp(logs)]


def summed(model, covariance, f, weights):
    """The sum of ``random_response`` for all four moments, as matrix products."""
    modes = model.modes()
    w, natural, phi = 2 * np.pi * f[:, None], 2 * np.pi * modes.frequencies, modes.shapes
    transfer = 1 / (natural**2 - w**2 + 2j * DAMPING * natural * w)
    share, modal = (weights * davenport(f))[:, None], phi.T @ covariance @ phi
    products = (((transfer * (share * w**q)).T @ transfer.conj()).real for q in (0, 1, 2, 4))
    return np.array([np.sum(phi @ (modal * product) * phi, axis=1) for product in products])


def milliseconds(call):
    number, _ = timeit.Timer(call).autorange()
    return 1e3 * min(timeit.repeat(call, number=number, repeat=3)) / number


def compare(storeys):
    model = StoreyModel([3.6] * storeys, 3e5, 4e7 * storeys)
    covariance = np.exp(-np.abs(model.levels[:, None] - model.levels) / 60)
    modes, fit = model.modes(), wind.fit_spectrum(davenport)
    logs = np.arange(-23, 30, DAMPING / 4)
    exact = summed(model, covariance, np.exp(logs), np.exp(logs) * DAMPING / 4)

    def error(moments):
        return np.abs(moments / exact - 1).max()

    def frequency_domain(tail):
        return summed(model, covariance, *rule(modes, tail))

    tail = next(
        n for n in range(12) if error(frequency_domain(n)) < 1e-4
    )  # the shortest that serves
    ours = partial(spectral_moments, model, covariance, damping=DAMPING)
    fitted, whole = milliseconds(partial(ours, fit)), milliseconds(partial(ours, davenport))
    baseline = milliseconds(partial(frequency_domain, tail))
    print(f"{storeys} storeys: {fitted:.2f} ms (error {error(astuple(ours(fit))):.0e}),", end=" ")
    print(f"{whole:.1f} ms with the fit. Frequency domain: {baseline:.1f} ms", end=" ")
    print(
        f"({error(frequency_domain(tail)):.0e}), {baseline / fitted:.1f} and {baseline / whole:.2f} times"
    )
    if storeys <= 50:  # beyond that its arrays take gigabytes
        load = SimpleNamespace(
            model=model,
            cross_spectrum=lambda f, phi: davenport(f)[:, None, None] * (phi.T @ covariance @ phi),
        )
        as_it_is = partial(random_response, load, modes, DAMPING)
        gap = np.abs(as_it_is().acceleration ** 2 / exact[3] - 1).max()
        print(f"  random_response as it is: {milliseconds(as_it_is):.1f} ms, m4 off by {gap:.0e}")


def spectra():
    for storeys in (8, 50, 200):
        compare(storeys)
