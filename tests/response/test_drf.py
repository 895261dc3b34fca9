import runpy
from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from windlib import InputError, RangeWarning, response, wind
from windlib.response import Buildings, drf, nu_code, nu_integral, nu_practical
from windlib.response.quadrature import quintic_spline
from windlib.structure import simplified_mode, tangent_mode

ROWS = [
    ("B", 0.5, 261.7, 57, 0.146, 0.02, 1.59),
    ("C", 0.45, 87.6, 56, 0.184, 0.03, 1.0),
    ("A", 0.9, 300, 20, 1.0, 0.02, 1.9),
    ("D", 0.3, 60, 60, 0.1, 0.05, 1.0),
]
FOUR = Buildings(*zip(*ROWS, strict=True))


def sample(count):
    rng = np.random.default_rng(0)
    values = {name: rng.uniform(*span, count) for name, span in response.CHECKED_RANGE.items()}
    return Buildings(rng.choice(list("ABCD"), count), **values)


def test_against_a_separate_calculation():
    assert nu_integral(FOUR) == pytest.approx([2.318888, 0.877337, 1.766470, 0.411980], abs=1e-6)
    assert nu_practical(FOUR) == pytest.approx([2.264493, 0.847206, 1.758604, 0.401577], abs=1e-6)


@pytest.mark.parametrize(
    "row", [("D", 0.3, 550, 100, 3, 0.005, 1.9), ("A", 1.2, 30, 10, 0.05, 0.1, 0.96)]
)
def test_extremes_against_the_unreduced_integral(root, row):
    unreduced = runpy.run_path(root / "benchmarks" / "reference.py")["nu_unreduced"]
    assert nu_integral(Buildings(*row)) == pytest.approx(unreduced(*row), rel=1e-5)


def test_against_a_design_program():
    building = Buildings("C", 0.75, 150, 27, 1 / 3.11898, 0.05, 1.5)
    f = response.code_factors(building)
    printed = [15.1141, 1.30504, 0.917548, 0.64953]
    assert [f.x1, f.resonance, f.rho_x, f.rho_z] == pytest.approx(printed, rel=1e-5)
    ours = drf(building, nu_code(building), [0.1, 0.2, 0.5, 0.8, 1], mode=tangent_mode)
    assert ours == pytest.approx([1.29881, 1.36261, 1.48887, 1.60213, 1.68637], rel=4e-4)


@pytest.mark.parametrize(
    ("x1", "damping", "eta"),
    [(5.001, 0.01, 4.14), (10, 0.02, 2.38), (100, 0.03, 0.91), (25, 0.025, 1.6175)],
)
def test_acceleration_against_appendix_j(x1, damping, eta):
    b = Buildings("B", 1.0, 150, 30, x1 / 30, damping, 1.5)
    printed = 2 * 2.5 * 0.14 * 1.0 * 1.3 * response.code_factors(b).background * eta * 30 / 300
    assert response.code_acceleration(b, 300e3) == pytest.approx(printed, rel=1e-4)


def test_eta_follows_the_resonance_beyond_the_table():
    b = Buildings("B", 1.0, 150, 30, np.array([20, 20, 400]) / 30, [0.02, 0.005, 0.02], 1.5)
    with pytest.warns(RangeWarning, match=r"outside Table J\.1\.2.*cases 2, 3"):
        acceleration = response.code_acceleration(b, 300e3)
    factors = response.code_factors(b)
    ratio = acceleration / (0.7 * 1.3 * factors.background * factors.resonance * 30 / 300)
    assert ((ratio > 1) & (ratio < 1.026)).all()


def test_the_floor_on_the_profile_is_warned_of_past_three_percent():
    b = Buildings("D", 0.5, [60, 80, 100, 200], 40, 0.5, 0.05, 1.0)
    shortfall = 1 - nu_integral(b) / nu_integral(b, limits=True, nodes=40)
    assert (shortfall > 0.03).tolist() == [True, True, False, False]
    with pytest.warns(RangeWarning, match=rf"up to {100 * shortfall[0]:.0f} % low \(cases 1, 2\)"):
        response.compare_methods(b)


def test_the_code_caps_height_and_width():
    tall = Buildings("A", 0.5, [300, 450], 40, 0.2, 0.02, 1.5)
    wide = Buildings("A", 0.5, 30, [60, 90], 1, 0.02, 1.5)
    assert np.ptp(nu_code(tall)) == np.ptp(nu_code(wide)) == 0


def test_the_practical_formula_holds_throughout_the_checked_range():
    buildings = sample(400)
    assert np.abs(nu_practical(buildings) / nu_integral(buildings) - 1).max() < 0.05


def test_the_practical_formula_holds_on_the_edges_of_the_checked_range():
    """Its worst errors lie there, where a random sample seldom goes."""
    steps = {name: np.geomspace(*span, 4) for name, span in response.CHECKED_RANGE.items()}
    terrain, *values = np.meshgrid(list("ABCD"), *steps.values(), indexing="ij", sparse=True)
    buildings = Buildings(terrain, **dict(zip(steps, values, strict=True)))
    assert np.abs(nu_practical(buildings) / nu_integral(buildings, nodes=8) - 1).max() < 0.05


def test_a_width_is_warned_of_only_past_100_m():
    with pytest.warns(RangeWarning, match=r"width is outside 20 to 100.*\(case 4\)"):
        nu_practical(replace(FOUR, width=[20, 61, 100, 101]))


def test_a_case_does_not_depend_on_its_company():
    crowd = replace(FOUR[0], w0=[[0.3], [0.9]], f1=[0.05, 0.5, 3], mode_exponent=[1, 1.5, 1])
    alone = [[nu_integral(crowd[i][j]) for j in range(3)] for i in range(2)]
    assert nu_integral(crowd) == pytest.approx(np.array(alone), rel=2e-6)
    assert drf(crowd, nu_integral(crowd), [0.5, 1]).shape == (2, 3, 2)


def test_more_damping_gives_less_response():
    buildings = sample(30)
    damped = replace(buildings, damping=1.1 * buildings.damping)
    assert (nu_integral(damped) < nu_integral(buildings)).all()


@pytest.mark.parametrize("spectrum", [wind.VonKarmanSpectrum(), wind.DavenportSpectrum()])
@pytest.mark.parametrize("coherence", [wind.DavenportCoherence(), wind.ShiotaniCoherence()])
def test_the_table_agrees_with_adaptive_quadrature(spectrum, coherence):
    fast = nu_integral(FOUR, spectrum=spectrum, coherence=coherence)
    slow = nu_integral(FOUR, spectrum=lambda *at: spectrum(*at), coherence=coherence)
    assert fast == pytest.approx(slow, rel=1e-5)


def test_white_noise_and_full_coherence_have_an_exact_answer():
    b = FOUR[0]
    nu = nu_integral(b, spectrum=lambda *_: 1.0, coherence=lambda *_: 1.0, mode=lambda x: x)
    exact = 0.7 * np.sqrt(np.pi * b.f1 / (4 * b.damping)) * 3 * (b.height / 10) ** 0.15 / 2.15
    assert nu == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    ("spectrum", "coherence"),
    [
        (wind.BaskinSpectrum(), wind.KrenkCoherence(200)),
        (wind.VonKarmanSpectrum(), wind.LoadCoherence(200, 261.7, 57, 0.15)),
    ],
)
def test_other_models_agree_with_the_storey_method(cantilever, spectrum, coherence):
    b, model = FOUR[0], cantilever(100, 261.7, 1, 1, 1.0)
    shape = simplified_mode(model.levels / 261.7, 1.59)[:, None]
    modes = replace(
        model.modes(1), frequencies=b.f1[None], shapes=shape / np.sqrt(model.mass @ shape**2)
    )
    load = response.GustLoad(model, 57, "B", 0.5, 1.0, spectrum, coherence)
    sway = response.random_response(load, modes, 0.02).displacement[-1]
    nu = 0.7 * (2 * np.pi * b.f1) ** 2 * sway / (2 * 0.14 * 500 * 57)
    assert nu_integral(b, spectrum=spectrum, coherence=coherence) == pytest.approx(nu, rel=2e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"w0": [0.5, 500, 0.5, 0.5]}, "w0, case 2: 500 looks like Pa"),
        ({"damping": 2}, "damping: 2 looks like a percentage"),
        ({"height": [1, 1, -1, 1]}, "height, case 3: must be positive"),
        ({"f1": np.inf}, "f1: is missing or not finite"),
        ({"height": 1e300}, "beyond any building"),
        ({"width": None}, "width: is missing"),
        ({"terrain": "E"}, "terrain: must be A, B, C or D"),
        ({"width": [1, 2]}, "differ in length"),
    ],
)
def test_bad_buildings_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        replace(FOUR, **change)


def test_warnings_and_results_that_do_not_exist():
    with pytest.warns(RangeWarning, match=r"height is outside.*\(case 3\)"):
        nu_practical(replace(FOUR, height=[100, 100, 400, 100]))
    with pytest.warns(RangeWarning, match="x1 is 5 or less"):
        nu_code(replace(FOUR[0], f1=0.1))
    with pytest.warns(RangeWarning), pytest.raises(InputError, match="eq 16 is negative"):
        nu_practical(replace(FOUR[3], height=5, width=200))
    with pytest.raises(InputError, match="negative or undefined variance"):
        nu_integral(FOUR[0], coherence=lambda *_: -1.0)


@pytest.mark.parametrize("count", [8, 50])
def test_the_spline_behind_the_integral_is_scipys(count):
    rng, knots = np.random.default_rng(0), np.arange(count) / 3 - 9
    values, x = rng.normal(size=count), rng.uniform(knots[0], knots[-1], (5, 40))
    expected = make_interp_spline(knots, values, k=5)(x)
    assert quintic_spline(knots, values)(x) == pytest.approx(expected, abs=1e-11)
