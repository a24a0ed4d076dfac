"""Deleting constant and isolated characters."""

from collections.abc import Callable

from msadh.claims.case import Case
from msadh.claims.claim import claim
from msadh.claims.findings import Held, Violated, given
from msadh.claims.samples import arbitrary_tree, num_samples
from msadh.model import bits
from msadh.paper import lemmas
from msadh.paper.hypercube import Terminals, Tree, characters_of, lca

_MAX_DELETED_SINGLY = 8
_FEW_TERMINALS = 10


def _without(case: Case, characters: int) -> Case:
    return case.on(terminal & ~characters for terminal in case.terminals)


def _constant(case: Case) -> int:
    """The characters that every terminal but the root has."""
    return lca(case.terminals - {0}) if len(case.terminals) > 1 else 0


def _costs_one_each(case: Case, deleted: int) -> None:
    before, after = case.optimum, _without(case, deleted).optimum
    if before != after + deleted.bit_count():
        raise Violated(
            f"deleting {case.show_characters(deleted)} takes the optimum from {before} to {after}"
        )


def _lifts(case: Case, reduced: Terminals, lift: Callable[[Tree], Tree]) -> None:
    """An optimal tree of the reduced terminals must come back as an optimal tree."""
    for skeleton in case.on(reduced).optimal_trees:
        lifted = lift(skeleton.tree)
        if case.cost_of(lifted) != case.optimum:
            raise Violated(f"an optimal tree lifts to a dearer one: {case.show_tree(lifted)}")


@claim(
    "lemma-1", "A character that all taxa share costs 1, and one that none has costs 0.", effort=1
)
def lemma_1(case: Case) -> Held:
    normalised = lemmas.normalise(case.terminals)
    if left := _constant(case.on(normalised.terminals)):
        raise Violated(f"{case.show_characters(left)} is still constant after normalising")
    absent = case.instance.num_characters - case.dimension
    given(_constant(case) or absent or normalised.deleted, "no character is constant")
    _costs_one_each(case, normalised.deleted)
    _lifts(case, normalised.terminals, normalised.lift)
    return Held(f"{normalised.deleted.bit_count()} deleted at a cost of 1, and {absent} at 0")


@claim("lemma-3", "Deleting an isolated character lowers the optimum by exactly 1.", effort=1)
def lemma_3(case: Case) -> Held:
    core = lemmas.remove_isolated(case.terminals, case.deadline)
    if wrong := core.deleted ^ case.isolated:
        raise Violated(f"the reduction and the gametes differ on {case.show_characters(wrong)}")
    given(case.isolated, "no character is isolated")
    if len(case.terminals) <= _FEW_TERMINALS and case.dimension <= _MAX_DELETED_SINGLY:
        for character in bits.members(case.isolated):
            _costs_one_each(case, 1 << character)
    _costs_one_each(case, case.isolated)
    _lifts(case, core.terminals, lambda tree: core.lift(tree, case.deadline))
    return Held(f"{case.isolated.bit_count()} deleted, and an optimal tree lifted back")


@claim(
    "lemma-3-lifting",
    "Any tree of the reduced taxa lifts, at a cost of at most 1 a character.",
    effort=2,
)
def lemma_3_lifting(case: Case) -> Held:
    given(case.isolated, "no character is isolated")
    rng = case.rng("lifting")
    for _ in range(num_samples(case)):
        one = 1 << rng.choice(bits.members(case.isolated))
        for deleted in dict.fromkeys((one, case.isolated)):
            reduced = _without(case, deleted)
            tree = arbitrary_tree(reduced, rng)
            if deleted == one:
                lifted = lemmas.lift_isolated(tree, case.terminals, one, case.deadline)
            else:
                lifted = lemmas.Core(case.terminals, deleted).lift(tree, case.deadline)
            if case.cost_of(lifted) > reduced.cost_of(tree) + deleted.bit_count():
                raise Violated(
                    f"putting {case.show_characters(deleted)} back into {case.show_tree(tree)} "
                    f"gives {case.show_tree(lifted)}"
                )
    return Held("on random trees")


@claim("corollary-4", "After preprocessing, at most q_opt characters means |R| ≤ 2 q_opt + 1.")
def corollary_4(case: Case) -> Held:
    # A constant character is isolated, and deleting one leaves every conflict as it was.
    core = _without(case, case.isolated)
    size, conflicting = len(core.terminals), characters_of(core.terminals).bit_count()
    q = case.penalty
    given(conflicting <= q, f"{conflicting} characters conflict, and q_opt = {q}")
    if size > 2 * q + 1:
        raise Violated(f"{size} terminals remain, and q_opt = {q}")
    return Held(f"{size} terminals ≤ {2 * q + 1}")
