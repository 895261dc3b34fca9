"""The structure: the continuous beam, mode shapes and the storey model."""

from windlib.structure.beam import beam_frequencies, beam_mode, stiffness_from_frequencies
from windlib.structure.shapes import (
    ModeShape,
    exponent_from_frequencies,
    exponent_from_stiffness,
    fit_mode_exponent,
    simplified_mode,
    table_mode,
    tangent_mode,
)
from windlib.structure.storeys import GRAVITY, BucklingError, Modes, StaticResponse, StoreyModel

__all__ = [
    "GRAVITY",
    "BucklingError",
    "ModeShape",
    "Modes",
    "StaticResponse",
    "StoreyModel",
    "beam_frequencies",
    "beam_mode",
    "exponent_from_frequencies",
    "exponent_from_stiffness",
    "fit_mode_exponent",
    "simplified_mode",
    "stiffness_from_frequencies",
    "table_mode",
    "tangent_mode",
]
