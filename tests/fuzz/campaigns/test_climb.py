import os
import time
from functools import partial
from pathlib import Path
from random import Random

import pytest

from benchmarks.worst_case.heuristics import as_solver
from msadh import Instance
from msadh_fuzz import fuzz_solver, optimum
from msadh_fuzz.campaigns import climb, review
from msadh_fuzz.campaigns.climb import Climb, run_climb
from msadh_fuzz.campaigns.judge import Fault, resolve, run_check
from msadh_fuzz.campaigns.scouting import scout
from msadh_fuzz.campaigns.tally import Failure, Tally
from msadh_fuzz.claims.files import UserClaim
from msadh_fuzz.solvers.invocation import bequeath
from msadh_fuzz.solvers.solver import Solver

PAIR = Instance.from_strings(["110", "101"])


def search(subject, tested, checks):
    """A search that counted work ends, and no clock."""
    counted = iter(range(checks))

    def check(case):
        if next(counted, None) is None:
            raise climb._Over
        return run_check(tested, case)

    return climb._search(Climb(subject, 0, 0, 600, [], {}, checks), check)


def test_a_false_ratio_that_drawing_does_not_refute_falls():
    with bequeath(as_solver("nearest_pair")) as function:
        solver = Solver(function=function, ratio=2)
        tally = search(solver, solver.to_property(here=True), 20_000)
    assert "claims a ratio of 2" in tally.failure.fault.message


@pytest.mark.parametrize(
    ("cases", "claim"),
    [
        # Every perfect phylogeny meets this bound exactly, and leads nowhere.
        (
            "strategies.instances(8, 8)",
            "expect(cost <= optimum(m) + 2 * least_penalty(m) or q < 3)",
        ),
        ("strategies.instances(8, 8)", "given_that(q >= 13); expect(False)"),
        (
            "lambda r: Instance.from_bits(8, [r.getrandbits(8) for _ in range(8)])",
            "expect(cost <= 2 * optimum(m))",
        ),
    ],
)
def test_a_users_claim_is_climbed(cases, claim):
    source = f"""
from benchmarks.worst_case.heuristics import as_solver
from msadh import Instance
from msadh_fuzz import *

@holds("mine", {cases})
def claim(m):
    cost, q = as_solver("nearest_pair")(m), least_penalty(m)
    {claim}
"""
    subject = UserClaim(str(Path("claims.py").absolute()), "mine", source.encode())
    assert search(subject, resolve(subject), 20_000).failure.fault.kind == "wrong"


@pytest.mark.parametrize(("top", "fails"), [(7, True), (6, False)])
def test_a_scouted_matrix_counts_only_if_the_generator_can_make_it(top, fails):
    source = f"""
from msadh import Instance
from msadh_fuzz import *

def rows(r):
    return Instance.from_bits(3, [r.randint(0, {top}) for _ in range(r.randint(1, 9))])

@holds("mine", rows)
def claim(m):
    expect(sum(map(int.bit_count, m.must)) <= 26)
"""
    tested = resolve(subject := UserClaim(str(Path("c.py").absolute()), "mine", source.encode()))
    tally = Tally(subject)
    nearest = scout(tested, partial(run_check, tested), tally, Random(0), 600)
    assert tally.outsider.must == (7,) * 9 and not tally.tried
    assert bool(run_check(tested, nearest).fault) is fails


@pytest.mark.parametrize(
    ("kind", "misbehave"), [("crash", os.abort), ("hang", partial(time.sleep, 600))]
)
def test_a_death_inside_the_search_is_traced_to_its_case(kind, misbehave):
    with bequeath(lambda m: misbehave() if m == PAIR else 99) as function:
        solver = Solver(function=function, heuristic=True, timeout=0.3 if kind == "hang" else 60)
        with solver.sandbox:
            [tally] = run_climb(Climb(solver, 0, 0, 60, [PAIR], {}, 100))
    assert (tally.failure.case, tally.failure.fault.kind) == (PAIR, kind)
    assert kind == "hang" or "in <lambda>" in tally.failure.fault.traceback


def test_a_witness_is_shrunk_saved_and_started_from():
    def star(instance):
        return sum(map(int.bit_count, set(instance.must)))

    settings = {"max_taxa": 3, "max_characters": 3, "seed": 1, "out": "out"}
    report = fuzz_solver(star, heuristic=True, seconds=0.5, **settings)
    worst = report.to_json()["properties"][0]["worst"]["cost/optimum"]
    assert report.passed and worst["ratio"] == max(size["ratio"] for size in worst["by_size"]) > 1
    Path(worst["file"]).write_text("taxon,c1,c2,c3\nt1,1,1,1\nt2,0,1,1\nt3,0,0,1\n")
    again = fuzz_solver(star, ratio=1.99, seconds=1e-9, **settings | {"out": None})
    assert again.passed
    for file in Path("out/worst").iterdir():
        file.rename(str(file).replace("heuristic", "ratio"))
    assert not fuzz_solver(star, ratio=1.99, seconds=1e-9, **settings).passed


def test_going_on_finds_each_sort_of_fault_and_counts_no_failure_as_optimal():
    def solve(instance):
        return optimum(instance) + (instance.num_taxa == 2) + 0 / (instance.num_taxa != 3)

    report = fuzz_solver(solve, max_taxa=3, seconds=1, seed=1, keep_going=True)
    found = report.to_json()
    assert sorted(failure["kind"] for failure in found["failures"]) == ["crash", "wrong"]
    [size] = found["sizes"]
    assert size["failed"] > 2 and size["optimal"] + size["failed"] == size["judged"]
    with pytest.raises(AssertionError, match=r"(?s)in solve\n.*ZeroDivisionError"):
        assert report.passed, report


@pytest.mark.parametrize(("period", "is_flaky"), [(1, False), (3, True)])
def test_a_solver_that_answers_differently_is_called_flaky(period, is_flaky):
    calls = iter(range(10**6))
    with bequeath(lambda m: 3 + (next(calls) % period == 0)) as function:
        solver = Solver(function=function)
        with solver.sandbox:
            failure = review.review_failure(solver, Failure(PAIR, Fault("wrong", "")))
    assert bool(failure.flakiness) is is_flaky
