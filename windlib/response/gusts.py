"""Gust loads on a storey model, and its random response in the frequency domain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from windlib._checks import (
    Array,
    InputError,
    basic_pressure,
    finite,
    modal_damping,
    non_negative,
    one_each,
    positive,
    whole,
)
from windlib.response.quadrature import across, resonant_frequencies
from windlib.structure.storeys import GRAVITY, Modes, StoreyModel
from windlib.wind.coherence import Coherence, DavenportCoherence
from windlib.wind.spectra import Spectrum, VonKarmanSpectrum
from windlib.wind.terrain import Terrain


@dataclass(frozen=True, eq=False)
class GustLoad:
    """Quasi-steady wind load on a storey model, in the pure power-law wind of Wang eq 22.

    ``width`` (m) and ``shape_coefficient`` have one value a storey or one for all, and ``w0`` is in
    kN/m². The facade is cut into ``strips`` of equal height, whose loads go to the floors by the
    lever rule. Between two strips the coherence is averaged across the mean of their widths.
    """

    model: StoreyModel
    width: ArrayLike
    terrain: str
    w0: float
    shape_coefficient: ArrayLike = 1.3
    spectrum: Spectrum = VonKarmanSpectrum()  # noqa: RUF009 (frozen)
    coherence: Coherence = DavenportCoherence()  # noqa: RUF009 (frozen)
    strips: int = 80

    def __post_init__(self) -> None:
        basic_pressure(self.w0)
        Terrain.named(self.terrain)
        whole("strips", self.strips, 1, 2000)
        for name in ("width", "shape_coefficient"):
            one_each(name, positive(name, getattr(self, name), "storey"), len(self.model), "storey")

    @cached_property
    def _strips(self) -> tuple[Array, Array, Array, Array]:
        """Each strip's height, width and mean force, and its shares: (strip, floor)."""
        floors = np.r_[0, self.model.levels]
        edges = np.linspace(0, floors[-1], self.strips + 1)
        z = (edges[1:] + edges[:-1]) / 2

        def by_strip(per_metre: ArrayLike) -> Array:
            below = np.r_[0, np.cumsum(np.multiply(per_metre, self.model.height))]
            return np.diff(np.interp(edges, floors, below))

        area, drag = by_strip(self.width), by_strip(np.multiply(self.width, self.shape_coefficient))
        pressure = 1e3 * self.w0 * Terrain.named(self.terrain).height_factor(z, limits=False)
        shares = np.array([np.interp(z, floors, unit) for unit in np.eye(floors.size)[1:]]).T
        return z, area / np.diff(edges), pressure * drag, shares

    @property
    def mean_forces(self) -> Array:
        """The mean force on each floor, N."""
        _, _, force, shares = self._strips
        return force @ shares

    def cross_spectrum(self, frequency: ArrayLike, shapes: ArrayLike | None = None) -> Array:
        """One-sided cross-spectrum of the floor forces in N²/Hz: (frequency, floor, floor).

        With ``shapes`` (floor, mode), that of the generalised forces: (frequency, mode, mode).
        """
        z, width, force, shares = self._strips
        if shapes is not None:
            shares = shares @ finite("shapes", shapes)
        site = Terrain.named(self.terrain)
        speed, speed10 = site.mean_speed(z, self.w0), site.mean_speed(10, self.w0)
        sigma = 2 * force * site.intensity10 * (z / 10) ** -site.alpha
        i, j = np.triu_indices(z.size)
        nodes, weights = across(10)
        pairs = (nodes[:, None] * (width[i] + width[j]) / 2, z[j] - z[i], (speed[i] + speed[j]) / 2)
        result, rho = [], np.empty((z.size, z.size))
        for n in np.atleast_1d(non_negative("frequency", frequency)):
            values = np.broadcast_to(self.coherence(n, *pairs), pairs[0].shape)
            rho[i, j] = rho[j, i] = weights @ values
            load = (sigma * np.sqrt(self.spectrum(n, z, speed, speed10)))[:, None] * shares
            result.append(load.T @ rho @ load)
        return np.array(result)


@dataclass(frozen=True, eq=False)
class RandomResponse:
    """Standard deviations of the response to gusts, with no reduction and no peak factor."""

    displacement: Array
    """m, one a floor."""
    acceleration: Array
    """m/s², one a floor."""
    base_moment: float
    """N·m, from the modes' elastic forces."""


def random_response(
    load: GustLoad, modes: Modes, damping: ArrayLike, gravity: bool = False
) -> RandomResponse:
    """The response in the given ``modes``, with their cross-correlation.

    Pass ``gravity=True`` with modes that include it: the base moment then counts the displaced
    weight. Frequencies up to 30 times the highest mode's are covered.
    """
    model, shapes, natural = load.model, modes.shapes, modes.frequencies
    if shapes.shape != (len(model), natural.size):
        raise InputError("modes", f"have shape {shapes.shape}, but there are {len(model)} floors")
    zeta = modal_damping(damping, natural.size)
    frequency, weights = resonant_frequencies(natural, zeta)
    omega, omega_j = 2 * np.pi * frequency[:, None], 2 * np.pi * natural
    transfer = 1 / (omega_j**2 - omega**2 + 2j * zeta * omega_j * omega)
    density = (transfer[:, :, None] * transfer[:, None, :].conj()).real
    density *= load.cross_spectrum(frequency, shapes)
    arms = omega_j**2 * ((model.mass * model.levels) @ shapes)
    arms = arms + gravity * GRAVITY * (model.mass @ shapes)

    def deviation(rows: Array, power: int) -> Array:
        covariance = np.tensordot(weights * omega[:, 0] ** power, density, 1)
        variance = np.sum(rows @ covariance * rows, axis=-1)
        if not (variance >= 0).all():
            raise InputError(
                "load", "the spectrum and coherence give a negative or undefined variance"
            )
        return np.sqrt(variance)

    return RandomResponse(deviation(shapes, 0), deviation(shapes, 4), float(deviation(arms, 0)))
