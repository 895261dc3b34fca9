"""A notebook's parameters: what its first cell declares, and values as a person types them."""

import ast
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from windlib._checks import InputError

_WORDS = {"true": True, "false": False, "none": None, "null": None}
_KINDS = {
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number",
    "str": "text",
    "list": "a list, such as [20, 40]",
    "dict": "names with values, such as {damping: 0.05}",
    "callable": "a function, written in the notebook itself",
}


@dataclass(frozen=True)
class Parameter:
    """``kind`` names the type of the default, or is the annotation's. It is empty if unknown."""

    name: str
    default: Any = None
    kind: str = ""

    def read(self, text: str) -> Any:
        """The value that ``text`` means. Names that a dictionary leaves out keep their defaults."""
        value = _typed(text)
        if value is None and self.default is None:
            return None
        if self.kind == "str":
            return value if isinstance(value, str) and text.startswith(("'", '"')) else text
        return self._fitted(value)

    def _fitted(self, value: Any) -> Any:
        found, default = type(value).__name__, self.default
        if found == "float" and not np.isfinite(value):
            raise InputError(self.name, f"must be a finite number, not {value}")
        if (self.kind, found) == ("int", "float") and value.is_integer():
            return int(value)
        if self.kind in _KINDS and found != self.kind and (self.kind, found) != ("float", "int"):
            raise InputError(self.name, f"must be {_KINDS[self.kind]}, not {value!r}")
        if default and found == "list":
            return [_part(f"each of {self.name}", default[0])._fitted(entry) for entry in value]
        if default and found == "dict":
            refuse_unknown(value, default, f"is no entry of {self.name}")
            parts = {key: _part(f"{key} in {self.name}", default[key]) for key in value}
            return default | {key: part._fitted(value[key]) for key, part in parts.items()}
        return value


def _part(name: str, default: Any) -> Parameter:
    """Inside a list or a dictionary, 20 may stand for any number."""
    return Parameter(name, default, type(default).__name__.replace("int", "float"))


def declared(source: str) -> dict[str, Parameter]:
    """The parameters that a cell assigns. Nothing in it is run."""
    found: dict[str, Parameter] = {}
    for statement in ast.parse(source).body:
        stored = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
        names = [node.id for node in stored if isinstance(node.ctx, ast.Store)]
        default, kind = None, ""
        if isinstance(statement, ast.Assign | ast.AnnAssign) and len(names) == 1:
            with suppress(ValueError):  # it is no literal
                default = ast.literal_eval(statement.value or "None")
            kind = type(default).__name__
        if isinstance(statement, ast.AnnAssign):
            kind = ast.unparse(statement.annotation)
        found |= {name: Parameter(name, default, kind) for name in names}
    return found


def refuse_unknown(given: Mapping[str, Any], known: Mapping[str, Any], problem: str) -> None:
    """Raise at the first name that is not known, and list those that are."""
    for name in (name for name in given if name not in known):
        raise InputError(str(name), f"{problem}; use {', '.join(sorted(map(str, known)))}")


def _typed(text: str) -> Any:
    """Python or JSON, with the quotes that a shell may have taken away. Anything else is text."""

    class Bare(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.AST:
            return ast.Constant(_WORDS.get(node.id.lower(), node.id))

        def visit_Tuple(self, node: ast.Tuple) -> ast.AST:
            return ast.List([self.visit(entry) for entry in node.elts], ast.Load())

    # A Chinese keyboard gives full-width commas, colons and brackets.
    plain = unicodedata.normalize("NFKC", text).translate(str.maketrans("【】“”−", '[]""-'))
    try:
        return ast.literal_eval(Bare().visit(ast.parse(plain.strip(), mode="eval")))
    except (SyntaxError, ValueError, TypeError):
        return text
