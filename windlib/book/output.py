"""What a cell displays: text, HTML, and data for the commands to read."""

from dataclasses import dataclass, field
from html import escape
from typing import Any

_BOX = "border-left:4px solid #D55E00;padding:.3em .8em;background:#D55E0018"


@dataclass(frozen=True, repr=False)
class Output:
    """Something for a notebook to display. ``data`` travels in the output's metadata."""

    text: str
    html: str
    data: dict[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, Any]]:
        metadata = {"windlib": self.data} if self.data else {}
        return {"text/plain": self.text, "text/html": self.html}, metadata


def warning(text: str, **data: Any) -> Output:
    """A sentence that stands out."""
    html = f'<p class="tex2jax_ignore mathjax_ignore" style="{_BOX}">{escape(text)}</p>'
    return Output(text, html, data)
