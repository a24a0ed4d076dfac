import pytest

from msadh_fuzz.checks.greedy_steps import (
    expect_greedy,
    expect_matching,
    expect_nearest_attachments,
)
from msadh_fuzz.checks.property import Violation

PATH = [frozenset(edge) for edge in [(0, 1), (1, 2), (2, 3), (3, 4)]]


@pytest.mark.parametrize(
    ("judge", "right", "wrong"),
    [
        (expect_greedy, [{1, 3}, {0, 2, 4}], [{1}, {0, 1, 3}, {0, 4}]),
        (expect_matching, [{0, 1, 2, 3}, {1, 2, 3, 4}], [{1, 2}, {1, 3}, {1, 2, 3}]),
    ],
)
def test_any_tie_may_be_taken_but_no_worse_step(judge, right, wrong):
    for chosen in right:
        judge(PATH, chosen)
    for chosen in wrong:
        with pytest.raises(Violation):
            judge(PATH, chosen)


def test_a_terminal_that_passes_a_nearer_ancestor_is_noticed():
    expect_nearest_attachments({0b01: 0, 0b11: 0b01}, 0b11, [0b01, 0b11])
    with pytest.raises(Violation, match="level 0"):
        expect_nearest_attachments({0b01: 0, 0b10: 0, 0b11: 0b10}, 0b11, [0b01, 0b11])
