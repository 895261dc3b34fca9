"""The verdicts of executed notebooks, as a table."""

from collections.abc import Mapping

import pandas as pd
from nbformat import NotebookNode

from windlib.ledger.entries import VERDICTS, ClaimError, load_claims
from windlib.ledger.outputs import carried

_COLUMNS = [
    "id",
    "paper",
    "source",
    "published",
    "computed",
    "tolerance",
    "verdict",
    "note",
    "test",
]


def results(notebooks: Mapping[str, NotebookNode]) -> pd.DataFrame:
    """One row a claim, from executed notebooks by name. Each of their claims must be there."""
    rows = {
        row["id"]: row
        for notebook in notebooks.values()
        for table in carried(notebook, "claims")
        for row in table
    }
    names = {name[:2]: name for name in notebooks}
    claims = [claim for claim in load_claims() if claim.notebook in names]
    if missing := [claim for claim in claims if claim.id not in rows]:
        lines = (f"{names[c.notebook]}: claim {c.id} was never checked" for c in missing)
        raise ClaimError("\n".join(lines))
    return pd.DataFrame([dict(rows[claim.id]) for claim in claims], columns=_COLUMNS)


def counts(frame: pd.DataFrame) -> pd.DataFrame:
    """How many claims of each paper have each verdict."""
    table = pd.crosstab(frame["paper"], frame["verdict"])
    table = table.reindex(index=frame["paper"].unique(), columns=VERDICTS, fill_value=0)
    table.loc["all"] = table.sum()
    return table.rename_axis(index=None, columns=None)
