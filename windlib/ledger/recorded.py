"""The values behind the verdicts, as ``make refresh`` recorded them in ``data/recorded``.

A verdict can stand while its value moves, as when a constant is mistyped within a tolerance.
"""

import json
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from windlib._paths import DATA
from windlib.ledger.entries import Claim, load_claims

Values = Mapping[str, list[float]]
"""What :func:`digest` keeps of each claim, by its id."""

_FOLDER = DATA / "recorded"
_WHOLE = 24  # a longer list is kept as its deciles and its mean
_OF_VALUE = 1e-5  # round-off: this share of the claim's largest value,
_OF_TEST = 1e-4  # and this share of its tolerance or bound, since a gap is a difference


def digest(claim: Claim, computed: ArrayLike) -> list[float]:
    """The numbers that are recorded. A gap that is itself round-off has none."""
    values = np.ravel(np.asarray(computed, dtype=float))
    if values.size > _WHOLE:
        values = np.append(np.quantile(values, np.linspace(0, 1, 11)), values.mean())
    return [] if claim.is_round_off else [float(f"{value:.7g}") for value in values]


def record(notebook: str, values: Values) -> None:
    """Store the values of the notebook with this number, one claim a line."""
    lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(row)}" for key, row in values.items())
    _FOLDER.mkdir(exist_ok=True)
    (_FOLDER / f"{notebook}.json").write_text(f"{{\n{lines}\n}}\n", "utf-8", newline="\n")


def recorded() -> Values:
    """The stored values of every notebook."""
    paths = _FOLDER.glob("[0-9][0-9].json")  # and no copy that lies beside them
    files = (json.loads(path.read_text(encoding="utf-8")) for path in paths)
    return {key: row for values in files for key, row in values.items()}


def moves(fresh: Values, earlier: Values) -> dict[str, str]:
    """By its id, a line for each claim in both whose values differ by more than round-off."""
    found = {}
    for claim in load_claims():
        if claim.id not in fresh.keys() & earlier.keys():
            continue
        new, old = np.array(fresh[claim.id]), np.array(earlier[claim.id])
        if new.size != old.size:
            found[claim.id] = f"has {new.size} values, and {old.size} are recorded"
        elif (gap := np.abs(new - old)).max(initial=0) > _slack(claim, old):
            before, after = old[gap.argmax()], new[gap.argmax()]
            found[claim.id] = f"has moved from its recorded {before:.7g} to {after:.7g}"
    return {key: f"claim {key} {text}" for key, text in found.items()}


def _slack(claim: Claim, values: ArrayLike) -> float:
    test = np.min(claim.tolerance or max(abs(claim.above or 0), abs(claim.below or 0)))
    return float(_OF_VALUE * np.abs(values).max(initial=0) + _OF_TEST * test)
