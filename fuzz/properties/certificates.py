"""Genuine certificates check, and no other certificate establishes anything false."""

import random
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

from hypothesis import strategies as st

from msadh.methods.result import Result
from msadh.model.instance import Instance
from msadh.proofs.certificate import check_certificate, matrix_of, to_document, write_certificate
from msadh_oracles import brute_force
from msadh_oracles.certificate import Malformed, Refuted, check, limits, load

from .. import strategies
from ..cases import hard_matrices, thresholds
from ..cases.kinds import MATRIX_AND_DATA
from ..certificates import breaches
from ..certificates.drafting import Document, Drafter
from ..certificates.graphs import PlainGraph, merge
from ..certificates.lies import lies
from ..certificates.pricing import highest_prices
from ..certificates.proving import with_potentials
from ..certificates.tampering import tampered
from ..checks import truth
from ..checks.certified import expect_certified
from ..checks.methods import solve
from ..checks.property import Property, Violation, expect, given_that, holds

Seeded = tuple[Instance, int]

# A smaller seed is no simpler, so only the matrix is shrunk.
_SEEDED = replace(MATRIX_AND_DATA, shrink_by_hypothesis=False)
_FEW_TAXA, _MOST_TAXA = 9, 24
_TAMPERINGS, _TRIES = 40, 8


def _draw_small(rng: random.Random) -> Instance:
    """The drafter's plain search is slow on the others, which are therefore rare."""
    return hard_matrices.draw_few(rng) if rng.random() < 0.2 else hard_matrices.draw_tiny(rng)


def holds_with_seed(
    name: str, taxa: int = 7, topic: str = "certificates"
) -> Callable[[Callable[[Seeded], None]], Property]:
    matrices = strategies.instances(taxa, 8, unknowns=True, weights=True, widths=True)
    hard = hard_matrices.draw_mixed if taxa > _FEW_TAXA else _draw_small
    cases = (
        lambda rng: (hard(rng), rng.getrandbits(16)),
        st.tuples(matrices, st.integers(0, 1 << 16)),
    )
    return holds(f"{topic}.{name}", cases, kind=_SEEDED, oracle=True)


def run_engine(instance: Instance, rng: random.Random, *, is_stopped: bool = False) -> Result:
    from ..checks import routes

    given_that(instance.num_taxa <= _MOST_TAXA)
    tuning = rng.choice(list((routes.ROUTES if is_stopped else routes.EXACT_ROUTES).values()))
    tuning = replace(tuning, reduce=rng.random() < 0.75, split=rng.random() < 0.5)
    polls = int(2 ** rng.uniform(0, 8)) - 1 if is_stopped else routes.POLLS_TO_FINISH
    with thresholds.applied(thresholds.SHORT_SEARCH):
        return routes.run(instance, tuning, polls, certify=True)


def _expect_certified(result: Result) -> None:
    expect_certified(result)
    instance, proved = result.instance, (result.lower_bound, result.cost or 0)
    if brute_force.is_quick(instance.must, instance.allowed):
        best = instance.to_cost(truth.optimum(instance))
        expect(proved[0] <= best <= proved[1], f"it proves {proved}; the optimum is {best}")


@holds_with_seed("routes", taxa=16)
def every_route_certifies_what_it_reports(case: Seeded) -> None:
    rng = random.Random(case[1])
    for _ in range(3):
        _expect_certified(run_engine(case[0], rng))


@holds_with_seed("stopped", taxa=16)
def a_stopped_run_certifies_its_interval(case: Seeded) -> None:
    rng = random.Random(case[1])
    for _ in range(3):
        _expect_certified(run_engine(case[0], rng, is_stopped=True))


@holds_with_seed("methods")
def any_method_writes_a_file_that_checks(case: Seeded) -> None:
    instance, rng = case[0], random.Random(case[1])
    methods = ["auto", "sat", "dp", "search-fpt", "cover-approx", "hitting-approx"]
    best = instance.to_cost(truth.optimum(instance))
    result = solve(
        instance, rng.choice(methods if instance.is_plain else methods[:2]), certify=True
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, rng.choice(["proof.json", "proof.json.gz"]))
        write_certificate(result, path)
        verdict = check_certificate(instance, path)
    is_right = (verdict.lower_bound, verdict.cost) == (best, result.cost)
    expect(is_right, f"{result.method} costs {result.cost}, the optimum is {best}; yet {verdict}")


def _expect_nothing_false(instance: Instance, document: Any, how: str) -> None:
    best = truth.optimum(instance)
    with suppress(Malformed, Refuted):
        proved = check(matrix_of(instance), document)[:2]
        for bound, cost in (proved, (document["lower_bound"], document["cost"])):
            expect(bound <= best <= cost, f"{how}: {bound} to {cost} passes; the optimum is {best}")


def genuine_document(drafter: Drafter) -> Document:
    """Half come from the drafter, as the engine seldom fixes, splits or branches at this size."""
    rng = drafter.rng
    if rng.random() < 0.15:
        costs = drafter.priced_optima()
        prices = highest_prices(costs, rng)
        block = drafter.prices_block(prices, costs[-1] - sum(prices))
        return drafter.document(block, lower_bound=drafter.optimum)
    if rng.random() < 0.5:
        block, bound = drafter.solved_block(drafter.random_listing())
        return drafter.document(block, lower_bound=bound)
    return to_document(run_engine(drafter.instance, rng))


@holds_with_seed("tampered")
def tampering_establishes_nothing_false(case: Seeded) -> None:
    drafter = Drafter(*case)
    genuine, rng = genuine_document(drafter), drafter.rng
    # Only a changed claim can be false, so most of the changes come with one.
    claims = [{}, {"cost": drafter.optimum - 1}, *[{"lower_bound": drafter.optimum + 1}] * 3]
    for number in range(_TAMPERINGS):
        document = genuine | rng.choice(claims)
        for _ in range(rng.choice([1, 1, 2, 3])):
            document = tampered(document, rng)
        _expect_nothing_false(drafter.instance, document, f"tampering {number}")


@holds_with_seed("other-matrix")
def another_matrix_establishes_nothing_false(case: Seeded) -> None:
    drafter = Drafter(*case)
    instance, rng = drafter.instance, drafter.rng
    given_that(instance.num_taxa and instance.present)
    genuine, weights = genuine_document(drafter), [instance.to_cost(w) for w in instance.weights]
    for _ in range(8):
        rows, changed = [list(row) for row in instance.to_strings()], list(weights)
        column = rng.choice([j for j in drafter.characters if instance.present >> j & 1])
        rng.choice(rows)[column] = rng.choice("01?")
        changed[column] = rng.choice([0, 1, weights[column], weights[column]])
        other = Instance.from_strings(map("".join, rows), weights=changed)
        if matrix_of(other) != drafter.matrix:
            _expect_refusal("another matrix", Refuted, partial(check, matrix_of(other), genuine))
        # Its own tree and digest leave only the old bound to be refuted.
        rebound = Drafter(other, 0).document(*genuine["blocks"], lower_bound=genuine["lower_bound"])
        for document in (rebound, genuine | {"matrix_sha256": rebound["matrix_sha256"]}):
            _expect_nothing_false(other, document, f"on {other.to_strings()}, weights {changed}")


@holds_with_seed("lies")
def no_forger_gets_through(case: Seeded) -> None:
    for trick, document in lies(Drafter(*case)):
        _expect_nothing_false(case[0], document, trick)


def _expect_refusal(name: str, refusal: type[Exception], attempt: Callable[[], object]) -> None:
    try:
        attempt()
    except (Malformed, Refuted) as error:
        expect(isinstance(error, refusal), f"{name}: not {refusal.__name__}, but {error!r}")
    else:
        raise Violation(f"{name}: it is accepted")


@holds_with_seed("breaches", taxa=5)
def every_rule_and_limit_is_kept(case: Seeded) -> None:
    drafter = Drafter(*case)
    given_that(drafter.instance.num_taxa and drafter.characters)
    for name, refusal, document, matrix, lowered in breaches.in_documents(drafter):
        with mock.patch.dict(vars(limits), lowered or {}):
            _expect_refusal(name, refusal, partial(check, matrix or drafter.matrix, document))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof")
        for name, refusal, content, _, lowered in breaches.in_files(drafter.document()):
            path.write_bytes(content)
            with mock.patch.dict(vars(limits), lowered or {}):
                _expect_refusal(name, refusal, partial(load, path))


def _expect_bound(drafter: Drafter, block: Document, bound: int) -> None:
    """The checker gives the block exactly this bound."""
    proved = check(drafter.matrix, drafter.document(block, lower_bound=bound))
    expect(proved.recomputed_blocks == (block["method"] == "recurrence"), f"it says {proved}")
    too_much = drafter.document(block, lower_bound=bound + 1)
    _expect_refusal(f"a bound above {bound}", Refuted, partial(check, drafter.matrix, too_much))


@holds_with_seed("any-radii")
def a_graph_never_costs_more_than_a_tree(case: Seeded) -> None:
    drafter = Drafter(*case)
    for goal in (None, None, drafter.optimum, drafter.optimum - drafter.unit):
        block, bound = drafter.solved_block(drafter.random_listing(), goal)
        expect(bound <= drafter.optimum, f"{block['states']} costs {bound}, above the optimum")
        _expect_bound(drafter, block, bound)


@holds_with_seed("overcharged-arc")
def no_arc_can_be_charged_past_its_cost(case: Seeded) -> None:
    """A checker that has lost an arc still passes every honest proof."""
    drafter = Drafter(*case)
    listing, rng = drafter.random_listing(), drafter.rng
    graph = PlainGraph.of(listing, drafter.weigh).simplify()
    costs = {arc: cost * drafter.precision for arc, cost in graph.arcs.items()}
    given_that(costs)
    for arc in rng.sample(sorted(costs), min(len(costs), _TRIES)):
        far, owner = graph.to_sink(costs | {arc: costs[arc] + 1}), rng.choice([*graph.terminals])
        potentials = {(state, owner): value for state, value in far.items() if value}
        block = drafter.graph_block(listing, [with_potentials("bound", potentials)])
        attempt = partial(check, drafter.matrix, drafter.document(block))
        if far[arc[0]] - far[arc[1]] > costs[arc]:
            _expect_refusal(f"a share above the cost of the arc {arc}", Refuted, attempt)
        else:
            attempt()


@holds_with_seed("missing-merge", taxa=4)
def no_merge_can_be_left_out(case: Seeded) -> None:
    """Whether or not the gap would let a false bound through."""
    drafter = Drafter(*case)
    whole = drafter.random_listing()
    sources = [entry.source for entry in whole.values() if not isinstance(entry.source, int)]
    merges = {merge(*pair) for pair in sources} - {state for pair in sources for state in pair}
    given_that(merges)
    for gone in drafter.rng.sample(sorted(merges), min(len(merges), _TRIES)):
        listing = {state: entry for state, entry in whole.items() if state != gone}
        document = drafter.document(drafter.graph_block(listing, [with_potentials("bound", {})]))
        _expect_refusal(f"no state {gone}", Refuted, partial(check, drafter.matrix, document))


@holds_with_seed("recurrence", taxa=8)
def the_recurrence_gives_the_optimum(case: Seeded) -> None:
    drafter = Drafter(*case)
    _expect_bound(drafter, drafter.recurrence_block(), drafter.optimum)
