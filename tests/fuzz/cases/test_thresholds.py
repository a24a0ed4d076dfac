from random import Random
from typing import Annotated

import pytest

from msadh.errors import InputError
from msadh.thresholds import plain_sizes
from msadh_fuzz.cases import thresholds
from msadh_oracles import thresholds as oracle_sizes


def drawn(rows, may_weaken):
    cases = (thresholds.draw(Random(seed), rows, may_weaken) for seed in range(300))
    return {pair for lowered in cases for pair in lowered.items()}


def test_every_value_of_every_threshold_is_drawn():
    listed = {(label, value) for label, one in thresholds.known().items() for value in one.values}
    assert drawn(5, True) == listed
    assert not any(thresholds.known()[label].weakens for label, _ in drawn(5, False))


def test_a_large_matrix_gets_no_tiny_chunks():
    sizes = {value for label, value in drawn(1000, False) if label == "oracles.PAIRS_AT_ONCE"}
    assert min(sizes) == oracle_sizes.PAIRS_AT_ONCE // 256


def test_a_new_threshold_is_found_by_its_annotation(monkeypatch):
    monkeypatch.setattr(plain_sizes, "NEW", 99, raising=False)
    monkeypatch.setitem(plain_sizes.__annotations__, "NEW", Annotated[int, (3,)])
    assert thresholds.known.__wrapped__()["plain_sizes.NEW"][2:] == (99, (3,), False)


def test_the_defaults_come_back_after_a_failure():
    default = oracle_sizes.PAIRS_AT_ONCE
    with pytest.raises(KeyError), thresholds.applied({"oracles.PAIRS_AT_ONCE": 1}):
        assert oracle_sizes.PAIRS_AT_ONCE == 1
        assert thresholds.are_lowered() and not thresholds.are_weakened()
        raise KeyError
    assert default == oracle_sizes.PAIRS_AT_ONCE and not thresholds.are_lowered()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[", "not a file of thresholds"),
        ('{"version": 1, "thresholds": 3}', "not a file of thresholds"),
        ('{"version": 2, "thresholds": {}}', "version 2"),
        ('{"version": 1, "thresholds": {"oracles.LOW_TAXA": 0}}', "LOW_TAXA: expected a whole"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, text, cause):
    (tmp_path / "case.thresholds.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        thresholds.saved_beside(tmp_path / "case.csv")


def test_a_threshold_that_is_gone_is_passed_over(tmp_path):
    saved = thresholds.to_file({"oracles.GONE": 1, "oracles.LOW_TAXA": 2})
    (tmp_path / "case.thresholds.json").write_bytes(saved)
    assert thresholds.saved_beside(tmp_path / "case.csv") == {"oracles.LOW_TAXA": 2}
