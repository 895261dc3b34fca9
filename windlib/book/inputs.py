"""The papers' printed tables and inputs, and the example files."""

import tomllib
from pathlib import Path
from typing import Any

import pandas as pd

from windlib.book.paths import DATA


def printed_table(paper: str, name: str) -> pd.DataFrame:
    """A table as printed, such as ``("wang", "table5")``, with its first column as the index."""
    return pd.read_csv(DATA / paper / f"{name}.csv", index_col=0, encoding="utf-8")


def printed_inputs(paper: str) -> dict[str, Any]:
    """The inputs that a paper states."""
    return tomllib.loads((DATA / paper / "inputs.toml").read_text(encoding="utf-8"))


def example_file(name: str) -> Path:
    """The path of ``buildings.csv``, ``storeys.csv`` or ``records.csv``. All are synthetic."""
    return DATA / "examples" / name
