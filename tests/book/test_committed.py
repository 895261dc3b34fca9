"""What nbval does not see: missing outputs, images, and pages that have gone stale."""

import base64
import re
import tomllib

import nbformat
import papermill
import pytest
import yaml

import windlib
from windlib._paths import find_notebooks
from windlib.commands.refresh import pages
from windlib.ledger.entries import load_claims
from windlib.ledger.outputs import carried

NOTEBOOKS = {path.stem: nbformat.read(path, as_version=4) for path in find_notebooks()}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_was_run_from_top_to_bottom_and_kept_its_outputs(name):
    cells = [cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert cells[0].metadata.tags == ["parameters"]
    assert cells[1].source.count("start()") == 1
    for cell in cells:
        if re.search(
            r"^(show|table|print|confirm|notes|claims\.(show|verdicts))\(", cell.source, re.M
        ):
            assert cell.outputs, cell.source
        for output in cell.outputs:
            assert output.output_type != "error"
            assert output.get("name") != "stderr"
        assert not any(tag.startswith("nbval") for tag in cell.metadata.get("tags", []))
        assert "NBVAL" not in cell.source
        assert len(cell.source.splitlines()) <= 25
        assert max(map(len, cell.source.splitlines())) <= 80, cell.source


@pytest.mark.parametrize("path", find_notebooks(), ids=lambda path: path.stem)
def test_papermill_lists_every_parameter(path):
    declared = {}
    exec(next(c.source for c in NOTEBOOKS[path.stem].cells if c.cell_type == "code"), {}, declared)
    declared.pop("__annotations__", None)
    assert list(papermill.inspect_notebook(path)) == list(declared)


def test_every_testable_claim_is_shown_beside_its_calculation():
    shown = {key for nb in NOTEBOOKS.values() for keys in carried(nb, "shown") for key in keys}
    assert shown == {claim.id for claim in load_claims() if claim.verdict != "untestable"}


def test_the_figures_are_exactly_those_that_the_notebooks_show(root):
    shown = {
        output.metadata.windlib.figure + ".png": base64.b64decode(output.data["image/png"])
        for notebook in NOTEBOOKS.values()
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if "image/png" in output.get("data", {})
    }
    names = [name for notebook in NOTEBOOKS.values() for name in carried(notebook, "figure")]
    assert len(names) == len(shown), "two figures share a name"
    assert sorted(path.name for path in (root / "figures").glob("*.png")) == sorted(shown)
    assert [name for name in shown if (root / "figures" / name).read_bytes() != shown[name]] == []


def test_the_generated_pages_are_current():
    for path, text in pages().items():
        assert path.read_text(encoding="utf-8") == text, "run `make refresh`"
        assert "## Zhong" in text


def test_the_three_lists_of_packages_agree(root):
    project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = project["optional-dependencies"]
    wanted = {*project["dependencies"], *groups["lab"], *groups["test"]}
    conda = yaml.safe_load((root / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    listed = {entry for entry in conda if isinstance(entry, str)}
    assert listed == wanted | {"pip", "python" + project["requires-python"]}
    pins = (root / "constraints.txt").read_text(encoding="utf-8").lower().replace("_", "-")
    for requirement in [*wanted, *groups["lint"], *groups["site"], *groups["browser"]]:
        assert f"\n{requirement.partition('>=')[0].replace('_', '-')}==" in pins


def test_the_citation_has_the_current_version(root):
    citation = yaml.safe_load((root / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == windlib.__version__


def test_the_example_in_the_api_page_runs(root, capsys):
    page = (root / "docs" / "api.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert capsys.readouterr().out.splitlines()[-1].startswith("[0.2114")
