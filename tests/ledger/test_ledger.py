import nbval.kernel
import numpy as np
import pandas as pd
import pytest
from nbval.kernel import CURRENT_ENV_KERNEL_NAME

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


def test_our_bound_is_never_shown_as_published():
    row = claim(published=None, tolerance=None, below=5, measure="error in %").judge(4.8)
    assert (row["published"], row["test"]) == ("A row", "error in %: < 5")
    assert claim().judge([1, 2])["test"] == "within ± 0.01, worst of 2"


def test_a_claim_file_of_format_1_loads(tmp_path, monkeypatch):
    (tmp_path / "claims").mkdir()
    text = '[phrases]\nsign = "a sign"\n[rises]\nnotebook = "20"\nsource = "Fig 1"\n'
    text += 'says = "It rises: step"\nabove = 0\nreason = "sign"\nverdict = "reproduced"\n'
    (tmp_path / "claims" / "mine.toml").write_text(text)
    monkeypatch.setattr("windlib.ledger.entries.DATA", tmp_path)
    claims = Claims("20")
    claims.check("rises", 0.5)
    assert claims.verdicts().data["claims"][0]["verdict"] == "reproduced"


def test_an_earlier_copy_of_a_notebook_is_not_judged_by_a_newer_test():
    earlier, current = Claims("03"), Claims("03", revision=2)
    for claims in (earlier, current):
        claims.check("i-lambda-exponent", 0.48)
    assert earlier.show().data["shown"] == []
    assert "FAILS" in current.show().text


def test_a_person_gets_a_table_of_what_moved_and_a_headless_run_an_error():
    code = "from windlib.book import *\nclaims = Claims('02')\nclaims.check('within-6', 7)\n"
    code += "confirm('gap', 2, 1)\nprint(claims.verdicts())"
    messages = []
    manager, client = nbval.kernel.start_new_kernel(kernel_name=CURRENT_ENV_KERNEL_NAME)
    try:
        replies = [
            client.execute_interactive(code, allow_stdin=live, output_hook=messages.append)
            for live in (True, False)
        ]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert [reply["content"]["status"] for reply in replies] == ["ok", "error"]
    text = "".join(str(m["content"].get("text") or m["content"].get("data")) for m in messages)
    for part in ("this cross-check fails. gap: 2", "Claims that moved: 1 of 5", "is now 'differs'"):
        assert part in text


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


def test_a_table_keeps_evenly_spaced_labels():
    frame = pd.DataFrame({"a": [1, 2, 3]}, pd.RangeIndex(10, 40, 10))
    assert table(frame).text.split() == ["a", "10", "1", "20", "2", "30", "3"]
    assert table(frame.reset_index(drop=True)[::-1]).text.split() == ["a", "3", "2", "1"]
