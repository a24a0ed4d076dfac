"""Search among all matrices, for a claim that is only about those of the user's generator.

Edits of a matrix climb far faster than edits of a generator's numbers. So a scout finds a bad
matrix, and the generator is then steered toward it. Only what the generator makes is counted.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import Any

from msadh.model.instance import Instance

from ..cases.nearby import Box
from ..checks import quick_optimum
from ..checks.margins import notes
from ..checks.property import Property
from ..search import goals
from ..search.annealing import Annealer, Archive, Scores
from ..search.spaces import Space
from .judge import Judgement
from .tally import Tally

_SAMPLES = 30
_FALSE = "wrong", "AssertionError"


class _Back(BaseException):
    pass


def scout(
    tested: Property, check: Callable[[Any], Judgement], tally: Tally, rng: Random, seconds: float
) -> Any:
    """The generator's case nearest to the worst matrix found, or None if that is no news."""
    space = Space(tested, [])
    samples = [case for _ in range(_SAMPLES) if (case := space.fresh(rng))]
    matrices = list(filter(None, map(tested.kind.matrix, samples)))
    if not (matrices and tested.kind.steer):
        return None
    end, target = time.monotonic() + seconds, None
    remembered: dict[object, Scores] = {}

    def judge(matrix: Instance) -> Scores:
        nonlocal target
        if time.monotonic() > end:
            raise _Back
        if (key := (matrix.must, matrix.allowed, matrix.weights)) not in remembered:
            quick_optimum.load_if_worthwhile()
            judgement = check(matrix)
            if judgement.fault and judgement.fault.kind in _FALSE:
                target = tally.outsider = matrix
                raise _Back
            is_sound = judgement.applied and not judgement.fault
            scores = goals.scores_of(judgement.ratios, notes.optimum)
            remembered[key] = scores if is_sound else goals.nearness(notes.hints)
        return remembered[key]

    free = Space(replace(tested, cases=(), box=Box.around(matrices)), [])
    with suppress(_Back):
        Annealer(free, judge, tally.scouted, rng).search(is_first=not tally.scouted)
    target = target or _best_news(tally.scouted, tally.archive, rng)
    return target and tested.kind.steer(samples, target, 2 * seconds)


def _best_news(scouted: Archive, known: Archive, rng: Random) -> Instance | None:
    news = []
    for goal in sorted(scouted.keys() & known.keys() - {goals.PRECONDITION}):
        best, own = (max(one[goal].values(), key=lambda b: b.score) for one in (scouted, known))
        news += [best.case] * goals.SHARES[goal[1]] * (best.score > own.score)
    return rng.choice(news) if news else None
