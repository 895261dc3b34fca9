"""What the outputs of an executed notebook carry beside their text."""

from typing import Any

from nbformat import NotebookNode


def carried(notebook: NotebookNode, key: str) -> list[Any]:
    """What the notebook's outputs carry under ``key``, such as "claims", "figure" or "notes"."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    data = (output.get("metadata", {}).get("windlib", {}) for output in outputs)
    return [entry[key] for entry in data if key in entry]


def computed_values(notebook: NotebookNode) -> dict[str, list[float]]:
    """The values behind the verdicts of a notebook that was just run, by the claim's id."""
    return {key: row for values in carried(notebook, "values") for key, row in values.items()}
