"""The cases that a property's search may move among."""

from collections.abc import Sequence
from random import Random
from typing import Any

from hypothesis.strategies import SearchStrategy

from msadh.model.instance import Instance

from ..cases.nearby import Box, fresh_matrix, nearby_matrix, without_zero_columns
from ..checks.property import NotApplicable, Property


class Neighbourhood:
    """A bare matrix is edited within the box, and any other case as its kind says."""

    def __init__(self, tested: Property, known: Sequence[Any]) -> None:
        self._kind = tested.kind
        self._generators = [s for s in tested.sources if not isinstance(s, SearchStrategy)]
        matrices = [case for case in known if isinstance(case, Instance)]
        self._box = tested.box or (Box.around(matrices) if matrices else None)

    def admit(self, case: Any) -> Any:
        """The case in a form that can be edited, or None."""
        if not isinstance(case, Instance):
            return case
        for matrix in (case, without_zero_columns(case)) if self._box else ():
            if self._box and self._box.holds(matrix):
                return matrix
        return None

    def fresh(self, rng: Random) -> Any:
        if self._box and not (self._generators and rng.random() < 0.25):
            return fresh_matrix(rng, self._box)
        try:
            case = self.admit(rng.choice(self._generators)(rng)) if self._generators else None
        except NotApplicable:
            return None
        return case

    def nearby(self, case: Any, rng: Random) -> Any:
        if isinstance(case, Instance):
            assert self._box
            return nearby_matrix(case, rng, self._box)
        try:
            return self._kind.nearby(case, rng) if self._kind.nearby else None
        except NotApplicable:
            return None

    def size(self, case: Any) -> object:
        matrix = self._kind.matrix(case)
        return matrix and (len(set(matrix.must)), matrix.present.bit_count())
