"""The checks of JGJ 3-2010. We have not seen its text: what is marked unconfirmed is secondhand."""

import numpy as np

from windlib._checks import choose, positive
from windlib.structure.storeys import StoreyModel

_DRIFTS = {"frame": 1 / 550, "frame-wall": 1 / 800, "wall": 1 / 1000}


def drift_limit(system: str, height: float) -> float:
    """The largest drift ratio that clause 3.7.3 allows a concrete building ``height`` m tall.

    ``system`` is ``"frame"``, ``"frame-wall"`` (or frame and core) or ``"wall"`` (or tube in tube).
    """
    return float(np.interp(height, [150, 250], [choose("system", system, _DRIFTS), 1 / 500]))


def stiffness_weight_ratio(model: StoreyModel, weight: float) -> float:
    """EJd/(H²·G) of clause 5.4.1 (刚重比), for a ``weight`` G in N.

    EJd is that of the bending beam which sways as far under an inverted triangle of load:
    11·q·H⁴/(120·u). This definition is unconfirmed.
    """
    z, top = model.levels, model.levels[-1]
    foot = z - model.height
    forces = model.height * (foot + 2 * z) / 6  # the lever rule, for a load of z per metre
    forces[:-1] += (model.height * (2 * foot + z) / 6)[1:]
    stiffness = 11 * top**5 / (120 * model.deflection(forces)[-1])
    return float(stiffness / (top**2 * positive("weight", weight)))
