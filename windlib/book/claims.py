"""How a notebook hands its computed values to the ledger."""

from collections import Counter

import pandas as pd
from IPython.core.getipython import get_ipython
from numpy.typing import ArrayLike

from windlib._checks import InputError, choose
from windlib.book.output import Output
from windlib.book.page import table
from windlib.book.preamble import is_exploring, is_live
from windlib.ledger.entries import WORDS, ClaimError, load_claims
from windlib.ledger.recorded import digest, moves, recorded


class Claims:
    """The claims of the notebook with this number, such as ``"03"``.

    ``revision`` is that of the ledger which the notebook was written for. Claims whose test is
    newer are not judged, so that a copy of an earlier notebook still runs.
    """

    def __init__(self, notebook: str, revision: int = 1):
        mine = {c.id.partition(".")[2]: c for c in load_claims() if c.notebook == notebook}
        self._all = mine
        self._claims = {key: claim for key, claim in mine.items() if claim.revision <= revision}
        self._rows: dict[str, dict[str, str]] = {}
        self._values: dict[str, list[float]] = {}
        self._fresh: list[str] = []

    def check(self, key: str, computed: ArrayLike, second: ArrayLike | None = None) -> None:
        """Judge one claim. One that differs needs the same value from a ``second`` method.

        A failure is marked in the tables and left to :meth:`verdicts`, so that a reader who
        changes a parameter still sees the whole notebook.
        """
        claim = choose("claim", key, self._all)
        if key not in self._claims:
            return
        try:
            row = claim.judge(computed, second)
            self._values[claim.id] = digest(claim, computed)
        except InputError as error:  # as when other inputs give another number of values
            if claim.verdict == "untestable" or not (is_exploring() or is_live()):
                raise
            row = claim.row() | {"failure": f"cannot be judged, as it {error.problem}"}
        if "failure" in row:
            shell = get_ipython()
            row["cell"] = f" (checked in code cell {len(shell.user_ns['In']) - 1})" if shell else ""
        self._rows[key] = row
        self._fresh.append(key)

    def stands(self, key: str, computed: ArrayLike) -> bool:
        """Whether another value would get the recorded verdict. Nothing is handed in."""
        claim = choose("claim", key, self._all)
        return claim.judge(computed)["verdict"] == claim.verdict

    def show(self) -> Output:
        """The paper beside our test and its result, for the claims checked since the last call."""
        keys, self._fresh = list(dict.fromkeys(self._fresh)), []
        shown = self._table(keys)
        return Output(shown.text, shown.html, {"shown": [self._claims[key].id for key in keys]})

    def verdicts(self) -> Output:
        """Every verdict of this notebook. Raises :class:`ClaimError` if one is not as recorded.

        An exploration, or a person in JupyterLab, gets a table of the claims that moved instead.
        """
        for key, claim in self._claims.items():
            if claim.verdict == "untestable":
                self._rows[key] = claim.row()
            self._rows.setdefault(key, claim.row() | {"failure": "was never checked"})
        rows = {key: self._rows[key] for key in self._claims}
        failed = [key for key, row in rows.items() if "failure" in row]
        if is_exploring() or (failed and is_live()):
            return self._moved(failed)
        if failed:
            raise ClaimError("\n".join(_failure(rows[key]) for key in failed))
        counts = Counter(row["verdict"] for row in rows.values())
        title = "; ".join(f"{word}: {counts[verdict]}" for verdict, word in WORDS.items())
        title = title.capitalize()
        if newer := len(self._all) - len(self._claims):
            title += f". {newer} more have a newer test than this copy of the notebook"
        shown = self._table(list(rows), title, brief=True)
        return Output(shown.text, shown.html, {"claims": [*rows.values()], "values": self._values})

    def _moved(self, failed: list[str]) -> Output:
        """The claims that fail, and then those that keep their verdict with another value."""
        shifts = moves(self._values, recorded())
        others = [k for k, c in self._claims.items() if c.id in shifts and k not in failed]
        keys = failed + others
        if not keys:
            text = "No claim moved."
            return Output(text, f"<p>{text}</p>", {"moved": [text]})
        title = f"Claims that moved: {len(keys)} of {len(self._claims)}"
        shown = self._table(keys, title)
        lines = ["claim {id} {failure}".format(**self._rows[key]) for key in failed]
        lines += [f"{shifts[self._claims[key].id]}, and keeps its verdict" for key in others]
        return Output(shown.text, shown.html, {"moved": [title, *lines]})

    def _table(self, keys: list[str], title: str = "", brief: bool = False) -> Output:
        lines = []
        for key in keys:
            claim, row = self._claims[key], self._rows[key]
            says, number = f"{claim.says} ({claim.source})", row["published"]
            verdict = f"FAILS: {row['failure']}" if "failure" in row else WORDS[row["verdict"]]
            lines.append(
                [
                    says,
                    "" if number == claim.says else number,
                    row["test"],
                    row["computed"],
                    verdict,
                ]
            )
        frame = pd.DataFrame(
            lines, columns=["the paper says", "printed", "our test", "computed", "verdict"]
        )
        if brief:
            frame = frame[["the paper says", "verdict"]]
        elif not frame["printed"].any():
            frame = frame.drop(columns="printed")
        return table(frame.set_index("the paper says"), title=title)


def _failure(row: dict[str, str]) -> str:
    detail = f": published {row['published']}; computed {row['computed']}; test {row['test']}"
    return f"claim {row['id']} {row['failure']}{detail * bool(row['test'])}{row.get('cell', '')}"
