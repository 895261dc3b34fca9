"""The storey model: a mass at each floor, and bending and shear stiffness between floors.

The cantilever is statically determinate, so the sway can be eliminated storey by storey. What is
left is one symmetric tridiagonal system in the floor rotations. It solves in linear time, and its
condition number grows with the square of the storey count, not with the fourth power.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windlib._checks import Array, InputError, finite, one_each, positive, warn, whole

GRAVITY = 9.81
"""m/s²."""


class BucklingError(InputError):
    """The building cannot carry its own weight. ``load_factor`` is the share that it can carry."""

    def __init__(self, load_factor: float):
        problem = f"the building buckles under its own weight (load factor {load_factor:.4g})"
        super().__init__("gravity", problem)
        self.load_factor, self.args = load_factor, (load_factor,)


@dataclass(frozen=True, eq=False)
class Modes:
    """Natural modes, lowest first."""

    frequencies: Array
    """Hz."""
    shapes: Array
    """Sway, (floor, mode), scaled to unit modal mass and positive at the roof."""


@dataclass(frozen=True, eq=False)
class StaticResponse:
    """One value a storey, from the ground up."""

    displacement: Array
    """m, at the floor on top of the storey."""
    drift: Array
    """m, across the storey."""
    shear: Array
    """N. With gravity it includes the P-Δ shear, weight above × drift / height."""
    moment: Array
    """N·m, overturning, at the storey's foot. With gravity it includes the displaced weight."""


def _from_top(values: Array) -> Array:
    """Sums over each floor and all above it, along the last axis."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


@dataclass(frozen=True, eq=False, init=False)
class StoreyModel:
    """The model of Zhong eqs 1 and 2; without ``bending_stiffness``, the shear building of Li.

    Arrays run from the ground up, and a single number serves for every storey. ``height`` is each
    storey's own, in m; ``mass`` is in kg, ``shear_stiffness`` (GA/h) in N/m, ``bending_stiffness``
    (EI) in N·m², ``eccentricity`` of the mass in m downwind, and ``rotary_inertia`` in kg·m².
    Gravity takes weight above / height off each storey's sway stiffness.
    """

    height: Array
    mass: Array
    shear_stiffness: Array
    bending_stiffness: Array | None
    eccentricity: Array
    rotary_inertia: Array | None

    def __init__(
        self,
        height: ArrayLike,
        mass: ArrayLike,
        shear_stiffness: ArrayLike,
        bending_stiffness: ArrayLike | None = None,
        *,
        eccentricity: ArrayLike = 0.0,
        rotary_inertia: ArrayLike | None = None,
    ):
        needed = {"height": height, "mass": mass, "shear_stiffness": shear_stiffness}
        optional = {"bending_stiffness": bending_stiffness, "rotary_inertia": rotary_inertia}
        given = needed | {name: value for name, value in optional.items() if value is not None}
        arrays = {name: positive(name, value, "storey") for name, value in given.items()}
        arrays["eccentricity"] = finite("eccentricity", eccentricity, "storey")
        count = next((len(array) for array in arrays.values() if array.ndim), 1)
        if count == 0:
            raise InputError("height", "needs at least one storey")
        for name in optional:
            object.__setattr__(self, name, None)
        for name, array in arrays.items():
            object.__setattr__(self, name, one_each(name, array, count, "storey"))

    def __len__(self) -> int:
        return len(self.height)

    @property
    def levels(self) -> Array:
        """Height of each floor above the ground, m."""
        return np.cumsum(self.height)

    def tapered(self, taper: float) -> "StoreyModel":
        """This building with its plan shrunk both ways by r = 1 − taper·z/H, at mid-storey.

        Mass and shear stiffness go as r²; bending stiffness and rotary inertia as r⁴.
        """
        r = self.plan_scale(taper)
        bending, rotary = self.bending_stiffness, self.rotary_inertia
        return replace(
            self,
            mass=self.mass * r**2,
            shear_stiffness=self.shear_stiffness * r**2,
            bending_stiffness=None if bending is None else bending * r**4,
            rotary_inertia=None if rotary is None else rotary * r**4,
        )

    def plan_scale(self, taper: float) -> Array:
        """r = 1 − taper·z/H at the middle of each storey, for a taper from 0 to 1."""
        if not 0 <= taper <= 1:
            raise InputError("taper", f"must lie from 0 to 1, not {taper}")
        return 1 - taper * (self.levels - self.height / 2) / self.levels[-1]

    def buckling_factor(self) -> float:
        """The factor on the building's own weight at which it buckles."""
        high = float(np.min(self.shear_stiffness / self._softening))  # the weakest storey in shear
        if self.bending_stiffness is None:
            return high
        low = high / 2
        while self._factorise(low) is None:
            low, high = low / 2, low
        while high - low > 1e-13 * high:
            middle = (low + high) / 2
            low, high = (low, middle) if self._factorise(middle) is None else (middle, high)
        return high

    def static(self, forces: ArrayLike, gravity: bool = False) -> StaticResponse:
        """The response to one horizontal force a floor, in N.

        The moments of eccentric masses come with ``gravity``.
        """
        load = one_each("forces", finite("forces", forces, "floor"), len(self), "floor")
        couples = gravity * GRAVITY * self.mass * self.eccentricity
        drift, _ = self._solve(load, couples, gravity)
        shear = _from_top(load) + gravity * self._softening * drift
        moment = _from_top(shear * self.height + couples)
        return StaticResponse(np.cumsum(drift), drift, shear, moment)

    def deflection(self, forces: ArrayLike, gravity: bool = False) -> Array:
        """Floor displacements in m under one horizontal force a floor, in N."""
        return self.static(forces, gravity).displacement

    def flexibility(self, gravity: bool = False) -> Array:
        """The matrix of floor displacements under unit floor forces, m/N."""
        return np.cumsum(self._solve(np.eye(len(self)), np.zeros(len(self)), gravity)[0], axis=-1)

    def frequencies(self, count: int, gravity: bool = False) -> Array:
        """The lowest ``count`` natural frequencies, Hz."""
        return self.modes(count, gravity).frequencies

    def modes(self, count: int | None = None, gravity: bool = False) -> Modes:
        """The lowest ``count`` modes; by default, one a storey."""
        if count is None and not gravity:
            return self._all_modes
        return self._modes(len(self) if count is None else count, gravity)

    @cached_property
    def _all_modes(self) -> Modes:
        modes = self._modes(len(self), False)
        modes.frequencies.flags.writeable = modes.shapes.flags.writeable = False
        return modes

    @cached_property
    def _softening(self) -> Array:
        """Weight above / storey height, N/m."""
        return GRAVITY * _from_top(self.mass) / self.height

    def _modes(self, count: int, gravity: bool) -> Modes:
        """Eigenvalues of the flexibility, in which the low modes are the well-conditioned ones."""
        n, inertia = len(self), self.rotary_inertia
        rotary = inertia is not None and self.bending_stiffness is not None
        root = np.sqrt(np.r_[self.mass, inertia] if rotary else self.mass)
        size, count = root.size, whole("count", count, 1, root.size)

        def apply(vectors: Array) -> Array:
            load = vectors * root
            couples = load[..., n:] if rotary else np.zeros(n)
            drift, rotation = self._solve(load[..., :n], couples, gravity)
            sway = np.cumsum(drift, axis=-1)
            return root * (np.concatenate([sway, rotation], axis=-1) if rotary else sway)

        if size > 200 and count < size // 10:
            from scipy.sparse.linalg import LinearOperator, eigsh

            operator = LinearOperator((size, size), lambda v: apply(v.ravel()), dtype=float)
            values, vectors = eigsh(operator, count, which="LA", v0=root)
        elif count < size:
            values, vectors = scipy.linalg.eigh(
                apply(np.eye(size)), subset_by_index=(size - count, size - 1)
            )
        else:
            values, vectors = np.linalg.eigh(apply(np.eye(size)))
        values, shapes = values[::-1], vectors[:n, ::-1] / root[:n, None]
        warn(values < 1e-13 * values[0], "round-off spoils frequencies this far above f1", "mode")
        omega = np.maximum(values, 1e-16 * values[0]) ** -0.5
        return Modes(omega / (2 * np.pi), shapes * np.where(shapes[-1] < 0, -1, 1))

    def _factorise(self, load_factor: float) -> tuple[Array, Array] | None:
        """The storeys' P-Δ amplifiers and the rotations' Cholesky factor; None if buckled."""
        softening = load_factor * self._softening
        if (softening >= self.shear_stiffness).any():
            return None
        amplifier = 1 / (1 - softening / self.shear_stiffness)
        if self.bending_stiffness is None:
            return amplifier, np.empty(0)
        spring = self.bending_stiffness / self.height
        lean = amplifier * softening * self.height**2 / 4
        bands = np.array([-spring - lean, spring - lean])
        bands[1, :-1] += (spring - lean)[1:]
        try:
            return amplifier, scipy.linalg.cholesky_banded(bands, check_finite=False)
        except scipy.linalg.LinAlgError:
            return None

    def _solve(self, forces: Array, couples: Array, gravity: bool) -> tuple[Array, Array]:
        """Storey drifts and floor rotations. Floors run along the last axis."""
        factors = self._factorise(float(gravity))
        if factors is None:
            raise BucklingError(self.buckling_factor())
        amplifier, cholesky = factors
        shear = amplifier * _from_top(forces)
        drift = shear / self.shear_stiffness
        if self.bending_stiffness is None:
            return drift, np.zeros_like(drift)
        half = shear * self.height / 2
        load = half + couples
        load[..., :-1] += half[..., 1:]
        rotation = scipy.linalg.cho_solve_banded((cholesky, False), load.T, check_finite=False).T
        tilt = rotation.copy()
        tilt[..., 1:] += rotation[..., :-1]
        return drift + amplifier * self.height * tilt / 2, rotation
