"""The four terrains of GB 50009-2012 and their mean wind."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windlib._checks import Array, basic_pressure, non_negative, refuse

AIR_DENSITY = 1.25
"""kg/m³: the density behind v = 40·√w."""

_NAMES = np.array(["A", "B", "C", "D"])
_CONSTANTS = np.array(
    [  # alpha, mu10, floor, gradient, I10
        [0.12, 1.284, 5, 300, 0.12],
        [0.15, 1.000, 10, 350, 0.14],
        [0.22, 0.544, 15, 450, 0.23],
        [0.30, 0.262, 30, 550, 0.39],
    ]
)


def terrain_index(name: ArrayLike) -> np.ndarray:
    """0 to 3 for terrains A to D, in either letter case."""
    names = np.asarray(name, dtype=str)
    match = np.char.upper(np.char.strip(names))[..., None] == _NAMES
    refuse(~match.any(axis=-1), "terrain", "must be A, B, C or D, not '{}'", names)
    return match.argmax(axis=-1)


@dataclass(frozen=True, eq=False)
class Terrain:
    """The constants of one terrain, or of an array of them. Make one with :meth:`named`."""

    alpha: Array
    """Exponent of the mean speed profile."""
    mu10: Array
    """The pure power law's μz at 10 m."""
    floor_height: Array
    """m; the code holds μz constant below it."""
    gradient_height: Array
    """m; the code holds μz constant above it."""
    intensity10: Array
    """Turbulence intensity at 10 m, I10."""

    @classmethod
    def named(cls, name: ArrayLike) -> "Terrain":
        """Terrain ``"A"``, ``"B"``, ``"C"`` or ``"D"``, or an array of these."""
        return cls(*np.moveaxis(_CONSTANTS[terrain_index(name)], -1, 0))

    def height_factor(self, z: ArrayLike, limits: bool = True) -> Array:
        """μz at ``z`` m (clause 8.2.1); ``limits=False`` drops the code's floor and cap."""
        height = non_negative("z", z)
        if limits:
            height = np.clip(height, self.floor_height, self.gradient_height)
        return self.mu10 * (height / 10) ** (2 * self.alpha)

    def mean_speed(self, z: ArrayLike, w0: ArrayLike, limits: bool = False) -> Array:
        """Mean speed in m/s at ``z`` m, for a basic pressure ``w0`` in kN/m² (Wang eq 11)."""
        return 40 * np.sqrt(self.height_factor(z, limits) * basic_pressure(w0))
