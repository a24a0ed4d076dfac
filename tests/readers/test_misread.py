"""Files that once ended in "optimal" on the wrong matrix. Each is read rightly, or refused."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from msadh.cli import main

FOLDER = Path(__file__).parent / "misread"
with (FOLDER / "expected.tsv").open() as table:
    CASES = list(csv.DictReader(table, delimiter="\t"))
# The files that have two plausible readings.
REFUSED = {"counts_a_d.csv", "calls_yes_no.csv", "regions_zero_vaf.maf", "alt_depth.mtx"}


@pytest.fixture
def solve(monkeypatch, capfd):
    monkeypatch.chdir(FOLDER)

    def solve(*args):
        main(["solve", *args, "--json", "--threads", "1"])
        return json.loads(capfd.readouterr().out)

    return solve


def outcome(report):
    parts = report.get("results", [report])
    assert {part["status"] for part in parts} == {"optimal"}
    return sum(part["num_taxa"] for part in parts), sum(part["cost"] for part in parts)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_case_has_its_optimum_at_once_or_by_the_flags_that_are_offered(solve, case):
    name, options = case["file"], case["options"].split()
    report = solve(name, *options)
    if name == "step_matrix.tnt":
        assert "cannot model a step matrix" in report["error"]
    elif name in REFUSED:
        assert case["may_refuse"] == "yes"
        first = re.search(r"give (--.*?); if", report["error"])[1].replace("LEAST", "0.01")
        expected = (int(case["taxa"]), int(case["cost"])) if case["cost"] else (5, 5)
        assert outcome(solve(name, *shlex.split(first))) == expected
    elif case["cost"] == "warn":
        assert outcome(report) == (4, 3)
        (option,) = re.findall(
            r"warning: .*; (--\S+(?: 1)?) makes them unknown", "\n".join(report["notes"])
        )
        assert outcome(solve(name, *option.split())) == (4, 2)
    else:
        assert outcome(report) == (int(case["taxa"]), int(case["cost"]))
        if "results" not in report:
            assert outcome(solve(name, *report["reading"]["flags"])) == outcome(report)
