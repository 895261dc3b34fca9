"""The wind: terrain, spectra, coherence, simulation, and estimation from records."""

from windlib.wind.coherence import (
    Coherence,
    DavenportCoherence,
    KrenkCoherence,
    LoadCoherence,
    ScaledCoherence,
    SeparableCoherence,
    ShiotaniCoherence,
)
from windlib.wind.estimation import (
    CoherenceEstimate,
    Interval,
    estimate_coherence,
    fit_length_scale,
    record_warnings,
)
from windlib.wind.fitting import CoherenceFit, fit_coherence, fit_load_coherence
from windlib.wind.rational import RationalSpectrum, fit_spectrum
from windlib.wind.simulation import simulate, simulate_cross_spectrum
from windlib.wind.spectra import (
    BaskinSpectrum,
    DavenportSpectrum,
    Spectrum,
    VonKarmanSpectrum,
    baskin_constants,
    length_scale,
)
from windlib.wind.terrain import AIR_DENSITY, Terrain

__all__ = [
    "AIR_DENSITY",
    "BaskinSpectrum",
    "Coherence",
    "CoherenceEstimate",
    "CoherenceFit",
    "DavenportCoherence",
    "DavenportSpectrum",
    "Interval",
    "KrenkCoherence",
    "LoadCoherence",
    "RationalSpectrum",
    "ScaledCoherence",
    "SeparableCoherence",
    "ShiotaniCoherence",
    "Spectrum",
    "Terrain",
    "VonKarmanSpectrum",
    "baskin_constants",
    "estimate_coherence",
    "fit_coherence",
    "fit_length_scale",
    "fit_load_coherence",
    "fit_spectrum",
    "length_scale",
    "record_warnings",
    "simulate",
    "simulate_cross_spectrum",
]
