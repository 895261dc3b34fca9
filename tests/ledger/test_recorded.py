import numpy as np
import pytest

from windlib.ledger.entries import load_claims
from windlib.ledger.recorded import digest, moves, recorded

TESTABLE = {claim.id: claim for claim in load_claims() if claim.verdict != "untestable"}


def scaled(factor):
    return {key: [factor * value for value in row] for key, row in recorded().items()}


def test_every_testable_claim_is_recorded():
    assert recorded().keys() == TESTABLE.keys(), "run `make refresh`"


def test_round_off_is_no_move():
    assert list(moves(scaled(1 + 1e-6), recorded())) == []


def test_a_move_within_the_tolerance_is_named():
    row = recorded()["wang.table5-code"]
    fresh = {"wang.table5-code": [*row[:-1], row[-1] + 1e-4]}
    assert TESTABLE["wang.table5-code"].tolerance >= 1e-3
    (line,) = moves(fresh, recorded()).values()
    assert f"wang.table5-code has moved from its recorded {row[-1]}" in line


def test_a_lost_value_is_named():
    (line,) = moves({"wang.ratio-limits": [3.0]}, recorded()).values()
    assert "has 1 values, and 2 are recorded" in line


@pytest.mark.parametrize("part", [slice(0, 1), slice(4000, 6000), slice(-1, None)])
def test_a_long_list_is_watched_at_its_ends_and_inside(part):
    claim, values = TESTABLE["wang.within-6"], np.linspace(-4, 4, 15_360)
    earlier = {claim.id: digest(claim, values)}
    values[part] += np.sign(values[part]) * 0.01
    assert len(list(moves({claim.id: digest(claim, values)}, earlier))) == 1


def test_a_copy_beside_the_recorded_values_is_not_read(tmp_path, monkeypatch):
    monkeypatch.setattr("windlib.ledger.recorded._FOLDER", tmp_path)
    (tmp_path / "01.json").write_text('{"a.b": [1]}')
    (tmp_path / "01 - 副本.json").write_text('{"a.b": [2], "a.c": [3]}')
    assert recorded() == {"a.b": [1]}
