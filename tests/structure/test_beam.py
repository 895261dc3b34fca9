import numpy as np
import pytest

from windlib import InputError, RangeWarning, structure

X = np.linspace(0, 1, 101)


@pytest.mark.parametrize(
    ("lam", "omega", "ratio", "best", "eq5"),
    [
        (0.1, 0.15694, 3.0002, 0.9700, 0.9693),
        (1, 1.44208, 3.0442, 1.1228, 1.1276),
        (3, 2.84298, 3.7064, 1.5831, 1.5853),
        (10, 3.43681, 5.5681, 1.8619, 1.8476),
        (1000, 3.51601, 6.2668, 1.9019, 1.9177),
    ],
)
def test_against_a_separate_calculation(lam, omega, ratio, best, eq5):
    first, second = structure.beam_frequencies(lam)
    fitted = structure.fit_mode_exponent(X, structure.beam_mode(X, lam))
    assert first == pytest.approx(omega, abs=1e-5)
    ours = [second / first, fitted, structure.exponent_from_stiffness(lam)]
    assert ours == pytest.approx([ratio, best, eq5], abs=1e-4)


def test_the_shear_and_flexural_limits():
    assert structure.beam_mode(X, 1e-4) == pytest.approx(np.sin(np.pi * X / 2), abs=1e-7)
    roots = np.array([1.8751041, 4.6940911, 7.8547574])
    assert structure.beam_frequencies(1e6, 3) == pytest.approx(roots**2)


@pytest.mark.parametrize("lam", np.random.default_rng(0).lognormal(1, 1, 8))
def test_frequencies_give_back_the_stiffness_ratio(lam):
    pair = structure.beam_frequencies(lam)
    assert structure.stiffness_from_frequencies(*pair) == pytest.approx(lam)


def test_the_range_of_eq_6():
    low, three = structure.exponent_from_frequencies(0.1, [0.28, 0.3])
    assert low == three
    with pytest.raises(InputError, match=r"f2, case 2: f2/f1 is 2\.79"):
        structure.exponent_from_frequencies(1, [3, 2.79])
    with pytest.warns(RangeWarning, match="extrapolated"):
        structure.exponent_from_frequencies(1, 7)
    with pytest.raises(InputError, match="between 3 and"):
        structure.stiffness_from_frequencies(1, 2.9)
