import json
from pathlib import Path
from random import Random

import pytest

from msadh.generators import generate
from msadh.model.instance import Instance
from msadh_fuzz import fuzz_solver
from msadh_fuzz.campaigns.report import Report
from msadh_fuzz.campaigns.tally import Seen, Tally
from msadh_fuzz.checks import certified
from msadh_fuzz.checks.property import NotApplicable, Violation
from msadh_fuzz.gating import regressions
from msadh_fuzz.solvers import lineage_files, solver
from msadh_fuzz.solvers.matrices import Matrices
from msadh_fuzz.solvers.solver import Solver

TWELVE = generate("vertex-cover", taxa=12, characters=12, cover=4).instance


@pytest.mark.parametrize("is_lineage", [False, True])
@pytest.mark.parametrize(("rows", "width"), [(1, 1), (14, 8), (14, 4), (300, 10), (500, 40)])
def test_matrices_have_as_many_distinct_rows_as_were_asked_for(rows, width, is_lineage):
    for seed in range(3):
        instance = Matrices(rows, width, is_lineage, True, True).largest(Random(seed))
        assert len(set(instance.must)) == instance.num_taxa == rows
        assert len({character.site for character in instance.characters}) <= width
        assert lineage_files.fits(instance) or not is_lineage


def test_a_width_that_cannot_hold_the_rows_is_filled():
    assert Matrices(14, 3, False, False, False).largest(Random(0)).num_taxa == 7


def test_the_engines_word_alone_is_not_taken(monkeypatch):
    assert certified.enclose_optimum(TWELVE, 60) == (16, 16)
    genuine = certified.to_document
    monkeypatch.setattr(certified, "to_document", lambda result: genuine(result) | {"blocks": []})
    for measure in (regressions._find_optimum, regressions._measure_msadh):
        with pytest.raises(certified.FalseCertificate):
            measure(TWELVE, 60)


@pytest.mark.parametrize(("cost", "end"), [(14, Violation), (16, NotApplicable), (18, Violation)])
def test_an_interval_can_convict_but_not_acquit(monkeypatch, cost, end):
    monkeypatch.setattr(solver, "enclose", lambda instance, seconds: (15, 17))
    monkeypatch.setattr(Solver, "solve", lambda self, instance, here: cost)
    with pytest.raises(end):
        Solver().to_property().check(TWELVE)


def test_a_fault_that_needs_twelve_rows_is_found():
    def wrong_when_large(instance):
        best = certified.enclose_optimum(instance, 60).most
        return best + (len(set(instance.must) - {0}) >= 12)

    report = fuzz_solver(wrong_when_large, max_taxa=12, max_characters=5, seconds=300, seed=1)
    assert len(report.to_json()["failures"][0]["instance"].split()) == 12


def test_the_report_gives_a_heuristics_excess_by_size():
    met = {b"a": Seen(3, 1.0), b"b": Seen(1500, 1.1), b"c": Seen(2000, 1.3)}
    tally = Tally(Solver(heuristic=True), 4, met)
    tally.unjudged[2000] += 1
    report = Report([tally], {"seed": 0}, 1.0, None)
    assert "1,500 to 2,000 2 1 0 0 0 20.00% 30.00%" in " ".join(str(report).split())
    assert str(report).endswith("Passed: 1 held, on up to 2,000 distinct rows.")
    assert [entry["optimal"] for entry in report.to_json()["sizes"]] == [1, 0]


def test_a_heuristic_may_cost_anything_but_less_than_the_optimum():
    star = fuzz_solver(lambda m: sum(map(m.units_of, m.must)), heuristic=True, seconds=0.5, seed=1)
    assert star.passed and json.dumps(star.to_json(), allow_nan=False)
    with pytest.raises(Violation):
        Solver(heuristic=True).judge(TWELVE, 15, 16)


def test_a_lineage_solver_gets_priors_and_its_failure_replays_with_them(script, fuzz_json):
    priors = "[float(x.split(',')[2]) for x in open(sys.argv[2]).read().split()[1:]]"
    each_once = f"import math; print(-sum(map(math.log, {priors})))"
    options = ["--solver", script(each_once) + " {priors}", "--solver-format", "lineage"]
    code, report = fuzz_json("run", *options, "--seed", 1, "--seconds", 300, "--workers", 1)
    [failure] = report["failures"]
    assert (code, failure["kind"]) == (1, "wrong")
    file = Path(failure["file"])
    assert set(file.parent.glob("*.csv")) == {file, file.with_suffix(".priors.csv")}
    replayed = fuzz_json("replay", file, *options)[1]["properties"][0]
    assert replayed["message"] == f"wrong: {failure['message']}"


def test_the_lineage_files_read_back_as_the_same_problem():
    lineage = Solver("solve {} {priors}", format="lineage", unknowns=True)
    kind = lineage.to_property().kind
    instance = generate("lineage", taxa=30, sites=6).instance
    Path("m.csv").write_bytes(kind.save(instance)[1])
    Path("m.priors.csv").write_bytes(kind.attachments(instance)[".priors.csv"])
    found = kind.load(Path("m.csv"))
    assert (found.to_strings(), found.weights) == (instance.to_strings(), instance.weights)
    assert not lineage.takes(Instance.from_strings(["1"], weights=[1000]))


def test_even_the_shortest_campaign_reaches_the_size_asked_for():
    report = fuzz_solver(lambda m: 10**6, heuristic=True, max_taxa=13, seconds=0.001, seed=1)
    assert report.to_json()["properties"][0]["most_rows"] == 13
