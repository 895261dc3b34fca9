import re
import warnings
from dataclasses import astuple

import numpy as np
import pytest
from scipy import linalg, sparse

from windlib import InputError, RangeWarning, range_warnings, wind
from windlib.response import matrix_moments, spectral_moments
from windlib.structure import StoreyModel


def davenport(f):
    return wind.DavenportSpectrum()(f, 10, 33.5, 33.5)


FIT = wind.fit_spectrum(davenport)
ONE = np.eye(2)


def by_quadrature(mass, damping, stiffness, covariance, step=0.01, rows=None):
    """The dynamic stiffness inverted at each frequency; ``step`` is a third of the damping."""
    f = np.exp(np.arange(-20, 30, step))
    w = 2 * np.pi * f[:, None, None]
    transfer = np.linalg.inv(stiffness + 1j * w * damping - w**2 * mass)
    transfer = transfer if rows is None else rows @ transfer
    gain = np.sum(transfer @ covariance * transfer.conj(), axis=-1).real
    return np.array([(2 * np.pi * f) ** q * f * davenport(f) * step @ gain for q in (0, 1, 2, 4)])


def ours(*matrices):
    return np.array(astuple(matrix_moments(*matrices, FIT)))


def assert_exact(*matrices, step=0.01):
    matrices = [np.array(matrix, float) for matrix in matrices]
    np.testing.assert_allclose(ours(*matrices), by_quadrature(*matrices, step), rtol=1e-5)


def chain(values):
    """The matrix of springs or dashpots in a row, the first on the ground."""
    step = np.eye(len(values)) - np.eye(len(values), k=-1)
    return step.T @ np.diag(values) @ step


def lis_building():
    mass, stiffness = np.repeat([4e5, 3e5], [3, 5]), np.repeat([3.6e8, 3e8], [3, 5])
    model = StoreyModel(np.repeat([4.2, 3.6], [3, 5]), mass, stiffness)
    z, modes = model.levels, model.modes()
    mu = wind.Terrain.named("A").height_factor(z)
    sigma = np.sqrt(24 * 0.00129 * mu) * 1.3 * 33.5**2 / 1.6 * np.repeat([200, 120], [3, 5])
    inertia = mass[:, None] * modes.shapes
    damping = inertia * (0.1 * 2 * np.pi * modes.frequencies) @ inertia.T
    covariance = np.outer(sigma, sigma) * np.exp(-np.abs(z[:, None] - z) / 60)
    return model, (np.diag(mass), damping, chain(stiffness), covariance)


def test_classical_damping_gives_spectral_moments():
    model, matrices = lis_building()
    modal = astuple(spectral_moments(model, matrices[3], davenport, 0.05))
    np.testing.assert_allclose(astuple(matrix_moments(*matrices, davenport)), modal, rtol=1e-9)


def test_a_tuned_mass_against_a_separate_calculation():
    mass, damping, stiffness, covariance = (np.pad(m, (0, 1)) for m in lis_building()[1])
    link = np.r_[np.zeros(7), -1, 1]
    mass[-1, -1] = 3e4
    damping += 2 * 0.08 * 3e4 * 6 * np.outer(link, link)
    stiffness += 3e4 * 6**2 * np.outer(link, link)
    roof = [1.120300e-05, 3.232451e-05, 1.739973e-04, 8.138727e-03]
    damper = [9.035652e-05, 4.900718e-04, 2.846047e-03, 9.986984e-02]
    found = ours(mass, damping, stiffness, covariance)[:, -2:].T
    np.testing.assert_allclose(found, [roof, damper], rtol=1e-5)


@pytest.mark.parametrize("offset", [0, 1e-15, 1e-12, -1e-9, 1e-7, -1e-5])
@pytest.mark.parametrize("mu", [0.01, 0.25, 4])
def test_a_tuned_mass_whose_poles_meet(mu, offset):
    """At this tuning the characteristic polynomial is a square; at μ = 4, a fourth power."""
    tuning, zeta = 1 / (1 + mu), np.sqrt(mu / (1 + mu)) * (1 + offset)
    damping, stiffness = chain([0, 2 * zeta * mu * tuning]), chain([1, mu * tuning**2])
    assert_exact(np.diag([1, mu]), damping, stiffness, np.diag([1, 0]))


@pytest.mark.parametrize("omega", [0.5, 1, 2, FIT.s[27], FIT.s[27] * (1 + 1e-9)])
@pytest.mark.parametrize("zeta", [1, 1 + 1e-12, 1.25, 300])
def test_real_poles_that_meet_each_other_or_the_spectrums(omega, zeta):
    assert_exact([[1]], [[2 * zeta * omega]], [[omega**2]], [[1]])


@pytest.mark.parametrize("count", [2, 3])
def test_equal_oscillators_that_each_drive_the_next(count):
    one = np.eye(count)
    assert_exact(one, 0.2 * one, one - 0.5 * np.eye(count, k=-1), np.outer(one[0], one[0]))


def test_a_sixfold_pole_is_right_or_warned_of():
    one = np.eye(6)
    matrices = one, 0.2 * one, one - 0.5 * np.eye(6, k=-1), np.outer(one[0], one[0])
    with range_warnings() as doubts:
        error = np.abs(ours(*matrices) / by_quadrature(*matrices) - 1).max()
    assert error < (1e-2 if doubts else 1e-4)


@pytest.mark.parametrize("count", [4, 6])
def test_a_stable_chain_whose_poles_cannot_be_parted_is_not_called_unstable(count):
    one = np.eye(count)
    with pytest.raises(InputError, match="poles that meet"):
        ours(one, 0.04 * one, one - np.eye(count, k=-1), one)


def test_equal_oscillators_side_by_side_and_one_at_rest():
    found = ours(np.eye(3), 0.1 * np.eye(3), np.eye(3), np.diag([1, 4, 0]))
    np.testing.assert_allclose(found, ours([[1]], [[0.1]], [[1]], [[1]]) * [1, 4, 0], rtol=1e-12)


def test_a_dashpot_on_a_brace_whose_joint_has_little_mass():
    damping, stiffness = np.diag([1e4, 3e5]), np.array([[3e6, -2e6], [-2e6, 2e6]])
    assert_exact(np.diag([1e6, 1]), damping, stiffness, np.diag([1e8, 0]))


def lumped_beam(elements, rotary_inertia, of_mass=0.047, of_stiffness=0.004):
    """A 180 m cantilever with Rayleigh damping. Sways and rotations take turns."""
    h, size = 180 / elements, 2 * elements + 2
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    stiffness, covariance = np.zeros((2, size, size))
    for i in range(0, size - 2, 2):
        stiffness[i : i + 4, i : i + 4] += 1e13 / h**3 * bending * np.outer(*[[1, h, 1, h]] * 2)
    covariance[::2, ::2] = 1e8 * linalg.toeplitz(np.exp(-h * np.arange(elements + 1) / 60))
    mass = np.diag(np.tile([1.2e7 / elements, rotary_inertia], elements + 1))
    damping = of_mass * mass + of_stiffness * stiffness
    return [matrix[2:, 2:] for matrix in (mass, damping, stiffness, covariance)]


def test_a_light_rotary_inertia_is_as_good_as_none():
    found = ours(*lumped_beam(6, 1e3))[:, ::2]
    np.testing.assert_allclose(found, by_quadrature(*lumped_beam(6, 0), 0.005)[:, ::2], rtol=1e-5)


@pytest.mark.parametrize("inertia", [3, 0.3, 0.03])
def test_a_nearly_singular_mass_is_warned_of_with_the_size_of_the_error(inertia):
    with range_warnings() as doubts:
        found = ours(*lumped_beam(6, inertia))
    (doubt,) = doubts
    row, percent = re.match(r"mass, .* (\d+): is nearly singular.* by (.*)%", doubt).groups()
    assert int(row) % 2 == 0  # a rotation
    error = np.abs(found / by_quadrature(*lumped_beam(6, inertia), 0.005) - 1).max()
    assert error < min(float(percent) / 100, 0.01)
    assert float(percent) < 0.1 / inertia


@pytest.mark.parametrize("beam", [(60, 0.01), (10, 1e-3)], ids=str)
def test_a_result_that_round_off_may_spoil_is_given_with_a_large_estimate(beam):
    with range_warnings() as doubts:
        ours(*lumped_beam(*beam))
    assert float(re.match(r"mass, .*: is nearly singular.* by (.*)%", doubts[0])[1]) > 10


@pytest.mark.parametrize("beam", [(10, 1e-9), (60, 1e-9), (10, 1e-4, 0.055, 0)], ids=str)
def test_a_mass_too_nearly_singular_is_refused_by_name(beam):
    with pytest.raises(InputError, match=r"mass, degree of freedom \d*[02468]: is nearly singular"):
        ours(*lumped_beam(*beam))


def test_a_load_on_almost_no_mass_is_not_blamed_on_the_density():
    with pytest.raises(InputError, match="mass, degree of freedom 2: is nearly singular"):
        ours(np.diag([1, 1e-10]), ONE, chain([1, 1]), ONE)


@pytest.mark.parametrize("light", [1e-6, 1e-8, 1e-9, 1e-10])
def test_a_nearly_singular_full_mass_is_right_or_named(light):
    """In turned coordinates no entry is small. The exact answer is that of the unturned ones."""
    turn = linalg.hadamard(4) @ np.diag([1, 2, 3, 4]) + np.eye(4)
    matrices = np.diag([1, light, 1, 1]), chain([0.5] * 4), chain([3] * 4), np.diag([1, 0, 1, 1])
    inverse = np.linalg.inv(turn)
    exact = by_quadrature(*matrices, rows=inverse)
    with range_warnings() as doubts:
        found = ours(*(turn.T @ m @ turn for m in matrices))
    said = [float(x) / 100 for d in doubts for x in re.findall(r"^mass.* by (.*)%", d)]
    assert np.abs(found / exact - 1).max() < max([1e-4, *said])


@pytest.mark.parametrize(
    ("factors", "message"), [((0, 0), "damping: leaves"), ((-0.1, 0.004), "damping: .* unstable")]
)
def test_a_light_mass_is_not_blamed_for_the_damping(factors, message):
    with pytest.raises(InputError, match=message):
        ours(*lumped_beam(6, 1e3, *factors))


def test_a_nearly_rigid_link_is_not_blamed_on_the_mass():
    with pytest.warns(RangeWarning, match="^stiffness: spans too many orders"):
        found = ours(ONE, ONE, chain([1, 1e12]), np.ones((2, 2)))
    np.testing.assert_allclose(found[:, :1], by_quadrature(2, 2, np.eye(1), [[4]]), rtol=4e-3)


@pytest.mark.parametrize("digits", [6, 7, 8])
def test_a_fully_coherent_load_may_be_rounded(digits):
    model, (*structure, covariance) = lis_building()
    coherent = np.sqrt(np.outer(covariance.diagonal(), covariance.diagonal()))
    rounded = np.char.mod(f"%.{digits}g", coherent).astype(float)
    assert np.linalg.eigvalsh(rounded)[0] < -1e-9 * rounded.max()
    exact = by_quadrature(*structure, coherent)
    np.testing.assert_allclose(ours(*structure, rounded), exact, rtol=2e-5)
    np.testing.assert_allclose(astuple(spectral_moments(model, rounded, FIT, 0.05)), exact, 2e-5)


def test_rounding_gives_no_negative_variance():
    """The first mode alone is kept, and the two loads cancel in it."""
    model = StoreyModel([3, 3], [2, 1], [2, 1])  # its modes are (1, 2) and (1, −1)
    rounded = [[1, -0.500001], [-0.500001, 0.25]]
    assert np.min(astuple(spectral_moments(model, rounded, FIT, 0.05, count=1))) >= 0


@pytest.mark.parametrize(
    "correlation",
    [
        [[1, 1.0001, 0], [1.0001, 1, 0], [0, 0, 1]],
        [[1, 0.9, 0], [0.9, 1, 0.9], [0, 0.9, 1]],  # each pair is possible, but not all three
    ],
)
@pytest.mark.parametrize("sigma", [[1, 1, 1], [1e3, 1e3, 1e5]])
def test_an_impossible_correlation_is_refused(correlation, sigma):
    with pytest.raises(InputError, match=r"load_covariance, .* not positive semi-definite"):
        ours(*[np.eye(3)] * 3, np.outer(sigma, sigma) * correlation)


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.coo_array, sparse.dia_array])
def test_sparse_matrices(kind):
    matrices = lis_building()[1]
    np.testing.assert_allclose(ours(*map(kind, matrices)), by_quadrature(*matrices), rtol=1e-5)


def random_structure(rng):
    """Full matrices, with gyroscopic terms, a singular load, and rows in unlike units."""
    n = rng.integers(1, 6)
    mass, damping, stiffness = (a @ a.T + 0.5 * np.eye(n) for a in rng.normal(size=(3, n, n)))
    spin, load = rng.normal(size=(n, n)), rng.normal(size=(n, 2))
    omega, units = 10 ** rng.uniform(-0.5, 2), 10 ** rng.uniform(-3, 3, n)
    damping = omega * (10 ** rng.uniform(-0.3, 1) * damping + 0.2 * (spin - spin.T))
    return [
        np.outer(units, units) * m for m in (mass, damping, omega**2 * stiffness, load @ load.T)
    ]


@pytest.mark.parametrize("seed", range(12))
def test_random_structures(seed):
    assert_exact(*random_structure(np.random.default_rng(seed)))


@pytest.mark.parametrize("seed", range(12))
def test_moments_add_over_loads_and_obey_schwarz(seed):
    rng = np.random.default_rng(seed)
    *structure, load = random_structure(rng)
    other = np.diag(load.diagonal() * rng.random(len(load)))
    m0, m1, m2, m4 = both = ours(*structure, load + 3 * other)
    np.testing.assert_allclose(
        both, ours(*structure, load) + 3 * ours(*structure, other), rtol=1e-6
    )
    assert (m1**2 < m0 * m2).all()
    assert (m2**2 < m0 * m4).all()


def test_a_response_lost_in_round_off_is_named():
    """Far down a chain on stiff supports, almost nothing arrives."""
    one = np.eye(12)
    matrices = one, 2 * one, 20 * one + 0.2 * chain(np.ones(12)), np.outer(one[0], one[0])
    with pytest.warns(RangeWarning, match="round-off") as caught:
        found = ours(*matrices)
    named = caught[0].message.indices
    assert 11 in named
    assert 0 not in named
    assert (found >= 0).all()
    exact = by_quadrature(*matrices, step=0.05)
    np.testing.assert_allclose(np.delete(found, named, 1), np.delete(exact, named, 1), rtol=1e-4)


def test_a_density_that_the_fit_cannot_follow_is_refused():
    def baskin(f):
        return wind.BaskinSpectrum()(f, 10, 33.5, 33.5)

    with warnings.catch_warnings(), pytest.raises(InputError, match="density: a sum of smooth"):
        warnings.simplefilter("ignore", RangeWarning)
        matrix_moments([[1]], [[0.01]], [[0.02]], [[1]], baskin)


@pytest.mark.parametrize(
    ("matrices", "message"),
    [
        ((ONE, 0 * ONE, chain([1, 1]), ONE), "damping: leaves the mode at .* undamped"),
        ((ONE, np.ones((2, 2)), [[2, -1], [-1, 2]], ONE), "mode at 0.2757 Hz undamped"),
        ((ONE, np.diag([0.1, -0.1]), ONE, ONE), "damping: .* unstable: .* ratio of -0.05"),
        ((ONE, ONE, np.diag([1, -1]), ONE), "stiffness: .* unstable: it buckles"),
        ((ONE, 0.1 * ONE, [[1, 1], [-1, 1]], ONE), "stiffness: .* unstable: the mode"),
        ((ONE, ONE, chain([0, 0.3]), ONE), "stiffness: is singular"),
        ((np.eye(3), np.eye(3), chain([0, 0.1, 0.7]), np.eye(3)), "stiffness: is singular"),
        ((np.diag([1, 0]), ONE, ONE, ONE), "mass, degree of freedom 2: is not positive"),
        (([[1, 1], [0, 1]], ONE, ONE, ONE), "mass: is not symmetric"),
        (([1, 1], ONE, ONE, ONE), r"mass: must have shape \(2, 2\)"),
        (([], [], [], []), "mass: must have shape"),
        ((ONE, 0.02, ONE, ONE), r"damping: must have shape \(2, 2\)"),
        ((ONE, ONE, (1 + 0.04j) * ONE, ONE), "stiffness: must be real"),
        ((ONE, ONE, sparse.csr_array(1j * ONE), ONE), "stiffness: must be real"),
        ((ONE, ONE, ONE, [[1, 0.5], [0.501, 1]]), "load_covariance: is not symmetric"),
        ((ONE, ONE, np.nan * ONE, ONE), "stiffness, entry 1: is missing"),
        ((ONE, ONE, ONE, linalg.block_diag(1, -1)), "load_covariance, degree of freedom 2"),
    ],
)
def test_bad_structures_are_refused_by_name(matrices, message):
    with pytest.raises(InputError, match=message):
        ours(*matrices)
