"""How often the 95 % intervals hold the truth, on synthetic records: about five minutes."""

import numpy as np

from windlib import range_warnings, wind

Z = np.array([20.0, 30, 50, 80])
U = 20 * (Z / 50) ** 0.15
SIZE = {"height": 300, "width": 40, "alpha": 0.15}
CASES = {
    "davenport": (wind.DavenportCoherence(cz=10), [10]),
    "krenk_bessel": (wind.KrenkCoherence(120, 6, 5 / 6), [6]),
    "krenk": (wind.KrenkCoherence(120, 6), [6]),
    "scaled": (wind.ScaledCoherence(0.8, 7), [0.8, 7]),
    "load": (wind.LoadCoherence(120, **SIZE, coefficients=(0, 0, 4)), [1 / 3, 4]),
    "load_parabola": (wind.LoadCoherence(120, **SIZE), [1 / 3, -66.26, 27.39, 2.354]),
}


def hits(name, steps, seed):
    model, truth = CASES[name]
    spectrum = wind.VonKarmanSpectrum(120)
    data = U + wind.simulate(Z, U, 3, spectrum, model, steps=2 * steps, dt=0.2, seed=seed)
    data = data[:steps]  # a whole simulated record is periodic, which no real one is
    found = wind.estimate_coherence(data, 0.2, Z)
    if name == "load_parabola":
        fit = wind.fit_load_coherence(found, lu=120, **SIZE)
    else:
        fit = wind.fit_coherence(found, name, lu=120)
    intervals = [*fit.parameters.values(), wind.fit_length_scale(data[:, 0], 0.2, U[0])[0]]
    return [p.low <= value <= p.high for p, value in zip(intervals, [*truth, 120], strict=True)]


if __name__ == "__main__":
    for steps in (3000, 18_000):
        for name in CASES:
            with range_warnings():
                shares = 100 * np.mean(
                    [hits(name, steps, seed) for seed in range(1000, 1200)], axis=0
                )
            print(f"{steps / 5:.0f} s, {name}: constants {shares[:-1]} %, Lu {shares[-1]:g} %")
