"""The verdicts of executed notebooks, as a table and as pages."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd
from nbformat import NotebookNode

from windlib.ledger.entries import VERDICTS, ClaimError, load_claims

_COLUMNS = ["id", "paper", "source", "published", "computed", "tolerance", "verdict", "note"]
_INTRODUCTION = """# The claims

<!-- Written by `make refresh` from data/claims and the notebooks. Do not edit. -->

Every number and qualitative statement that a paper offers as a result is one claim. A table row is
one claim, shown by its worst cell. A statement is turned into a bound on a computed number.

| verdict | meaning |
|---|---|
| reproduced | agrees, from the inputs that the paper states |
| assumed | agrees, given an input or reading that we had to supply |
| differs | does not agree; our value is pinned, and confirmed by a second method |
| untestable | needs data that was not published, or that we do not have |

The counts are no grade: one cause can move several claims, and a difference in a third decimal
counts like any other. [Departures](departures.md) says which ones matter.
"""


def carried(notebook: NotebookNode, key: str) -> list[Any]:
    """What the notebook's outputs carry under ``key``: "claims", "figure" or "notes"."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    data = (output.get("metadata", {}).get("windlib", {}) for output in outputs)
    return [entry[key] for entry in data if key in entry]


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


def counts_markdown(frame: pd.DataFrame) -> str:
    """:func:`counts` as a Markdown table."""
    return _markdown(["paper", *VERDICTS], counts(frame).itertuples())


def claims_page(frame: pd.DataFrame) -> str:
    """The text of ``docs/claims.md``."""
    parts, rows = [_INTRODUCTION, counts_markdown(frame)], frame.set_index("id")
    for paper in frame["paper"].unique():
        claims = [claim for claim in load_claims() if claim.paper == paper]
        reasons = list(dict.fromkeys(claim.reason for claim in claims if claim.reason))
        lines = []
        for claim in claims:
            row = rows.loc[claim.id]
            why = f" ({reasons.index(claim.reason) + 1})" if claim.reason else ""
            what = f"**{claim.says}.** {claim.source}; notebook {claim.notebook}; `{claim.id}`."
            cells = [row["published"], row["computed"], row["tolerance"] + why, row["verdict"]]
            lines.append([f"{what} {claim.remarks}".strip(), *cells])
        table = _markdown(["claim", "published", "computed", "tolerance", "verdict"], lines)
        listed = "".join(
            f"{i}. {text[0].upper()}{text[1:]}.\n" for i, text in enumerate(reasons, 1)
        )
        parts += [f"## {paper}\n", table, "Reasons for the tolerances:\n", listed]
    return "\n".join(parts)


def _markdown(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(
        "| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |\n" for line in lines
    )
