"""Why a bound holds, in the terms of docs/reference/certificates.md."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from msadh.engine.matrix import Ints, IntTable

NO_TREE = 1 << 62
"""The bound of a graph in which some terminal has no way out."""


class Cut(NamedTuple):
    value: int
    moats: list[Ints]
    """An odd number of sets of states, each with a terminal first."""


class Potentials(NamedTuple):
    """The positive potentials, with states numbered as in the whole graph."""

    terminals: Ints
    states: Ints
    values: Ints
    cuts: list[Cut]

    def of_terminals(self, terminals: Ints) -> "Potentials":
        is_kept = np.isin(self.terminals, terminals)
        cuts = [cut for cut in self.cuts if all(moat[0] in terminals for moat in cut.moats)]
        return Potentials(self.terminals[is_kept], self.states[is_kept], self.values[is_kept], cuts)

    def needed_radii(self, num_states: int, scale: int) -> Ints:
        """Each just covers the shares of its escape, which leaves far fewer partners to find.

        An arc that comes back, when the two that replaced it go, has no greater shares than they.
        """
        shares = np.zeros(num_states, np.int64)
        np.add.at(shares, self.states, self.values)
        for cut in self.cuts:
            states, counts = np.unique(np.concatenate(cut.moats), return_counts=True)
            shares[states] += cut.value * ((counts + 1) // 2)
        return -(-shares // scale)


_NONE = np.zeros(0, np.int64)
NO_POTENTIALS = Potentials(_NONE, _NONE, _NONE, [])


@dataclass
class Argument:
    """A lower bound on one graph: by potentials alone, or by cases, whichever says more.

    It is valid at every moment, so a search that is cut short still proves something.
    """

    direct_bound: int = 0
    potentials: Potentials | None = None
    """None when no certificate is wanted."""
    cases: "Fix | Split | Branch | None" = None
    final_bound: int | None = None

    @property
    def bound(self) -> int:
        if self.final_bound is not None:
            return self.final_bound
        return max(self.direct_bound, self.cases.bound if self.cases else 0)

    def finish(self, keep_cases: bool) -> None:
        self.final_bound = self.bound
        if not keep_cases or self.final_bound == self.direct_bound:
            self.cases = None


@dataclass
class Fix:
    """The arcs that, by these potentials, no tree cheaper than the cutoff uses are gone."""

    potentials: Potentials | None
    cutoff: int
    rest: Argument = field(default_factory=Argument)

    @property
    def bound(self) -> int:
        return min(self.cutoff, self.rest.bound)


@dataclass
class Split:
    terminals: list[Ints]
    parts: list[Argument]

    @property
    def bound(self) -> int:
        return min(NO_TREE, sum(part.bound for part in self.parts))


@dataclass
class Branch:
    state: int
    including: Argument = field(default_factory=Argument)
    excluding: Argument = field(default_factory=Argument)

    @property
    def bound(self) -> int:
        return min(self.including.bound, self.excluding.bound)


class GraphProof(NamedTuple):
    sources: IntTable
    """For each state, the two earlier states that merge into it; or -1 and its row."""
    radii: Ints
    scale: int
    argument: Argument


class PriceProof(NamedTuple):
    prices: Ints
    """For each row, in units of 1 / scale, as is the margin."""
    scale: int
    margin: int


class Piece(NamedTuple):
    """A bound on a submatrix: its optimum by the recurrence, unless there is a proof."""

    rows: Ints
    columns: Ints
    bound: int
    proof: GraphProof | PriceProof | None = None
    unit: int = 1
    """What the weights were divided by, for the bound and the proof."""
