"""How a notebook hands its computed values to the ledger."""

from collections import Counter

import pandas as pd
from IPython.core.getipython import get_ipython
from numpy.typing import ArrayLike

from windlib._checks import choose
from windlib.book.page import Output, table
from windlib.ledger.entries import VERDICTS, ClaimError, load_claims


class Claims:
    """The claims of the notebook with this number, such as ``"03"``."""

    def __init__(self, notebook: str):
        mine = [claim for claim in load_claims() if claim.notebook == notebook]
        self._claims = {claim.id.partition(".")[2]: claim for claim in mine}
        self._rows: dict[str, dict[str, str]] = {}
        self._fresh: list[str] = []

    def check(self, key: str, computed: ArrayLike, second: ArrayLike | None = None) -> None:
        """Judge one claim. One that differs needs the same value from a ``second`` method.

        A failure is marked in the tables and raised by :meth:`verdicts`, so that a reader who
        changes a parameter still sees the whole notebook.
        """
        row = choose("claim", key, self._claims).judge(computed, second)
        if "failure" in row:
            shell = get_ipython()
            cell = f" (checked in code cell {len(shell.user_ns['In']) - 1})" if shell else ""
            row["failure"] += f": published {row['published']}, computed {row['computed']}{cell}"
        self._rows[key] = row
        self._fresh.append(key)

    def stands(self, key: str, computed: ArrayLike) -> bool:
        """Whether another value would get the recorded verdict. Nothing is handed in."""
        claim = choose("claim", key, self._claims)
        return claim.judge(computed)["verdict"] == claim.verdict

    def show(self) -> Output:
        """Published and computed side by side, for the claims checked since the last call."""
        keys, self._fresh = list(dict.fromkeys(self._fresh)), []
        return self._table(keys, ["published", "computed", "tolerance", "verdict"])

    def verdicts(self) -> Output:
        """Every verdict of this notebook. Raises :class:`ClaimError` if one is not as recorded."""
        failures = []
        for key, claim in self._claims.items():
            if claim.verdict == "untestable":
                self._rows[key] = claim.row()
            failure = self._rows.get(key, {"failure": "was never checked"}).get("failure")
            if failure:
                failures.append(f"claim {claim.id} {failure}")
        if failures:
            raise ClaimError("\n".join(failures))
        rows = [self._rows[key] for key in self._claims]
        counts = Counter(row["verdict"] for row in rows)
        title = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS)
        shown = self._table(list(self._claims), ["published", "computed", "verdict"], title)
        return Output(shown.text, shown.html, {"claims": rows})

    def _table(self, keys: list[str], columns: list[str], title: str = "") -> Output:
        rows = []
        for key in keys:
            claim, row = self._claims[key], dict(self._rows[key])
            if "failure" in row:
                row["verdict"] += " (FAILS)"
            rows.append([f"{claim.says} ({claim.source})", *(row[name] for name in columns)])
        return table(
            pd.DataFrame(rows, columns=["claim", *columns]).set_index("claim"), title=title
        )
