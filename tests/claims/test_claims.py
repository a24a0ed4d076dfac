import random
from dataclasses import replace
from pathlib import Path

import pytest

from msadh import Instance
from msadh.claims import CLAIMS, METHOD_CLAIMS, Case, Outcome, characters, judge, runner
from msadh.claims.methods import VARIANTS
from msadh.claims.skeleton import Skeleton
from msadh.methods.options import COVERS, HITTING_SETS, METHODS
from msadh.methods.result import conclude
from msadh.model.arborescence import Arborescence
from msadh.paper import (
    convolution,
    cover_approx,
    dp,
    hitting_approx,
    lemmas,
    perfect_phylogeny,
    random_fpt,
    search_fpt,
)
from msadh.proofs import certificate
from msadh.runtime.deadline import Deadline
from msadh_oracles import brute_force, network

BY_NAME = {claim.name: claim for claim in CLAIMS}
# A constant character, a conflict, an isolated character, and long paths.
ROWS = ["111000", "110100", "101100", "110111"]
CUBE = ["100", "010", "110", "001", "101", "011", "111"]
NESTED = ["110", "111"]


def outcome(name, rows=ROWS, prepare=lambda case: None):
    case = Case(Instance.from_strings(rows))
    prepare(case)
    finding = judge(BY_NAME[name], case)
    assert "crashed" not in finding.detail
    return finding.outcome


def star(terminals, *_, **__):
    return dict.fromkeys(terminals - {0}, 0)


def test_every_claim_applies_somewhere_and_none_is_violated():
    rng = random.Random(7)
    instances = [Instance.from_strings(rows) for rows in (ROWS, CUBE, NESTED, [], ["00"])]
    for width in [4, 5, 6] * 8:
        instances.append(Instance.from_bits(width, [rng.getrandbits(width) for _ in range(5)]))
    held = set()
    for case in map(Case, instances):
        for finding in (judge(claim, case) for claim in CLAIMS):
            assert finding.outcome in (Outcome.HELD, Outcome.NOT_APPLICABLE), finding
            held |= {finding.name} if finding.outcome is Outcome.HELD else set()
    assert held == set(BY_NAME)


def test_every_method_and_variant_has_a_claim():
    options = [variant.options for variant in VARIANTS]
    assert {each.method for each in options} == set(METHODS)
    assert {each.cover for each in options} == {None, *COVERS}
    assert {each.hitting_set for each in options} == {None, *HITTING_SETS}


def test_the_manual_names_every_statement():
    page = (Path(__file__).parents[2] / "docs/reference/paper.md").read_text()
    assert [c.name for c in CLAIMS if c not in METHOD_CLAIMS and f"`{c.name}`" not in page] == []


def everything(family, limit, deadline):
    return set().union(*family)


def refuse(*_, **__):
    return None


BUGS = [
    ("theorem-1", ROWS, dp, "solve", star),
    ("theorem-2", ["110", "001", "111"], random_fpt, "outcomes", lambda *_, **__: {None: 1}),
    ("theorem-3", ROWS, cover_approx, "build", star),
    ("theorem-3-cover", ROWS, cover_approx, "FPT", cover_approx.CoverFinder(lambda *_: 63)),
    ("theorem-4", ROWS, hitting_approx, "root_edges", lambda nodes: ()),
    (
        "theorem-4-hitting-sets",
        ROWS,
        hitting_approx,
        "SEARCH",
        hitting_approx.HittingSetFinder(everything),
    ),
    ("lemma-1", ROWS, lemmas, "normalise", lambda rows: lemmas.Normalised(rows, (0,))),
    ("lemma-3", ROWS, lemmas, "remove_isolated", lambda rows, _: lemmas.Core(rows, 2)),
    ("lemma-3-lifting", ROWS, lemmas, "lift_isolated", lambda tree, *_: tree),
    ("lemma-4", ["100", "011", "111"], search_fpt, "undecided", lambda conflicting, _: conflicting),
    ("proposition-5-tree", ROWS, cover_approx, "build", star),
    ("corollary-1", ROWS, dp, "lca_levels", lambda rows: [0] * 2 ** len(rows)),
    ("corollary-2", NESTED, perfect_phylogeny, "solve", star),
    ("remark-1", ROWS, dp, "solve", lambda *_: {}),
    ("remark-3", ["10", "01", "11"], cover_approx, "proves_no", lambda size, q, _: size > q),
    ("remark-4-greedy", ROWS, hitting_approx, "solve", refuse),
    ("remark-4-matching", ["11"], hitting_approx, "proves_no", lambda size, p, _: size > p),
    ("conflict-graph", ROWS, characters, "conflict_graph", lambda *_: {}),
    ("open-question", ROWS, convolution, "solve", star),
    ("oracles", ROWS, brute_force, "optimum", lambda *_: 0),
    ("parameters", ROWS, Arborescence, "num_steiner_nodes", 0),
]


@pytest.mark.parametrize(("name", "rows", "owner", "attribute", "bug"), BUGS)
def test_a_planted_bug_violates_its_claim(monkeypatch, name, rows, owner, attribute, bug):
    assert outcome(name, rows) is Outcome.HELD
    monkeypatch.setattr(owner, attribute, bug)
    assert outcome(name, rows) is Outcome.VIOLATED


def tree(*edges):
    return [Skeleton(edges)]


# The structural statements are true, so only a false fact can show that their checks bite.
LIES = [
    ("lemma-2", ["1100", "1110", "0001"], {"optimal trees": tree((0, 3), (0, 7), (0, 8))}),
    ("proposition-1", NESTED, {"optimum": 4, "optimal trees": tree((0, 3), (0, 7))}),
    ("proposition-2", NESTED, {"optimum": 5, "optimal trees": tree((0, 3), (0, 7))}),
    ("proposition-3", NESTED, {"optimal trees": tree((0, 3), (0, 7))}),
    ("proposition-4", ["11"], {"optimal trees": tree((0, 1), (1, 3))}),
    ("proposition-5-cover", ROWS, {"conflicts": {1: 12, 2: 10, 3: 6, 4: 32, 5: 16}}),
    ("corollary-3", ["11"], {"optimal trees": tree((0, 1), (1, 3))}),
    ("corollary-4", CUBE, {"optimum": 6}),
    ("corollary-5", CUBE, {"optimum": 4}),
    ("remark-2", ["11"], {"optimal trees": tree((0, 1), (1, 3))}),
]


@pytest.mark.parametrize(("name", "rows", "facts"), LIES)
def test_a_false_fact_violates_its_claim(name, rows, facts):
    def plant(case):
        for key, fact in facts.items():
            case.once(key, lambda fact=fact: fact)

    assert outcome(name, rows) is Outcome.HELD
    assert outcome(name, rows, plant) is Outcome.VIOLATED


def test_every_statement_is_shown_to_fail():
    shown = {name for name, *_ in BUGS + LIES}
    assert shown == {claim.name for claim in CLAIMS if claim not in METHOD_CLAIMS}


@pytest.mark.parametrize("name", [claim.name for claim in METHOD_CLAIMS])
@pytest.mark.parametrize("stopped", [None, "time limit"])
def test_a_method_that_calls_a_dear_tree_optimal_is_caught(monkeypatch, name, stopped):
    def lie(instance, options, within):
        dear = Arborescence.from_edges(instance, [(0, row) for row in instance.must])
        return conclude(instance, options.method, dear, dear.units, stopped)

    monkeypatch.setattr(runner, "solve_instance", lie)
    assert outcome(name) is Outcome.VIOLATED


def test_a_crash_is_a_violation_and_no_time_is_a_skip():
    case = Case(Instance.from_strings(ROWS))
    crashing = replace(BY_NAME["theorem-1"], check=lambda case: 1 / 0)
    assert judge(crashing, case).outcome is Outcome.VIOLATED
    assert {judge(claim, case, Deadline(0)).outcome for claim in CLAIMS} == {Outcome.SKIPPED}


@pytest.fixture
def beyond_the_oracles(monkeypatch):
    """Too many taxa for the brute force, and a closure that CP-SAT refuses."""
    monkeypatch.setattr(network, "MAX_CLOSURE_NODES", 1)
    rows = ["0" * zeros + "1" * 8 + "?" + "0" * (11 - zeros) for zeros in range(12)]
    return Case(Instance.from_strings(rows))


def test_a_checked_certificate_gives_the_optimum(beyond_the_oracles):
    case, instance = beyond_the_oracles, beyond_the_oracles.instance
    assert judge(BY_NAME["method-auto"], case).outcome is Outcome.HELD
    assert case.oracle == "checked certificate"
    assert case.optimum == brute_force.optimum(instance.must, instance.allowed, instance.weights)


def test_the_engine_is_not_taken_at_its_word(beyond_the_oracles, monkeypatch):
    honest = certificate.to_document
    monkeypatch.setattr(certificate, "to_document", lambda result: honest(result) | {"blocks": []})
    finding = judge(BY_NAME["method-auto"], beyond_the_oracles)
    assert finding.outcome is Outcome.VIOLATED
    assert "refuted" in finding.detail


def test_lifting_is_given_the_deadline(monkeypatch):
    deadline, seen, lift = Deadline(), [], lemmas.lift_isolated

    def spy(tree, terminals, isolated, deadline=None):
        seen.append(deadline)
        return lift(tree, terminals, isolated)

    monkeypatch.setattr(lemmas, "lift_isolated", spy)
    for name in ("lemma-3", "lemma-3-lifting"):
        judge(BY_NAME[name], Case(Instance.from_strings(ROWS)), deadline)
    assert set(seen) == {deadline}
