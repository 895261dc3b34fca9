import numpy as np
import pytest
from scipy import integrate

from windlib import InputError, wind


@pytest.mark.parametrize(
    ("z", "printed"), [(100, [2.23, 2.00, 1.50, 1.04]), (5, [1.09, 1.00, 0.65, 0.51])]
)
def test_height_factor_against_table_8_2_1(z, printed):
    assert wind.Terrain.named(list("ABCD")).height_factor(z) == pytest.approx(printed, abs=0.01)


def test_every_terrain_has_the_same_wind_above_its_gradient_height():
    assert wind.Terrain.named(list("ABCD")).height_factor(900) == pytest.approx(2.91, abs=0.01)


@pytest.mark.parametrize(
    "spectrum", [wind.VonKarmanSpectrum(), wind.DavenportSpectrum(), wind.BaskinSpectrum()]
)
def test_spectra_have_unit_variance(spectrum):
    def density(u):
        return np.exp(u) * spectrum(np.exp(u), 80.0, 35.0, 25.0)

    # 70.8 in von Kármán's form is itself rounded
    assert integrate.quad(density, -25, 25, points=[-4], limit=200)[0] == pytest.approx(1, abs=2e-4)


def test_baskin_is_far_below_davenport():
    at = np.array([0.1, 1.0]), 10.0, 33.5, 33.5
    ratio = wind.BaskinSpectrum()(*at) / wind.DavenportSpectrum()(*at)
    assert ratio == pytest.approx([0.14, 0.05], abs=0.005)


MODELS = [
    wind.DavenportCoherence(),
    wind.ShiotaniCoherence(),
    wind.KrenkCoherence(120),
    wind.KrenkCoherence(120, gamma=5 / 6),
    wind.ScaledCoherence(0.8, 5),
    wind.LoadCoherence(120, 200, 40, 0.15),
    wind.SeparableCoherence(wind.ShiotaniCoherence(), wind.KrenkCoherence(120)),
]


@pytest.mark.parametrize("model", MODELS)
def test_coherence_is_one_at_a_point_symmetric_and_bounded(model):
    f, dx, dz = np.random.default_rng(0).uniform(0, [[3], [60], [200]], (3, 500))
    assert model(f, 0 * dx, 0 * dz, 30.0) == pytest.approx(1)
    assert model(f, -dx, -dz, 30.0) == pytest.approx(model(f, dx, dz, 30.0))
    assert np.abs(model(f, dx, dz, 30.0)).max() <= 1


def test_the_bessel_form_tends_to_the_exponential_one():
    at = np.linspace(0, 1, 50), 0.0, 20.0, 30.0
    nearly = wind.KrenkCoherence(120, gamma=0.5 + 1e-9)
    assert nearly(*at) == pytest.approx(wind.KrenkCoherence(120)(*at), abs=1e-8)


def test_the_load_model_is_held_at_its_peak():
    model = wind.LoadCoherence(0.6, 2.3, 0.2, 0.15)
    assert model.peak == pytest.approx(0.2067, abs=1e-4)
    assert model.separation(1.62) == pytest.approx(0.587, abs=1e-3)
    assert model.decay(0.587) == model.decay(model.peak) > 5


@pytest.mark.parametrize(
    ("build", "name"),
    [
        (lambda: wind.Terrain.named(["A", "E"]), "terrain, case 2"),
        (lambda: wind.KrenkCoherence(0), "lu"),
        (lambda: wind.DavenportCoherence(cz=-1), "cz"),
        (lambda: wind.ScaledCoherence(1.2, 5), "delta"),
        (lambda: wind.VonKarmanSpectrum(np.nan), "lu"),
    ],
)
def test_bad_constants_are_refused_by_name(build, name):
    with pytest.raises(InputError, match=f"^{name}:"):
        build()
