"""Judge a randomised algorithm's chance of success by running it.

This is a sequential test. The trials double until the successes are too few for the claim, or
enough to rule out half of it. Both verdicts rest on the Chernoff bound: n trials stray from a
chance p to a rate r with probability at most exp(-n KL(r, p)).
"""

import math
import time
from collections.abc import Callable
from random import Random

from .margins import Margin, notes
from .property import NotApplicable, Violation

_FIRST_TRIALS, _MOST_TRIALS = 32, 1 << 16
_LOOKS = (_MOST_TRIALS // _FIRST_TRIALS).bit_length()
# A campaign tries many cases, and any one false alarm fails it, so they share the error rate.
_CASES = 10**9
_SECONDS = 10.0


def expect_chance(
    instance: object, succeeds: Callable[[Random], object], at_least: float, *, error: float = 1e-6
) -> None:
    """Fail the claim if a randomised algorithm succeeds less often than it should.

    A case that 65,536 trials or 10 s cannot decide is turned down.

    Parameters
    ----------
    instance
        The case. It seeds the trials, so that a failure replays.
    succeeds
        Runs one trial with the given `random.Random`, and says whether it succeeded.
    at_least
        The chance that is claimed for this case.
    error
        The most probability that a true claim fails anywhere in a campaign. It also bounds the
        probability that this case passes with a chance of half the claim or less.
    """
    if not (0 <= at_least <= 1 and 0 < error < 1):
        raise ValueError("at_least must be from 0 to 1, and error strictly between them")
    claimed = float(at_least)
    parts = instance if isinstance(instance, tuple) else (instance,)
    rng = Random(repr([getattr(part, "must", part) for part in parts]))
    trials = successes = 0
    look, end = _FIRST_TRIALS, time.monotonic() + _SECONDS
    while claimed:
        is_last = trials == _MOST_TRIALS or time.monotonic() > end
        if trials and (trials == look or is_last):
            look, rate = 2 * look, successes / trials
            is_refuted = _evidence(trials, rate, claimed) > math.log(_LOOKS * _CASES / error)
            is_fair = _evidence(trials, rate, claimed / 2) > math.log(_LOOKS / error)
            is_refuted, is_fair = is_refuted and rate < claimed, is_fair and rate > claimed / 2
            if is_refuted or (is_fair and (rate >= claimed or is_last)):
                notes.measure("claimed chance <= rate of success", Margin(claimed, rate))
                if not is_refuted:
                    return
                raise Violation(
                    f"it succeeded in {successes:,} of {trials:,} trials, too few for a chance "
                    f"of {claimed:.4g} at an error rate of {error:g}"
                )
            if is_last:
                raise NotApplicable
        trials += 1
        successes += bool(succeeds(rng))


def _evidence(trials: int, rate: float, chance: float) -> float:
    """n KL(rate, chance)."""
    pairs = (rate, chance), (1 - rate, 1 - chance)
    return trials * sum(r * math.log(r / p) if p else math.inf for r, p in pairs if r)
