from dataclasses import astuple

import numpy as np
import pytest
from scipy import integrate

from windlib import InputError, response, wind
from windlib.book import printed_inputs
from windlib.response import baskin_moments, pseudo_excitation_moments, pseudo_excitation_spectrum
from windlib.structure import Modes, StoreyModel

GIVEN = printed_inputs("li")
MODEL = StoreyModel(GIVEN["height"], GIVEN["mass"], 1e3 * np.array(GIVEN["stiffness"]))
MU = wind.Terrain.named("A").height_factor(MODEL.levels)
B = np.sqrt(24 * 0.00129 * MU) * 1.3 * 33.5**2 / 1.6 * np.array(GIVEN["area"])
C = np.outer(B, B) * np.exp(-np.abs(MODEL.levels[:, None] - MODEL.levels) / 60)


def by_quadrature(model, covariance, damping, quantity="displacement"):
    def integrand(w):
        spectrum = pseudo_excitation_spectrum(model, covariance, 33.5, damping, w, quantity)
        return 2 * w ** np.array([[0], [1], [2], [4]]) * spectrum

    points = [0.134, *2 * np.pi * model.modes().frequencies]
    return integrate.quad_vec(integrand, 0, np.inf, epsabs=0, epsrel=1e-12, points=points)[0]


def test_against_a_separate_calculation():
    sway = np.array(astuple(baskin_moments(MODEL, C, 33.5, 0.05)))
    drift = np.array(astuple(baskin_moments(MODEL, C, 33.5, 0.05, quantity="drift")))
    expected = [3.51684385e-07, 1.42116290e-07, 5.14902054e-07, 4.09397683e-05]
    expected += [7.37517773e-06, 3.76231563e-06, 1.51311644e-05, 6.04140714e-04]
    expected += [7.52402743e-09, 5.71504496e-09, 4.28435455e-08]
    np.testing.assert_allclose(np.r_[sway[:, 0], sway[:, -1], drift[:3, -1]], expected, rtol=1e-8)


@pytest.mark.parametrize(
    ("upper", "step", "expected"),
    [
        (5, 0.01, [-4.81, -57.43, -88.46, -96.29]),
        (25, 0.01, [-0.01, -0.01, -0.09, -2.48]),
        (100, 0.25, [-74.28, -18.77, -0.62, -0.26]),
        (100, 1, [-89.67, -7.83, 28.32, 25.44]),
    ],
)
def test_the_errors_of_pseudo_excitation(upper, step, expected):
    summed = pseudo_excitation_moments(MODEL, C, 33.5, 0.05, upper=upper, step=step)
    ratio = np.divide(astuple(summed), astuple(baskin_moments(MODEL, C, 33.5, 0.05)))
    assert 100 * (ratio[:, -1] - 1) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("offset", [0, 1e-15, 1e-10, 1e-7, 1e-4])
def test_a_structural_pole_on_a_spectral_one(offset):
    alpha, beta = wind.baskin_constants(33.5)
    omega = np.hypot(alpha, beta)
    model = StoreyModel(3, 1, (omega * (1 + offset)) ** 2)
    ours = astuple(baskin_moments(model, [[1]], 33.5, alpha / omega))
    np.testing.assert_allclose(ours, by_quadrature(model, [[1]], alpha / omega), rtol=1e-9)


def test_repeated_frequencies(monkeypatch):
    """A chain of storeys cannot have them exactly, so the modes are put in by hand."""
    twins = Modes(np.array([0.3, 0.3]), np.array([[0.6, -0.8], [0.8, 0.6]]))
    monkeypatch.setattr(StoreyModel, "modes", lambda *_: twins)
    model, covariance = StoreyModel([3, 3], 1, 1), [[2, 1], [1, 3]]
    ours = astuple(baskin_moments(model, covariance, 33.5, 0.02))
    np.testing.assert_allclose(ours, by_quadrature(model, covariance, 0.02), rtol=1e-9)


@pytest.mark.parametrize(("seed", "damping"), [(0, 0.002), (1, 0.3), (2, 0.9999)])
def test_random_buildings_and_singular_covariances(seed, damping):
    rng = np.random.default_rng(seed)
    model = StoreyModel(3, rng.uniform(1, 2, 4), rng.uniform(20, 90, 4), 5e3)
    patterns = rng.normal(size=(4, 2))
    covariance = patterns @ patterns.T
    ours = astuple(baskin_moments(model, covariance, 33.5, damping, "drift"))
    np.testing.assert_allclose(ours, by_quadrature(model, covariance, damping, "drift"), rtol=1e-8)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((C, 33.5, 0), "damping"),
        ((C, 33.5, 1), "between 0 and 1"),
        ((C, 0, 0.05), "v10"),
        ((C[:7], 33.5, 0.05), r"shape \(8, 8\)"),
        ((np.triu(C), 33.5, 0.05), "not symmetric"),
        ((-C, 33.5, 0.05), "floor 1: is not positive"),
        ((C, 33.5, 0.05, "speed"), "quantity"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        baskin_moments(MODEL, *arguments)


def test_peaks_against_synthetic_records_of_an_oscillator():
    def density(f):
        return 1 / ((1 - f**2) ** 2 + (0.1 * f) ** 2)

    f = np.linspace(0, 10, 100_001)
    moments = response.SpectralMoments(
        *(integrate.trapezoid((2 * np.pi * f) ** q * density(f), f) for q in (0, 1, 2, 4))
    )
    record = wind.simulate_cross_spectrum(
        lambda f: density(f)[:, None, None], steps=400 * 2000, dt=0.05, seed=0
    )
    peaks = np.abs(record).reshape(400, -1).max(axis=1) / np.sqrt(moments.m0)
    factor = response.peak_factor(moments, 100)
    assert factor == pytest.approx(np.median(peaks), rel=0.04)  # the estimate is empirical
    assert response.first_passage_probability(moments, factor, 100) == pytest.approx(0.5)
    assert response.bandwidth(moments) == pytest.approx(np.sqrt(4 * 0.05 / np.pi), rel=0.1)
