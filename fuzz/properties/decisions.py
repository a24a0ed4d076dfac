"""The answers for q and p flip exactly at their optimal values."""

from functools import partial
from itertools import product

from msadh.methods.paper_methods import to_arborescence
from msadh.methods.result import Status
from msadh.model.instance import Instance
from msadh.paper import search_fpt
from msadh.paper.partition import ChooseCharacter

from .. import strategies
from ..cases import plain_matrices
from ..cases.kinds import rng_for
from ..checks import truth
from ..checks.methods import EXACT_METHODS, solve
from ..checks.property import Property, expect, given_that, holds
from ..checks.quantities import least_penalty, least_steiner_nodes

_LEAST = {"q": least_penalty, "p": least_steiner_nodes}
_MOST_PENALTY = 7


def _flips(parameter: str, instance: Instance) -> None:
    truth.given_plain(instance)
    least = _LEAST[parameter](instance)
    for method, value in product(EXACT_METHODS, range(max(least - 1, 0), least + 2)):
        result = solve(instance, method, **{parameter: value})
        said = f"{method} ends as {result.status} for {parameter} = {value}; the least is {least}"
        expect((result.status is Status.NO) == (value < least), said)
        expect(result.details["answer"] == ("no" if value < least else "yes"), said)
        expect(result.bound_units <= truth.optimum(instance), f"{said}, and its bound is too high")
        if tree := result.tree:
            has = tree.penalty if parameter == "q" else tree.num_steiner_nodes
            expect(least <= has <= value, f"{said}, and its tree has {has}")
        expect(result.tree or value < least, f"{said}, and it gives no tree")


PROPERTIES = [
    Property(
        f"decisions.{parameter}", strategies.instances(), partial(_flips, parameter), oracle=True
    )
    for parameter in _LEAST
]


@holds(
    "decisions.algorithm-3",
    (plain_matrices.tangled, strategies.instances(8, 7) | strategies.crowded(3)),
    oracle=True,
    sweep=1,
    dear=True,
)
def search_flips_whatever_it_chooses(instance: Instance) -> None:
    """Algorithm 3 itself, with no preprocessing and no lower bound in front of it."""
    truth.given_plain(instance)
    least, rng = least_penalty(instance), rng_for(instance)
    given_that(least <= _MOST_PENALTY)
    rules: list[ChooseCharacter] = [min, max, rng.choice]
    for q in range(max(least - 1, 0), least + 2):
        choose = rng.choice(rules)
        tree = search_fpt.solve(instance.terminals, q, choose=choose, choose_part=rng.choice)
        answer = "no" if tree is None else "yes"
        expect((tree is None) == (q < least), f"it says {answer} for q = {q}; the least is {least}")
        if tree is not None:
            found = to_arborescence(instance, tree)
            truth.expect_valid(found)
            expect(
                found.penalty == least, f"for q = {q} its penalty is {found.penalty}, not {least}"
            )
