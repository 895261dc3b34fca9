"""``figures/README.md``: every figure, by paper and by the paper's own number."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode

from windlib._paths import DATA
from windlib.ledger.sections import Section, placed

_PAGE = """# Figures

<!-- Written by `make refresh` from the notebooks and data/. Do not edit. -->

Every figure is drawn by a notebook. A number such as "Fig 5" is that of its counterpart in the paper,
whose image we have not seen.
For a PDF, the plotted numbers or other inputs, see [Change an input, take a figure](../docs/explore.md).
"""


@dataclass(frozen=True)
class Picture:
    """A figure that a notebook shows. ``wang_fig1_2`` is our counterpart of Wang's Figs 1 and 2."""

    name: str
    caption: str
    section: Section

    @property
    def numbers(self) -> list[int]:
        found = re.match(r"[^_]+_fig([\d_]+)", self.name)
        return [int(number) for number in re.findall(r"\d+", found[1])] if found else []

    def __str__(self) -> str:
        image = f"![{self.name}]({self.name}.png)"
        return f"{image}\n\n{self.caption} `{self.name}`, from {self.section.link()}.\n"


def pictures(notebooks: Mapping[str, NotebookNode]) -> list[Picture]:
    """Every figure, in the notebooks' order."""
    return [
        Picture(name, output.data["text/plain"].rstrip(".") + ".", section)
        for section, output in placed(notebooks)
        if (name := output.get("metadata", {}).get("windlib", {}).get("figure"))
    ]


def printed_figures(paper: str) -> dict[str, Any]:
    """The ``count`` of a paper's figures, and why those that are ``absent`` have no counterpart."""
    path = DATA / paper / "figures.toml"
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def gallery(notebooks: Mapping[str, NotebookNode], titles: Mapping[str, str]) -> str:
    """The page. ``titles`` has a heading for each paper's key."""
    parts, rest = [_PAGE], pictures(notebooks)
    for paper, title in titles.items():
        mine = [picture for picture in rest if picture.name.startswith(f"{paper}_")]
        rest = [picture for picture in rest if picture not in mine]
        parts.append(f"## {title}\n")
        for picture in sorted((p for p in mine if p.numbers), key=lambda p: p.numbers):
            *first, last = map(str, picture.numbers)
            label = f"Figs {', '.join(first)} and {last}" if first else f"Fig {last}"
            parts += [f"### {label}\n", str(picture)]
        if absent := printed_figures(paper).get("absent"):
            lines = (f"- **Fig {key}.** {absent[key]}\n" for key in sorted(absent, key=int))
            parts += ["### The paper's figures with no counterpart\n", "".join(lines)]
        if ours := [str(picture) for picture in mine if not picture.numbers]:
            parts += ["### Figures of our own\n", *ours]
    parts.append("## The other notebooks\n")
    for name in dict.fromkeys(picture.section.notebook for picture in rest):
        parts.append(f"##{notebooks[name].cells[0].source.splitlines()[0]}\n")
        parts += [str(picture) for picture in rest if picture.section.notebook == name]
    return "\n".join(parts)
