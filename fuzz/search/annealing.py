"""Simulated annealing with restarts, toward the case on which a claim is nearest to failing.

Each run follows one goal from a fresh case, or from the best known case of some size. The
temperature is a share of the typical step down, so the scale of a margin does not matter.
"""

import math
from collections.abc import Callable, Mapping
from random import Random
from typing import Any, NamedTuple, NoReturn

from .goals import PRECONDITION, SHARES, Goal
from .spaces import Space

Scores = Mapping[Goal, float]

_RUN_STEPS = 1000
_HOT, _WARM, _COLD = 0.15, 0.1, 0.06
_FRESH_SHARE = 0.4
# The higher, the more often a run starts from the very best.
_GREED = 5


class Best(NamedTuple):
    score: float
    case: Any


Archive = dict[Goal, dict[object, Best]]
"""For each goal, the best case of each size."""


def keep(archive: Archive, goal: Goal, size: object, best: Best) -> None:
    """A tie goes to the newer case, so that the archive drifts along a plateau."""
    known = archive.setdefault(goal, {})
    if size not in known or best.score >= known[size].score:
        known[size] = best


def copy_of(archive: Archive) -> Archive:
    return {goal: dict(by_size) for goal, by_size in archive.items()}


def merge(archive: Archive, other: Archive) -> None:
    for goal, by_size in other.items():
        for size, best in by_size.items():
            keep(archive, goal, size, best)


class Annealer:
    """`judge` gives a case's scores, and ends the search by raising.

    Parameters
    ----------
    steps
        About how many cases there is time for.
    """

    def __init__(
        self,
        space: Space,
        judge: Callable[[Any], Scores],
        archive: Archive,
        rng: Random,
        steps: int = _RUN_STEPS,
    ) -> None:
        self._space, self._judge, self._archive, self._rng = space, judge, archive, rng
        self._steps = steps

    def visit(self, case: Any) -> Scores:
        scores = self._judge(case)
        if scores and case is not None:
            size = self._space.size(case)
            for goal, score in scores.items():
                keep(self._archive, goal, size, Best(score, case))
        return scores

    def search(self, *, is_first: bool = False) -> NoReturn:
        rng = self._rng
        if is_first:
            for case in self._space.tight_families(rng):
                self.visit(case)
        while True:
            goals = [goal for goal in self._archive if goal != PRECONDITION]
            if not goals:
                self._run(PRECONDITION, self._space.fresh(rng), _RUN_STEPS // 4, _HOT)
                continue
            [goal] = rng.choices(goals, [SHARES[view] for _, view in goals])
            steps = min(_RUN_STEPS, self._steps)
            ranked = sorted(self._archive[goal].values(), key=lambda best: -best.score)
            good = ranked[int(len(ranked) * rng.random() ** _GREED)].case
            if rng.random() < _FRESH_SHARE * steps / _RUN_STEPS:
                self._run(goal, self._space.fresh(rng, good), steps, _HOT)
            else:
                self._run(goal, self._space.resume(good, rng), steps, _WARM)

    def _run(self, goal: Goal, case: Any, steps: int, heat: float) -> None:
        rng = self._rng
        height = _height(self.visit(case), goal)
        drops, total_drop = 0, 0.0
        for step in range(steps if case is not None else 0):
            other = self._space.nearby(case, rng)
            tier, score = reached = _height(self.visit(other), goal)
            if tier == height[0] and (drop := height[1] - score) > 0:
                drops, total_drop = drops + 1, total_drop + drop
                temperature = total_drop / drops * heat * (_COLD / heat) ** (step / steps)
                is_taken = rng.random() < math.exp(-drop / temperature)
            else:
                is_taken = reached >= height
            if is_taken and other is not None:
                case, height = other, reached


def _height(scores: Scores, goal: Goal) -> tuple[int, float]:
    """A case that has the goal's margin is above one that only meets the preconditions."""
    if PRECONDITION in scores:
        return 0, scores[PRECONDITION]
    return (2, scores[goal]) if goal in scores else (1, 0.0)
