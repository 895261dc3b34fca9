"""The form of the lessons, and the pages that lead a reader to them."""

import re
import tomllib

import nbformat
import pytest

from windlib._paths import DATA, ROOT, find_notebooks
from windlib.commands.kernels import run_notebooks
from windlib.ledger.entries import load_claims
from windlib.ledger.gallery import pictures, printed_figures

NOTEBOOKS = {path.stem: nbformat.read(path, as_version=4) for path in find_notebooks()}
LESSONS = [name for name in NOTEBOOKS if name[:2] in {claim.notebook for claim in load_claims()}]
PAGES = [*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md"), ROOT / "figures" / "README.md"]
FINDINGS = tomllib.loads((DATA / "findings.toml").read_text(encoding="utf-8"))["finding"]


def numbers(text):
    return set(re.findall(r"(?<![A-Za-z\d.])\d+(?:[.,]\d+)*", text))


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_judges_only_in_its_folded_appendix(name):
    cells = NOTEBOOKS[name].cells
    (at,) = (i for i, cell in enumerate(cells) if cell.source.startswith("## Appendix"))
    assert cells[at].metadata["jp-MarkdownHeadingCollapsed"]
    assert not any(re.search(r"claims\.(check|show|verdicts)\(", c.source) for c in cells[:at])
    for cell in cells[at + 1 :]:
        if cell.cell_type == "code":
            assert "hide-input" in cell.metadata.tags
        else:
            assert not re.search("^## ", cell.source, re.M), "this would end the appendix"


@pytest.mark.parametrize("paper", sorted({claim.paper for claim in load_claims()}))
def test_each_figure_of_a_paper_has_a_counterpart_or_a_reason(paper):
    mine = (picture for picture in pictures(NOTEBOOKS) if picture.name.startswith(f"{paper}_"))
    drawn = {number for picture in mine for number in picture.numbers}
    printed = printed_figures(paper)
    assert printed, f"write data/{paper}/figures.toml"
    absent = [int(number) for number in printed.get("absent", {})]
    assert sorted([*drawn, *absent]) == list(range(1, printed["count"] + 1))


@pytest.mark.parametrize("finding", FINDINGS, ids=lambda finding: finding["section"][:2])
def test_the_numbers_of_a_finding_stand_in_its_notebook(finding):
    (notebook,) = (nb for name, nb in NOTEBOOKS.items() if name[:2] == finding["section"][:2])
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    texts = [output.get("text") or output.data["text/plain"] for output in outputs]
    texts += [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    assert numbers(" ".join(finding["en"] + finding["zh"])) <= numbers(" ".join(texts))


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_a_link_to_a_section_has_the_anchor_that_jupyterlab_gives_it(path):
    for name, anchor in re.findall(r"(\w+)\.ipynb#([^\s)]+)", path.read_text(encoding="utf-8")):
        text = "\n".join(c.source for c in NOTEBOOKS[name].cells if c.cell_type == "markdown")
        headings = [line.replace(" ", "-") for line in re.findall("^#+ (.*)", text, re.M)]
        assert headings.count(anchor) == 1, anchor
    if path.name == "claims.md":  # the text of its links names no section
        assert '.ipynb "' not in path.read_text(encoding="utf-8"), "keep its headings in ASCII"


@pytest.mark.parametrize(
    "names",
    [["02"], pytest.param([f"{n:02}" for n in range(8)], marks=pytest.mark.slow)],
    ids=["one", "all"],
)
def test_a_notebook_on_the_papers_loads_no_file_reader(tmp_path, names):
    """One kernel runs them in turn and keeps its imports, so the last cell sees them all."""
    code = "import sys\nassert 'windlib.book' in sys.modules\n"
    code += "assert 'windlib.tables' not in sys.modules"
    probe = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    probe.metadata = NOTEBOOKS[LESSONS[0]].metadata
    nbformat.write(probe, tmp_path / "probe.ipynb")
    runs = run_notebooks([*find_notebooks(*names), tmp_path / "probe.ipynb"], tmp_path)
    assert [run.failure for run in runs] == [None] * (len(names) + 1)


def test_the_sizes_in_the_reading_order_are_near_the_truth():
    page = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
    rows = re.findall(r"\| (`.*\.py`) \| (\d+) \|", page)
    assert rows
    for files, size in rows:
        paths = (ROOT / "windlib" / name for name in re.findall("`(.*?)`", files))
        lines = sum(len(path.read_bytes().splitlines()) for path in paths)
        assert lines == pytest.approx(int(size), rel=0.1), files
