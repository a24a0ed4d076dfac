import importlib
import json
import math
import random
from dataclasses import replace

import pytest

from msadh.errors import RefusedError
from msadh.generators import generate
from msadh.methods import dispatch, paper_methods
from msadh.methods.dispatch import solve_instance
from msadh.methods.options import COVERS, HITTING_SETS, METHODS, PAPER_METHODS, SolveOptions
from msadh.methods.result import Status
from msadh.model.arborescence import InvalidTree
from msadh.model.instance import Instance
from msadh.paper import dp
from msadh.readers.files import read_matrix
from msadh.runtime.deadline import Deadline, OutOfTime
from msadh_oracles.brute_force import optimum

EXACT = [{"method": method} for method in ("dp", "convolution", "search-fpt")]
RANDOM = [{"method": "random-fpt", "confidence": 0.99}]
APPROXIMATE = [
    *({"method": "cover-approx", "cover": cover} for cover in COVERS),
    *({"method": "hitting-approx", "hitting_set": name} for name in HITTING_SETS),
]
VARIANTS = EXACT + RANDOM + APPROXIMATE
# The optimum is 8, and Algorithms 4 and 5 both miss it.
HARD = Instance.from_strings(["01000", "00100", "11110", "11001", "10101"])


def each(variants):
    return pytest.mark.parametrize(
        "variant", variants, ids=lambda v: "-".join(map(str, v.values()))
    )


def solve(instance, **options):
    return solve_instance(instance, SolveOptions(**options))


@pytest.fixture(scope="module")
def solved():
    rng = random.Random(5)
    families = ["uniform", "evolved", "duplicate-rows", "constant-columns"] * 15
    instances = [
        generate(family, seed=seed, taxa=rng.randint(1, 6), characters=rng.randint(1, 7)).instance
        for seed, family in enumerate(families)
    ]
    instances += [generate(family).instance for family in ("empty", "root-only", "wide")]
    return [(one, optimum(one.must, one.allowed, one.weights)) for one in [*instances, HARD]]


@pytest.mark.parametrize("method", [m for m in METHODS if not m.endswith("approx")])
def test_every_counterexample_gets_its_optimum(method, shared):
    for case in json.loads((shared / "counterexamples.json").read_text()):
        result = solve(Instance.from_strings(case["terminals"]), method=method)
        assert result.cost == case["optimum"], case["name"]
        assert result.status is Status.OPTIMAL or method == "random-fpt"


@each(VARIANTS)
@pytest.mark.parametrize("preprocess", [False, True])
def test_the_optimum_lies_between_bound_and_cost(variant, preprocess, solved):
    for instance, least in solved:
        result = solve(instance, preprocess=preprocess, **variant)
        assert result.lower_bound <= least <= result.cost
        assert (result.status is Status.OPTIMAL) == (result.lower_bound == result.cost)
        assert result.cost == least or variant in APPROXIMATE
        assert result.status is Status.OPTIMAL or variant not in EXACT
        unit_heads = [head for _, head in result.tree.unit_edges()]
        assert len(set(unit_heads)) == len(unit_heads) == result.cost


@each([*VARIANTS, {"method": "random-fpt", "trials": 1}])
@pytest.mark.parametrize("parameter", ["q", "p"])
def test_decisions_are_never_wrong(variant, parameter, solved):
    for index, (instance, least) in enumerate(solved):
        floor = instance.present.bit_count() if parameter == "q" else len(instance.terminals) - 1
        needed = least - floor
        for value in {0, max(needed - 1, 0), needed, needed + 50}:
            result = solve(instance, preprocess=index % 2 == 1, **{parameter: value}, **variant)
            answer = result.details["answer"]
            assert result.details["budget"] == floor + value
            assert result.lower_bound <= least
            assert answer in ("yes" if value >= needed else "no", "unknown")
            assert (answer == "no") == (result.status is Status.NO)
            assert (answer == "yes") == (result.tree is not None and result.cost <= floor + value)
            if variant in EXACT:
                assert result.status is (Status.OPTIMAL if value >= needed else Status.NO)
            elif variant in RANDOM:
                assert result.cost == (least if value >= needed else None)
            elif variant in APPROXIMATE and value >= needed:
                assert result.tree is not None


def test_a_failed_random_run_is_unknown_and_a_found_tree_is_not_called_optimal():
    assert solve(HARD, method="random-fpt", q=2).status is Status.UNKNOWN
    assert solve(HARD, method="random-fpt", q=3).status is Status.FEASIBLE


def test_one_trial_depends_on_the_seed_alone():
    instance = Instance.from_strings(["110", "001", "111"])

    def costs():
        return [solve(instance, method="random-fpt", q=1, trials=1, seed=s).cost for s in range(20)]

    assert costs() == costs()
    assert set(costs()) == {4, None}


@pytest.mark.parametrize("method", ["search-fpt", "random-fpt", "cover-approx"])
def test_wide_matrices_with_a_small_penalty(method):
    sample = generate("evolved", taxa=500, characters=2000, penalty=4)
    result = solve(sample.instance, method=method, q=4, preprocess=method == "cover-approx")
    assert result.lower_bound == result.cost == sample.upper_bound == 2004


@pytest.mark.parametrize("method", ["search-fpt", "random-fpt"])
def test_few_taxa_with_a_large_penalty_need_no_guess(method):
    instance = generate("uniform", taxa=7, characters=80).instance
    result = solve(instance, method=method)
    assert (result.status, result.cost) == (Status.OPTIMAL, solve(instance, method="dp").cost)
    assert solve(instance, method=method, q=result.tree.penalty - 1).status is Status.NO


@pytest.mark.parametrize("method", ["cover-approx", "hitting-approx"])
def test_the_approximations_finish_on_a_lineage_matrix(method, shared):
    path = shared / "data/lineage/3513_NT_T1_Fam_pruned_character_matrix.csv"
    result = solve(read_matrix(path, missing="zero"), method=method)
    assert (result.status, result.stopped) == (Status.FEASIBLE, None)


@pytest.mark.parametrize("method", PAPER_METHODS)
@pytest.mark.parametrize(
    "instance", [Instance.from_strings(["1?"]), Instance.from_strings(["11"], weights=[1, 2])]
)
def test_refuses_unknowns_and_weights(method, instance):
    with pytest.raises(RefusedError, match="--missing zero"):
        solve(instance, method=method)


@pytest.mark.parametrize("method", ["dp", "convolution", "search-fpt", "random-fpt"])
def test_refuses_what_would_blow_up(method):
    with pytest.raises(RefusedError, match="--method auto"):
        solve(generate("uniform", taxa=60, characters=40).instance, method=method)


def test_lemma_3_brings_many_taxa_within_reach_of_dp():
    sample = generate("evolved", taxa=60, characters=200, penalty=1)
    assert solve(sample.instance, method="dp", preprocess=True).cost == sample.upper_bound


@each(VARIANTS)
@pytest.mark.parametrize(
    ("stop", "reason"), [(OutOfTime, "time limit"), (KeyboardInterrupt, "interrupted")]
)
def test_a_stop_early_or_late_leaves_a_true_result(variant, stop, reason, monkeypatch):
    def check(_):
        if next(countdown, None) is None:
            raise stop

    monkeypatch.setattr(Deadline, "check", check)
    for checks in (int(1.2**step) - 1 for step in range(60)):
        countdown = iter(range(checks))
        result = solve(HARD, **variant)
        assert 5 <= result.lower_bound <= 8
        if result.stopped is None:
            break
        assert (result.stopped, result.status) == (reason, Status.UNKNOWN)
    assert checks > 0
    assert result.tree is not None


@each(VARIANTS)
def test_time_limits(variant):
    assert solve(HARD, time_limit=0, **variant).stopped == "time limit"
    assert solve(HARD, time_limit=math.inf, **variant).stopped is None
    cancelled = Deadline()
    cancelled.cancel()
    assert solve_instance(HARD, SolveOptions(**variant), within=cancelled).stopped == "time limit"


@each(VARIANTS)
@pytest.mark.parametrize("time_limit", [0, None])
def test_never_worse_than_the_start(variant, time_limit):
    start = solve(HARD, method="dp").tree.topology
    assert solve(HARD, start=start, time_limit=time_limit, **variant).cost == 8


def test_progress_reports_rising_bounds():
    seen = []
    solve(HARD, method="search-fpt", progress=seen.append)
    bounds = [state.lower_bound for state in seen]
    assert bounds == sorted(bounds)
    assert bounds[-1] == 8


def test_a_tree_that_misses_a_taxon_is_not_returned(monkeypatch):
    monkeypatch.setattr(dp, "solve", lambda terminals, deadline: {})
    with pytest.raises(InvalidTree):
        solve(HARD, method="dp")


def test_the_oracle_checks_every_tree(monkeypatch):
    good = solve(HARD, method="cover-approx")
    misplaced = replace(good.tree, placement=(0,) * HARD.num_taxa)
    monkeypatch.setattr(paper_methods, "solve", lambda *_: replace(good, tree=misplaced))
    with pytest.raises(InvalidTree):
        dispatch.solve_instance(HARD, SolveOptions(method="dp"))


@pytest.mark.parametrize(
    "step", ["msadh.methods.dispatch._validate", "msadh.engine.driver._best_tree"]
)
def test_ctrl_c_after_the_search_keeps_the_tree(monkeypatch, step):
    module, _, name = step.rpartition(".")
    real, presses = getattr(importlib.import_module(module), name), [KeyboardInterrupt]

    def interrupted_once(*arguments):
        if presses:
            raise presses.pop()
        return real(*arguments)

    monkeypatch.setattr(step, interrupted_once)
    result = solve_instance(Instance.from_strings(["110", "011", "101"]), SolveOptions())
    assert (result.cost, presses) == (5, [])
