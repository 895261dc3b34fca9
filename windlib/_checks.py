"""Refusing bad input, and warning of doubtful input, by name and place."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.floating[Any]]
T = TypeVar("T")


class InputError(ValueError):
    """Input that has no answer.

    ``name`` is the argument or the place in a file, and ``index`` the position (from 0) of the
    first bad entry of an array.
    """

    def __init__(self, name: str, problem: str, index: int | None = None, item: str = "case"):
        super().__init__(name, problem, index, item)
        self.name, self.problem, self.index, self.item = name, problem, index, item

    def __str__(self) -> str:
        place = "" if self.index is None else f", {self.item} {self.index + 1}"
        return f"{self.name}{place}: {self.problem}"


class RangeWarning(UserWarning):
    """Input outside the range where a formula holds, or input that looks like a slip.

    ``indices`` are the positions (from 0) of the entries concerned, if the input was an array.
    """

    def __init__(self, problem: str, indices: Sequence[int] = (), item: str = "case"):
        super().__init__(problem, indices, item)
        self.problem, self.indices, self.item = problem, indices, item

    def __str__(self) -> str:
        if not self.indices:
            return self.problem
        first = ", ".join(str(i + 1) for i in self.indices[:5])
        more = f" and {len(self.indices) - 5:,} more" if len(self.indices) > 5 else ""
        return f"{self.problem} ({self.item}{'s' * (len(self.indices) > 1)} {first}{more})"


def refuse(bad: ArrayLike, name: str, problem: str, values: ArrayLike, item: str = "case") -> None:
    """Raise at the first true entry of ``bad``; ``{}`` in ``problem`` takes the value there."""
    mask = np.asarray(bad)
    if np.count_nonzero(mask):  # several times quicker than any() on small arrays
        index = int(mask.argmax())
        value = np.broadcast_to(values, mask.shape).flat[index]
        raise InputError(name, problem.format(value), index if mask.ndim else None, item)


def warn(doubtful: ArrayLike, problem: str, item: str = "case") -> None:
    """Give one warning for all true entries of ``doubtful``."""
    mask = np.asarray(doubtful)
    if np.count_nonzero(mask):
        indices = np.flatnonzero(mask).tolist() if mask.ndim else []
        warnings.warn(RangeWarning(problem, indices, item), stacklevel=3)


@contextmanager
def range_warnings(describe: Callable[[RangeWarning], str] = str) -> Iterator[list[str]]:
    """Gather the block's range warnings as text, each once. Other warnings are passed on."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        yield texts
    for entry in caught:
        if not isinstance(entry.message, RangeWarning):
            warnings.warn_explicit(entry.message, entry.category, entry.filename, entry.lineno)
        elif describe(entry.message) not in texts:
            texts.append(describe(entry.message))


def finite(name: str, values: ArrayLike, item: str = "case") -> Array:
    """A copy of ``values`` as floats, all of them finite."""
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(name, f"must be numbers ({error})") from None
    refuse(~np.isfinite(array), name, "is missing or not finite ({})", array, item)
    return array


def positive(name: str, values: ArrayLike, item: str = "case") -> Array:
    """A copy of ``values`` as floats, all of them finite and above zero."""
    array = finite(name, values, item)
    refuse(array <= 0, name, "must be positive, not {:g}", array, item)
    return array


def non_negative(name: str, values: ArrayLike, item: str = "case") -> Array:
    """A copy of ``values`` as floats, all of them finite and not below zero."""
    array = finite(name, values, item)
    refuse(array < 0, name, "must not be negative, not {:g}", array, item)
    return array


def one_each(name: str, values: Array, count: int, item: str) -> Array:
    """``values`` with one entry an item; a single number serves for all."""
    if values.shape not in ((), (count,)):
        got = f"{values.size} values" if values.ndim == 1 else f"shape {values.shape}"
        raise InputError(name, f"needs one value a {item} ({count}), but has {got}")
    result = np.full(count, values)
    result.flags.writeable = False
    return result


def whole(name: str, value: int, low: int, high: float = np.inf) -> int:
    """``value`` as an integer from ``low`` to ``high``."""
    if not isinstance(value, int | np.integer) or not low <= value <= high:
        limits = f"of at least {low}" if high == np.inf else f"from {low} to {high}"
        raise InputError(name, f"must be a whole number {limits}, not {value}")
    return int(value)


def choose(name: str, key: str, options: Mapping[str, T]) -> T:
    """The option called ``key``."""
    if key not in options:
        raise InputError(name, f"must be one of {', '.join(options)}, not {key!r}")
    return options[key]


def basic_pressure(values: ArrayLike, name: str = "w0") -> Array:
    """A wind pressure in kN/m². No real one comes near 10, so more than that is taken for Pa."""
    w0 = positive(name, values)
    refuse(w0 >= 10, name, "{:g} looks like Pa; give kN/m² (500 Pa is 0.5)", w0)
    return w0


def building_damping(values: ArrayLike, name: str = "damping") -> Array:
    """A building's damping ratio. More than 0.3 is taken for a percentage."""
    damping = positive(name, values)
    problem = "{:g} looks like a percentage; give the ratio (2 % is 0.02)"
    refuse(damping > 0.3, name, problem, damping)
    return damping


def modal_damping(values: ArrayLike, count: int) -> Array:
    """One damping ratio a mode, each between 0 and 1."""
    damping = finite("damping", values, "mode")
    problem = "must be a ratio between 0 and 1 (2 % is 0.02), not {:g}"
    refuse((damping <= 0) | (damping >= 1), "damping", problem, damping, "mode")
    return one_each("damping", damping, count, "mode")
