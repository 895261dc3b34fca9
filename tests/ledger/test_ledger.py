import numpy as np
import pytest

from windlib import InputError
from windlib._paths import find_notebooks
from windlib.book import ClaimError, Claims, confirm, notes, table
from windlib.ledger.entries import Claim, load_claims
from windlib.ledger.scoreboard import results


def claim(verdict="reproduced", **fields):
    fields = {"published": [1.0, 2.0], "tolerance": 0.01, "reason": "a test"} | fields
    return Claim("x.y", "x", "01", "Table 1", "A row", verdict, **fields)


def test_a_row_is_judged_by_its_worst_cell():
    assert "failure" not in claim().judge([1.01, 1.995])
    row = claim().judge([1.0, 2.02])
    assert (row["published"], row["computed"], row["verdict"]) == ("2.00", "2.020", "differs")
    assert "is now 'differs'" in row["failure"]


def test_bounds_are_strict():
    sign = claim(published=None, tolerance=None, above=0)
    assert [sign.judge(v)["verdict"] for v in ([1, 2], [1, 0])] == ["reproduced", "differs"]


def test_a_disagreement_is_pinned_and_needs_a_second_method():
    differs = claim("differs", pinned=[1.0, 2.5], second="another way")
    assert "failure" not in differs.judge([1, 2.5], [1, 2.501])
    assert "moved" in differs.judge([1, 2.51], [1, 2.51])["failure"]
    assert "not confirmed" in differs.judge([1, 2.5])["failure"]
    assert "not confirmed" in differs.judge([1, 2.5], [1, 2.6])["failure"]
    assert "is now 'reproduced'" in differs.judge([1, 2], [1, 2])["failure"]


@pytest.mark.parametrize("values", [[1, np.nan], [1], []])
def test_a_value_must_be_whole_and_finite(values):
    with pytest.raises(InputError, match="finite values"):
        claim().judge(values)


@pytest.mark.parametrize("verdict", ["assumed", "differs", "untestable", "fine"])
def test_an_entry_must_justify_its_verdict(verdict):
    with pytest.raises(InputError, match=r"claim x\.y"):
        claim(verdict)


def test_an_untestable_claim_cannot_be_passed():
    with pytest.raises(InputError, match="wind-tunnel records"):
        Claims("04").check("krenk-c", 6)


def test_a_claim_that_is_never_checked_fails():
    with pytest.raises(ClaimError, match=r"wang\.within-6 was never checked"):
        Claims("02").verdicts()
    with pytest.raises(ClaimError, match=r"02_x: claim wang\.within-6 was never checked"):
        results({"02_x": type("Empty", (), {"cells": []})})


def test_every_claim_belongs_to_a_notebook():
    assert {c.notebook for c in load_claims()} <= {path.name[:2] for path in find_notebooks()}


@pytest.mark.parametrize("error", [[0, -2e-3], np.nan])
def test_a_cross_check_can_fail(error):
    with pytest.raises(AssertionError, match="is not below"):
        confirm("gap", error, 1e-3)


def test_text_stays_text_and_zero_has_no_sign():
    shown = table({"<b>": ["<script>", -1e-9]}, ".2f", ["<i>", "b"], "<u>")
    assert not any(tag in shown.html.removeprefix("<div") for tag in ("<script>", "<i>", "<u>"))
    assert "&lt;b&gt;" in shown.html
    assert shown.text.endswith(" 0.00")
    assert "<script>" not in notes(["<script>"], "").html
