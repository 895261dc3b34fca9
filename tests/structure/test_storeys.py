from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg

from windlib import InputError
from windlib.structure import GRAVITY, BucklingError, StoreyModel, beam_frequencies, beam_mode


def assembled(model, gravity):
    """The stiffness matrix, element by element, for (u1, θ1, u2, θ2, …)."""
    matrix = np.zeros((2 * len(model) + 2,) * 2)
    for i, h in enumerate(model.height):
        strains = np.array([[0, -1, 0, 1], [-1, -h / 2, 1, -h / 2], [-1, 0, 1, 0]])
        weight = gravity * GRAVITY * model.mass[i:].sum()
        moduli = [model.bending_stiffness[i] / h, model.shear_stiffness[i], -weight / h]
        matrix[2 * i : 2 * i + 4, 2 * i : 2 * i + 4] += strains.T @ np.diag(moduli) @ strains
    return matrix[2:, 2:]


@pytest.mark.parametrize("gravity", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_random_buildings_against_the_assembled_matrix(seed, gravity):
    h, m, ks, kb, e, j, f = np.random.default_rng(seed).uniform(0.5, 2, (7, 1 + 3 * seed))
    model = StoreyModel(3 * h, 1e6 * m, 1e9 * ks, 1e12 * kb, eccentricity=e, rotary_inertia=1e8 * j)
    matrix, couples = assembled(model, gravity), gravity * GRAVITY * model.mass * e
    sway = np.linalg.solve(matrix, np.c_[1e5 * f, couples].ravel())[::2]
    static = model.static(1e5 * f, gravity)
    assert static.displacement == pytest.approx(sway, rel=1e-8)
    moment = 1e5 * f @ model.levels + gravity * GRAVITY * model.mass @ (sway + e)
    assert static.moment[0] == pytest.approx(moment)

    masses = np.diag(np.c_[model.mass, model.rotary_inertia].ravel())
    values, vectors = linalg.eigh(matrix, masses)
    modes = model.modes(gravity=gravity)
    assert modes.frequencies == pytest.approx(np.sqrt(values[: len(model)]) / (2 * np.pi))
    assert modes.shapes[:, 0] == pytest.approx(np.abs(vectors[::2, 0]))
    elastic = assembled(model, False)
    inverse = linalg.eigvalsh(elastic - assembled(model, True), elastic)
    assert model.buckling_factor() == pytest.approx(1 / inverse.max())


def test_2000_storeys_are_the_exact_beam(cantilever):
    model = cantilever(2000, 1, 1, 9, 1)
    modes = model.modes(3)
    assert 2 * np.pi * modes.frequencies == pytest.approx(beam_frequencies(3, 3), rel=1e-5)
    shape = modes.shapes[:, 0] / modes.shapes[-1, 0]
    assert shape == pytest.approx(beam_mode(model.levels, 3), abs=1e-6)
    tip = model.deflection(np.r_[np.zeros(1999), 1])[-1]
    assert tip == pytest.approx(1 / 3 + 1 / 9)


def test_self_weight_buckling(cantilever):
    column = cantilever(2000, 1, 1, 1e12, 1 / GRAVITY)
    assert column.buckling_factor() == pytest.approx(7.837, abs=1e-3)


@pytest.mark.parametrize(
    ("ga", "expected"), [(1e20, [0.161533, 0.155373]), (1e10, [0.132973, 0.125897])]
)
def test_against_opensees(cantilever, ga, expected):
    model = cantilever(100, 200, 4e13, ga, 3e5)
    ours = [model.frequencies(1, gravity)[0] for gravity in (False, True)]
    assert ours == pytest.approx(expected, rel=1e-4)  # different elements: 1/100² apart


@pytest.mark.parametrize(
    ("chi", "kappa", "taper", "expected"),
    [
        (None, 1, 0, [-0.02322, -0.00323, -0.00120, 0.04861, 0.03889]),
        (1, 1, 0, [-0.06744, -0.00918, -0.00337, 0.15148, 0.12094]),
        (None, 100, 0, [-0.02488, -0.00546, -0.00330, 0.05231, 0.04418]),
        (None, 1000, 0, [-0.04450, -0.02734, -0.02176, 0.09488, 0.09519]),
        (None, 1, 0.4, [-0.01677, -0.00333, -0.00131, 0.03508, 0.02607]),
        (None, 1, 0.8, [-0.00990, -0.00337, -0.00156, 0.02102, 0.01385]),
    ],
)
def test_gravity_effects_against_a_separate_calculation(tower, chi, kappa, taper, expected):
    bending = GRAVITY * tower.mass.sum() * 180**2 / chi if chi else tower.bending_stiffness
    model = replace(tower, bending_stiffness=bending, shear_stiffness=5.2e11 / kappa).tapered(taper)
    x = model.levels / 180
    forces = tower.plan_scale(taper) * x**0.3 * np.r_[np.ones(59), 0.5]

    def results(gravity):
        static = model.static(forces, gravity)
        return np.r_[model.frequencies(3, gravity), static.displacement[-1], static.moment[0]]

    assert results(True) / results(False) - 1 == pytest.approx(expected, abs=2e-5)


def test_one_storey_and_a_shear_building():
    one = StoreyModel([4], [1e5], [1e7])
    soft = 1e7 - GRAVITY * 1e5 / 4
    assert one.frequencies(1, gravity=True) == pytest.approx([np.sqrt(soft / 1e5) / (2 * np.pi)])
    assert one.deflection([1e3], gravity=True) == pytest.approx([1e3 / soft])
    exact = 2 * np.sin((2 * np.arange(1, 13) - 1) * np.pi / 50)
    assert 2 * np.pi * StoreyModel([3] * 12, 1, 1).frequencies(12) == pytest.approx(exact)


@pytest.mark.parametrize("bending", [None, 1e11])
def test_past_buckling_the_load_factor_is_given(bending):
    model = StoreyModel([3] * 30, 1e6, 1e9, bending)
    heavy = replace(model, mass=2 * model.buckling_factor() * model.mass)
    for call in (lambda: heavy.frequencies(1, True), lambda: heavy.deflection(1, True)):
        with pytest.raises(BucklingError, match=r"load factor 0\.5\b"):
            call()
    assert heavy.frequencies(1)[0] > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([3, 3], [1, 1, 1], [1, 1]), r"mass: needs one value a storey \(2\), but has 3"),
        (([3, 3], [1, 1], [1]), "shear_stiffness: needs one value a storey"),
        (([3, 3], [1, 0], [1, 1]), "mass, storey 2: must be positive"),
        (([3, 3], 1, 1, [np.nan, 1]), "bending_stiffness, storey 1"),
        (([], [], []), "at least one storey"),
    ],
)
def test_bad_storeys_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        StoreyModel(*arguments)


def test_the_model_keeps_its_own_copy():
    mass = np.ones(3)
    model = StoreyModel(3, mass, 1)
    mass[0] = 9
    assert model.mass[0] == 1
    with pytest.raises(InputError, match="count"):
        model.frequencies(4)
