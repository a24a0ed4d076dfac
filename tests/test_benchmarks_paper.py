import runpy
from pathlib import Path

import pytest


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "paper.py"))


def test_growth_is_a_power_of_m_and_a_base_otherwise(script):
    assert "| m^2.0 |" in script["growth_table"]("m", [10, 20, 40], {"square": [1, 4, 16]})
    assert "| 3.00^q |" in script["growth_table"]("q", [2, 4, 6], {"triple": [1, 9, 81]})


@pytest.mark.parametrize("measurement", ["ratios", "tight_ratios"])
def test_the_documented_ratios_are_current(script, measurement):
    page = Path(__file__).parents[1] / "docs" / "paper-measurements.md"
    _, _, *rows = script[measurement]().splitlines()
    # Which of several minimum sets the SAT solver returns depends on its version.
    assert {row for row in rows if "`sat`" not in row} <= set(page.read_text().splitlines())
