from pathlib import Path

import pytest

from benchmarks import paper
from benchmarks.worst_case import approximations, compare


def test_the_annealers_witnesses_have_the_ratios_on_record():
    assert min(ratio for _, _, ratio, _ in compare.references()) > 1.4


def test_growth_is_a_power_of_m_and_a_base_otherwise():
    assert "| m^2.0 |" in paper.growth_table("m", [10, 20, 40], {"square": [1, 4, 16]})
    assert "| 3.00^q |" in paper.growth_table("q", [2, 4, 6], {"triple": [1, 9, 81]})


@pytest.mark.parametrize("measure", [paper.ratios, paper.tight_ratios, approximations.to_table])
def test_the_documented_ratios_are_current(measure):
    page = Path(__file__).parents[2] / "docs" / "reference" / "paper-measurements.md"
    _, _, *rows = measure().splitlines()
    # Which of several minimum sets the SAT solver returns depends on its version.
    assert {row for row in rows if "`sat`" not in row} <= set(page.read_text().splitlines())
