"""The along-wind response of tall buildings: the library under the notebooks."""

from windlib._checks import InputError, RangeWarning, range_warnings

__version__ = "0.4.0"
__all__ = ["InputError", "RangeWarning", "__version__", "range_warnings"]
