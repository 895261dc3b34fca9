"""Checks on other people's data, which is not in the repository. See docs/outside-data.md."""

import json
import runpy

import pytest


@pytest.mark.parametrize(("record", "c", "trend"), [("1640", 11.2, True), ("1740", 10.9, False)])
def test_measured_wind(outside, cli, tmp_path, record, c, trend):
    status, _, errors = cli("coherence", outside / f"nrel_m4_{record}.csv", "--out", tmp_path)
    assert status == 0
    assert json.loads((tmp_path / "fits.json").read_text())["davenport_c"] == pytest.approx(
        c, abs=0.05
    )
    assert "the mean speed falls with height" in errors
    assert ("trend" in errors) == trend


def test_the_docs_give_the_spread_on_real_buildings(outside, root):
    table = runpy.run_path(root / "benchmarks" / "real_buildings.py")["spread"](outside)
    assert table in (root / "docs" / "outside-data.md").read_text(encoding="utf-8")
