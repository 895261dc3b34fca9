import warnings
from dataclasses import astuple

import numpy as np
import pytest

from windlib import InputError, RangeWarning, wind
from windlib.response import spectral_moments
from windlib.structure import StoreyModel

LI = StoreyModel(
    np.repeat([4.2, 3.6], [3, 5]), np.repeat([4e5, 3e5], [3, 5]), np.repeat([3.6e8, 3e8], [3, 5])
)
SMOOTH = {
    "Davenport": lambda f: wind.DavenportSpectrum()(f, 10, 33.5, 33.5),
    "von Kármán": lambda f: wind.VonKarmanSpectrum(100)(f, 10, 33.5, 33.5),
    "Kaimal": lambda f: 4 * 10 / (1 + 6 * 10 * f) ** (5 / 3),
    "two humps": lambda f: 20 / (1 + 60 * f) ** (5 / 3) + 2 / np.pi / (1 + (2 * f) ** 2),
}


def covariance(model):
    return 1e8 * np.exp(-np.abs(model.levels[:, None] - model.levels) / 60)


def by_quadrature(model, density, damping, quantity="displacement"):
    """The trapezoid rule in ln f on the modal sum, which is exact to round-off at this step."""
    f = np.exp(np.arange(-23, 30, min(damping, 0.02) / 3))
    w, modes = 2 * np.pi * f[:, None], model.modes()
    natural = 2 * np.pi * modes.frequencies
    rows = modes.shapes if quantity == "displacement" else np.diff(modes.shapes, axis=0, prepend=0)
    transfer = 1 / (natural**2 - w**2 + 2j * damping * natural * w)
    share, modal = (
        (f * density(f) * np.log(f[1] / f[0]))[:, None],
        modes.shapes.T @ covariance(model) @ modes.shapes,
    )
    products = [((transfer * share * w**q).T @ transfer.conj()).real for q in (0, 1, 2, 4)]
    return np.array([np.sum(rows @ (modal * product) * rows, axis=1) for product in products])


@pytest.mark.parametrize("name", SMOOTH)
def test_the_moments_of_smooth_spectra_on_random_buildings(name):
    rng, fit = np.random.default_rng(0), wind.fit_spectrum(SMOOTH[name])
    for count, quantity in [(1, "displacement"), (8, "drift"), (8, "displacement"), (40, "drift")]:
        stiffness, damping = 10 ** rng.uniform(7, 11), 10 ** rng.uniform(-2, -0.2)
        model = StoreyModel(3.5, 4e5, stiffness * rng.uniform(0.5, 1, count))
        ours = astuple(spectral_moments(model, covariance(model), fit, damping, quantity))
        assert ours / by_quadrature(model, SMOOTH[name], damping, quantity) == pytest.approx(
            1, abs=1e-4
        )


@pytest.mark.parametrize(
    ("name", "roof"),
    [
        ("Davenport", [1.383128e-05, 4.869175e-05, 2.751737e-04, 1.19675e-02]),
        ("von Kármán", [1.316423e-05, 4.396559e-05, 2.485046e-04, 1.08095e-02]),
    ],
)
def test_lis_building_against_a_separate_calculation(name, roof):
    mu = wind.Terrain.named("A").height_factor(LI.levels)
    sigma = np.sqrt(24 * 0.00129 * mu) * 1.3 * 33.5**2 / 1.6 * np.repeat([200, 120], [3, 5])
    moments = spectral_moments(
        LI, np.outer(sigma, sigma) * covariance(LI) / 1e8, SMOOTH[name], 0.05
    )
    assert np.array(astuple(moments))[:, -1] == pytest.approx(roof, rel=1e-4)


def with_peak(centre, width, share):
    def density(f):
        peak = np.exp(-0.5 * (np.log(f / centre) / width) ** 2) / (f * width * np.sqrt(2 * np.pi))
        return (1 - share) * SMOOTH["Kaimal"](f) + share * peak

    return density


def test_no_wrong_moment_is_returned_quietly():
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(12):
        density = with_peak(*10 ** rng.uniform([-2, -2, -5], [1, 0, -0.3]))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                ours = astuple(spectral_moments(LI, covariance(LI), density, 0.02))
            except InputError:
                outcomes.add("refused")
                continue
        outcomes.add("warned" if caught else "quiet")
        error = np.abs(ours / by_quadrature(LI, density, 0.02) - 1).max()
        assert error < (1e-2 if caught else 1e-4)
    assert outcomes == {"refused", "warned", "quiet"}


def test_a_peak_too_narrow_to_see_shows_in_the_variance():
    with pytest.warns(RangeWarning, match="variance is 0.9, not 1"):
        spectral_moments(LI, covariance(LI), with_peak(1.0, 1e-7, 0.1), 0.05)


@pytest.mark.parametrize(
    ("density", "message"),
    [
        (lambda f: 1 - f, "negative or not finite at 1"),
        (lambda f: 1.0, "one value for each"),
        (np.zeros_like, "no variance"),
    ],
)
def test_bad_densities(density, message):
    with pytest.raises(InputError, match=message):
        spectral_moments(LI, covariance(LI), density, 0.05)
