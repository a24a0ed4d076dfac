"""Algorithm 2 of arXiv:2110.02830: guess good characters at random.

An optimal tree has at most q bad characters. While more than q conflict, a random one of those is
guessed good, and the terminals are split on it. When q is the optimal penalty, one trial finds an
optimal tree with probability at least 4^-q. A failure proves nothing, and a tree found for a
larger q need not be optimal.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from msadh.model import bits
from msadh.paper import steps
from msadh.paper.hypercube import Terminals, Tree
from msadh.paper.partition import ChooseCharacter, ChoosePart, Partition, first, is_within_budget
from msadh.runtime.deadline import NEVER, Deadline


def trial(
    terminals: Terminals,
    q: int,
    choose: ChooseCharacter,
    *,
    choose_part: ChoosePart = first,
    deadline: Deadline = NEVER,
) -> Tree | None:
    """One run: a tree of cost at most m + q, or None. `choose` is `random.Random(...).choice`."""
    start = Partition.trivial(terminals, deadline)
    return next(repeat(start, q, 1, choose, choose_part=choose_part, deadline=deadline))


def repeat(
    start: Partition,
    q: int,
    trials: int,
    choose: ChooseCharacter,
    *,
    choose_part: ChoosePart = first,
    deadline: Deadline = NEVER,
) -> Iterator[Tree | None]:
    """What each trial returns, up to the first that succeeds."""
    for _ in range(trials):
        deadline.check()
        steps.note("trial")
        partition = guess(start, q, choose, choose_part)
        if partition and partition.finished_cost(q, deadline) is not None:
            yield partition.finish(deadline)
            return
        yield None
        if partition is start:
            # Nothing was left to chance, so every trial would end the same way.
            return


def guess(
    partition: Partition, q: int, choose: ChooseCharacter, choose_part: ChoosePart = first
) -> Partition | None:
    """Lines 2 to 10: split until at most q characters conflict."""
    while (conflicting := partition.conflicting).bit_count() > q:
        character = choose(bits.members(conflicting))
        steps.note("guess", conflicting=conflicting, character=character)
        partition = partition.split(character, choose_part)
        if len(partition.edges) > q or not is_within_budget(partition.paid, q):
            steps.note("abandon", guesses=len(partition.edges), penalty=partition.paid)
            return None
    return partition


def trials_for(q: int, confidence: float) -> int:
    """Enough trials that all fail on a yes-instance with probability at most 1 - confidence."""
    return max(1, math.ceil(Fraction(-math.log1p(-confidence)) * 4**q)) if q else 1


def outcomes(
    terminals: Terminals, q: int, *, choose_part: ChoosePart = first, deadline: Deadline = NEVER
) -> dict[int | None, Fraction]:
    """The exact probability of each cost that a trial returns, with None for failure.

    It runs `guess` once for every sequence of choices.
    """
    start = Partition.trivial(terminals, deadline)
    chances: dict[int | None, Fraction] = defaultdict(Fraction)
    pending: list[tuple[int, ...]] = [()]
    while pending:
        deadline.check()
        script = _Script(pending.pop())
        partition = guess(start, q, script.choose, choose_part)
        chances[partition.finished_cost(q, deadline) if partition else None] += script.probability
        pending += script.alternatives
    return dict(chances)


class _Script:
    """Makes the given choices and then always the first, noting those that it passed over."""

    def __init__(self, given: tuple[int, ...]) -> None:
        self._given = given
        self._made: list[int] = []
        self.probability = Fraction(1)
        self.alternatives: list[tuple[int, ...]] = []

    def choose(self, characters: Sequence[int]) -> int:
        self.probability /= len(characters)
        if len(self._made) < len(self._given):
            self._made.append(self._given[len(self._made)])
        else:
            self.alternatives += [(*self._made, other) for other in characters[1:]]
            self._made.append(characters[0])
        return self._made[-1]
