"""Where things stand in the notebooks, and links that lead there."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from nbformat import NotebookNode


@dataclass(frozen=True)
class Section:
    """A heading in the notebook of this name. It is empty above the first one."""

    notebook: str
    heading: str = ""

    @property
    def address(self) -> str:
        """From a folder beside ``notebooks``, with JupyterLab's anchor. The book converts it."""
        # JupyterLab finds no heading beyond ASCII, and a bracket would end the link.
        is_plain = bool(re.fullmatch(r"[ -'*-~]+", self.heading))
        anchor = f"#{self.heading.replace(' ', '-')}" * is_plain
        return f"../notebooks/{self.notebook}.ipynb{anchor}"

    def link(self, word: str = "notebook") -> str:
        """Its text names the section too, since some viewers open a notebook at the top."""
        heading = f", “{self.heading}”" * bool(self.heading)
        return f"[{word} {self.notebook[:2]}{heading}]({self.address})"


def placed(notebooks: Mapping[str, NotebookNode]) -> Iterator[tuple[Section, NotebookNode]]:
    """Each section as it begins, with an empty output; and each output, with its section."""
    for name, notebook in notebooks.items():
        here = Section(name)
        for cell in notebook.cells:
            text = cell.source * (cell.cell_type == "markdown")
            for heading in re.findall("^#{2,3} (.*?) *$", text, re.MULTILINE):
                here = Section(name, heading)
                yield here, NotebookNode()
            for output in cell.get("outputs", []):
                yield here, output
