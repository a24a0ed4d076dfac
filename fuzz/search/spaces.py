"""The cases that a property's search may move among."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from hypothesis.strategies import SearchStrategy

from msadh.generators import constructed
from msadh.model import bits
from msadh.model.instance import Instance

from ..cases.nearby import QUICK_SIZE, Box, fresh_matrix, nearby_matrix, without_zero_columns
from ..checks.property import NotApplicable, Property

# How often a run may use the whole box, and how often its first case comes from a generator.
_FREE_SHARE, _DRAWN_SHARE = 0.25, 0.15
# A property whose worst cases so far are tiny still gets this much room.
_ROOM = Instance.from_bits(6, [0b111111] * 7)


class Space:
    """A bare matrix is edited within the box, and any other case as its kind says.

    Most matrices of a box are as wide as it is, and so a walk soon is too, but the worst are often
    narrower. Most runs are therefore held to about the size of a case that did well.
    Making a case gives None where that comes to nothing.
    """

    def __init__(self, tested: Property, known: Sequence[Any]) -> None:
        self._kind = tested.kind
        self._generators = [s for s in tested.sources if not isinstance(s, SearchStrategy)]
        matrices = [case for case in known if isinstance(case, Instance)]
        self._box = tested.box or (Box.around([*matrices, _ROOM]) if matrices else None)
        self._limits = self._box

    def admit(self, case: Any) -> Any:
        """The case in a form that can be edited, or None."""
        if not isinstance(case, Instance):
            return case
        for matrix in (case, without_zero_columns(case)) if self._box else ():
            if self._box and self._box.holds(matrix):
                return matrix
        return None

    def tight_families(self, rng: Random) -> Iterator[Instance]:
        """Those on which the paper's approximations meet their bounds, forward and backward."""
        height, width = map(min, self._box or (0, 0), QUICK_SIZE)
        width = min(width, height - 1)
        families = [constructed.tight_cover(rng, width, q) for q in range(1, width // 2 + 1)]
        for sample in families and [*families, constructed.tight_hitting(rng, width)]:
            rows, columns = range(sample.instance.num_taxa), range(width)
            for step in (1, -1):
                yield sample.instance.select(taxa=rows[::step], characters=columns[::step])

    def fresh(self, rng: Random, good: Any = None) -> Any:
        """Start a run afresh."""
        self._confine(good, rng)
        if self._limits and not (self._generators and rng.random() < _DRAWN_SHARE):
            return fresh_matrix(rng, self._limits)
        self._limits = self._box
        try:
            return self.admit(rng.choice(self._generators)(rng)) if self._generators else None
        except NotApplicable:
            return None

    def resume(self, good: Any, rng: Random) -> Any:
        """Start a run from this case."""
        self._confine(good, rng)
        if self._limits and isinstance(good, Instance) and not self._limits.holds(good):
            used = bits.members(good.present) or [0]
            kept = rng.sample(used, min(len(used), self._limits.max_characters))
            return good.select(characters=sorted(kept))
        return good

    def _confine(self, good: Any, rng: Random) -> None:
        if not (box := self._box):
            return
        height, width = QUICK_SIZE
        if isinstance(good, Instance):
            rows, columns = good.num_taxa, good.present.bit_count()
            height, width = max(height, rows + 1), max(width, columns + 1)
            if rng.random() > _FREE_SHARE:
                height = rng.choice([rows, rows + 1, height])
                width = max(columns + rng.choice([-1, 0, 0, 1]), 1)
        size = min(height, box.max_taxa), min(width, box.max_characters)
        self._limits = Box(*size, box.unknowns, box.weights)

    def nearby(self, case: Any, rng: Random) -> Any:
        if isinstance(case, Instance):
            assert self._limits
            return nearby_matrix(case, rng, self._limits)
        try:
            return self._kind.nearby(case, rng) if self._kind.nearby else None
        except NotApplicable:
            return None

    def size(self, case: Any) -> object:
        matrix = self._kind.matrix(case)
        return matrix and (len(set(matrix.must)), matrix.present.bit_count())
