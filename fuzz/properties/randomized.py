"""Algorithm 2: its exact success probability, and what a trial may return."""

from fractions import Fraction
from unittest import mock

from msadh.methods.options import DEFAULT_CONFIDENCE
from msadh.methods.paper_methods import to_arborescence
from msadh.methods.result import Status
from msadh.model.instance import Instance
from msadh.paper import dp, random_fpt
from msadh_oracles import gametes
from msadh_oracles.clock import Clock

from .. import strategies
from ..cases import plain_matrices
from ..cases.kinds import rng_for
from ..checks import truth
from ..checks.methods import solve
from ..checks.property import Ratio, expect, given_that, holds
from ..checks.quantities import least_penalty, optimum

_CASES = plain_matrices.tangled, strategies.instances(8, 8) | strategies.evolved(8, 12, 4)
_MOST_PENALTY = 5


def _small_penalty(instance: Instance) -> int:
    truth.given_plain(instance)
    least = least_penalty(instance)
    given_that(least <= _MOST_PENALTY and instance.present.bit_count() <= 16)
    return least


@holds("randomized.success-probability", _CASES, oracle=True, sweep=2)
def succeeds_often_enough(instance: Instance) -> dict[str, Ratio]:
    """Every sequence of choices is run, so the probability is exact."""
    q = _small_penalty(instance)
    given_that(q > 0)
    chances = random_fpt.outcomes(instance.terminals, q)
    expect(sum(chances.values()) == 1, f"the probabilities sum to {sum(chances.values())}")
    best = optimum(instance)
    expect(chances.keys() <= {best, None}, f"for q = {q} a trial can cost {list(chances)}")
    success, floor = chances.get(best, Fraction(0)), Fraction(1, 4**q)
    expect(success >= floor, f"it succeeds with probability {success}, below 4^-{q}")
    missed = float(1 - floor) ** random_fpt.trials_for(q, DEFAULT_CONFIDENCE)
    expect(missed <= 1 - DEFAULT_CONFIDENCE, f"for q = {q}, all trials may fail with {missed:.3f}")
    return {"4^-q/probability": Ratio(float(floor / success), 1)}


@holds("randomized.trial", (*_CASES, strategies.crowded(4)), oracle=True, sweep=1, dear=True)
def trial_keeps_its_budgets(instance: Instance) -> None:
    """A tree costs at most m + q, and Algorithm 1 gets at most 2q + 1 terminals."""
    truth.given_plain(instance)
    least, rng = least_penalty(instance), rng_for(instance)
    for q in range(min(least + 1, _MOST_PENALTY) + 1):
        with mock.patch.object(dp, "solve", wraps=dp.solve) as exact:
            tree = random_fpt.trial(instance.terminals, q, rng.choice, choose_part=rng.choice)
        largest = max((len(call.args[0]) for call in exact.call_args_list), default=0)
        expect(largest <= 2 * q + 1, f"for q = {q}, Algorithm 1 gets {largest} terminals")
        if tree is not None:
            found = to_arborescence(instance, tree)
            truth.expect_valid(found)
            expect(least <= found.penalty <= q, f"for q = {q} its penalty is {found.penalty}")


@holds("randomized.choices", _CASES, sweep=2)
def any_conflicting_character_may_be_guessed(instance: Instance) -> None:
    """The bound on the probability rests on it, though few instances need every choice."""
    truth.given_plain(instance)
    conflicting = sorted(gametes.conflicts(instance.terminals, Clock()))
    given_that(conflicting)
    choose = mock.Mock(side_effect=min)
    random_fpt.trial(instance.terminals, 1, choose)
    offered = sorted(choose.call_args_list[0].args[0])
    expect(offered == conflicting, f"it guesses among {offered}, but {conflicting} conflict")


@holds("randomized.method", _CASES, oracle=True)
def failure_proves_nothing(instance: Instance) -> None:
    least, best = _small_penalty(instance), optimum(instance)
    seed = rng_for(instance).randrange(1000)
    for settings in ({"q": least, "trials": 1}, {"q": least + 1, "trials": 1}, {"trials": 2}):
        result = solve(instance, "random-fpt", seed=seed, **settings)
        expect(result.status is not Status.NO, f"with {settings} it says no on a yes-instance")
        expect(result.bound_units <= best, f"its lower bound is {result.lower_bound}, above {best}")
