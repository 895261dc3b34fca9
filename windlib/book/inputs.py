"""The papers' printed inputs, and the example files."""

import tomllib
from pathlib import Path
from typing import Any

from windlib._paths import DATA


def printed_inputs(paper: str) -> dict[str, Any]:
    """The inputs that a paper states."""
    return tomllib.loads((DATA / paper / "inputs.toml").read_text(encoding="utf-8"))


def example_file(name: str) -> Path:
    """The path of ``buildings.csv``, ``storeys.csv`` or ``records.csv``. All are synthetic."""
    return DATA / "examples" / name
