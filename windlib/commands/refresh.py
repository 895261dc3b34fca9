"""``make refresh``: rewrite the committed outputs, the figures, the values and the pages."""

import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from windlib._checks import InputError
from windlib._paths import IS_CHECKOUT, ROOT, find_notebooks
from windlib.commands.kernels import NotebookError
from windlib.commands.reproduction import reproduce
from windlib.ledger.outputs import carried, computed_values
from windlib.ledger.pages import Pages
from windlib.ledger.recorded import moves, record, recorded

_FOLDED = "hide-input"  # the tag by which the book folds a cell's code


def cleaned(notebook: NotebookNode) -> NotebookNode:
    """``notebook`` without what changes from run to run: timings, versions, split streams, digits.

    An appendix is marked to open collapsed in JupyterLab, and its code to be folded.
    """
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook.metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    in_appendix = False
    for cell in notebook.cells:
        tags, cell.metadata = cell.metadata.get("tags", []), {}
        if cell.cell_type == "markdown" and cell.source.startswith("## Appendix"):
            in_appendix = cell.metadata["jp-MarkdownHeadingCollapsed"] = True
        if cell.cell_type == "code" and (in_appendix or _FOLDED in tags):
            tags = list(dict.fromkeys([*tags, _FOLDED]))
            cell.metadata["jupyter"] = {"source_hidden": True}
        if tags:
            cell.metadata["tags"] = tags
        if cell.cell_type == "code":
            outputs, cell.outputs = cell.outputs, []
            for output in outputs:
                output.get("metadata", {}).get("windlib", {}).pop("values", None)
                last = cell.outputs[-1] if cell.outputs else {}
                if output.output_type == "stream" and last.get("name") == output.name:
                    last["text"] += output.text
                else:
                    cell.outputs.append(output)
    return notebook


def pages() -> dict[Path, str]:
    """The claims, the findings and the gallery as they should be, given the committed notebooks."""
    source = Pages({path.stem: nbformat.read(path, as_version=4) for path in find_notebooks()})
    texts = {ROOT / "docs" / "claims.md": source.claims_page()}
    texts[ROOT / "figures" / "README.md"] = source.gallery()
    for name, language in {"docs/findings.md": "en", "docs/findings.zh.md": "zh"}.items():
        text = (ROOT / name).read_text(encoding="utf-8")
        text = _filled(text, "findings", source.findings(language))
        texts[ROOT / name] = _filled(text, "conclusions", source.conclusions(language))
    return texts


def _filled(text: str, mark: str, block: str) -> str:
    between = re.compile(f"(?<=<!-- {mark} -->\n).*?(?=<!-- /{mark} -->)", re.DOTALL)
    return between.sub(lambda _: f"\n{block}\n", text)


def refresh(*names: str) -> None:
    """Run every notebook, and rewrite nothing unless all of them pass.

    With ``names``, only those notebooks and their figures are rewritten, and not the pages.
    """
    if not IS_CHECKOUT:
        raise SystemExit("The outputs can be refreshed in a checkout only.")
    before = {path: path.read_bytes() for path in find_notebooks(*names)}
    with tempfile.TemporaryDirectory() as folder:
        reproduce(names, folder, progress=print, expected={})
        for path in (path for path in before if path.read_bytes() != before[path]):
            raise SystemExit(f"{path.name} was saved during the run, so nothing was rewritten.")
        for path in before:
            for figure in carried(nbformat.read(path, as_version=4), "figure"):
                (ROOT / "figures" / f"{figure}.png").unlink(missing_ok=True)
            notebook = nbformat.read(Path(folder, path.name), as_version=4)
            if values := computed_values(notebook):
                earlier = recorded()
                moved = moves(values, earlier)
                for line in moved.values():
                    print(line)
                kept = earlier.keys() - moved.keys()  # so that round-off makes no diff
                record(path.name[:2], {k: earlier[k] if k in kept else values[k] for k in values})
            path.write_text(nbformat.writes(cleaned(notebook)) + "\n", "utf-8", newline="\n")
        shutil.copytree(Path(folder, "figures"), ROOT / "figures", dirs_exist_ok=True)
    if not names:
        for path, text in pages().items():
            path.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    try:
        refresh(*sys.argv[1:])
    except (InputError, NotebookError) as error:
        raise SystemExit(f"FAILED: {error}") from None
