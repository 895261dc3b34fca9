"""Other programs on the same problems. Each function returns a call to time, or None."""

import numpy as np
from scipy import linalg

from windlib.wind import baskin_constants


def lyapunov(model, covariance, v10, damping):
    """Floor variances from the modal equations and one shaping filter a mode; the solve alone."""
    modes, (alpha, beta) = model.modes(), baskin_constants(v10)
    omega, shapes = 2 * np.pi * modes.frequencies, modes.shapes
    one, zero = np.eye(len(model)), np.zeros((len(model),) * 2)
    system = np.block(
        [
            [zero, one, zero, zero],
            [-np.diag(omega**2), -np.diag(2 * damping * omega), zero, one],
            [zero, zero, zero, one],
            [zero, zero, -(alpha**2 + beta**2) * one, -2 * alpha * one],
        ]
    )
    noise = linalg.block_diag(zero, zero, zero, 4 * alpha * shapes.T @ covariance @ shapes)

    def solve():
        state = linalg.solve_continuous_lyapunov(system, -noise)
        return np.diag(shapes @ state[: len(model), : len(model)] @ shapes.T)

    return solve


def opensees():
    """Three frequencies of a 200 m cantilever under its own weight, in 100 elements."""
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):
        return print("  OpenSeesPy is not installed")

    def solve():
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.node(0, 0.0, 0.0)
        ops.fix(0, 1, 1, 1)
        # ElasticTimoshenkoBeam ignores the P-Δ transformation, so a force-based element is used.
        ops.geomTransf("PDelta", 1)
        ops.section("Elastic", 1, 1.0, 1e16, 4e13, 1e10 / 1e16, 1.0)
        ops.beamIntegration("Legendre", 1, 1, 2)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for i in range(1, 101):
            mass = 3e5 if i == 100 else 6e5
            ops.node(i, 0.0, 2.0 * i, "-mass", mass, 0.0, 0.0)
            ops.element("forceBeamColumn", i, i - 1, i, 1, 1)
            ops.load(i, 0.0, -9.81 * mass, 0.0)
        ops.system("BandGeneral")
        ops.numberer("Plain")
        ops.constraints("Plain")
        ops.integrator("LoadControl", 1.0)
        ops.algorithm("Linear")
        ops.analysis("Static")
        ops.analyze(1)
        return np.sqrt(ops.eigen(3)) / (2 * np.pi)

    return solve


def pyconturb():
    """The along-wind component at 20 heights, for 6,000 steps, with its own IEC models."""
    try:
        from pyconturb import gen_spat_grid, gen_turb
    except ImportError:
        return print("  pyconturb is not installed")
    grid = gen_spat_grid(0, np.linspace(10, 200, 20), comps=[0])
    return lambda: gen_turb(grid, T=600, nt=6000, u_ref=25, seed=0, nf_chunk=200)
