"""The steps that Algorithms 2 and 3 share: split on a character, and finish the parts exactly.

A character that is gained once can be gained just above the least common ancestor of its terminals
(Corollary 3 of arXiv:2110.02830), and that edge cuts the problem in two. Once at most q characters
conflict, each part reduces to at most 2q + 1 terminals (Corollary 4), few enough for Algorithm 1.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter
from typing import Self

from msadh.model import bits
from msadh.paper import dp, steps
from msadh.paper.conflicts import conflict_graph, neighbours
from msadh.paper.hypercube import Terminals, Tree, characters_of, cost, dimension, lca, shift
from msadh.paper.lemmas import Core, delete
from msadh.paper.vertex_cover import matching_cover
from msadh.runtime.deadline import NEVER, Deadline


@dataclass(frozen=True)
class Part:
    """One subset of the partition. It holds its own least common ancestor.

    Attributes
    ----------
    suspects
        A vertex cover of its conflict graph. Splitting adds no conflict, so the cover is handed
        down, and a part's conflicts take O(q |R|) steps to find, not O(m |R|).
    """

    terminals: Terminals
    suspects: int

    @cached_property
    def varying(self) -> int:
        return characters_of(self.terminals) & ~lca(self.terminals)

    @cached_property
    def conflicting(self) -> int:
        found = 0
        for character in bits.members(self.suspects & self.varying):
            if adjacent := neighbours(self.terminals, character):
                found |= adjacent | 1 << character
        return found

    @cached_property
    def core(self) -> Core:
        """Without its constant characters (Lemma 1), and then its isolated ones (Lemma 3)."""
        return Core(delete(self.terminals, lca(self.terminals)), self.varying & ~self.conflicting)


ChooseCharacter = Callable[[Sequence[int]], int]
ChoosePart = Callable[[Sequence[Part]], Part]
first = itemgetter(0)


@dataclass(frozen=True)
class Partition:
    """The parts, and the (tail, head) edges on the characters guessed good that join them."""

    dimension: int
    parts: tuple[Part, ...]
    edges: tuple[tuple[int, int], ...] = ()
    # Shared by all partitions of one instance, as different guesses leave the same cores.
    _solved: dict[Terminals, Tree] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def trivial(cls, terminals: Terminals, deadline: Deadline = NEVER) -> Self:
        return cls.covered_by(terminals, matching_cover(conflict_graph(terminals, deadline)))

    @classmethod
    def covered_by(cls, terminals: Terminals, cover: int) -> Self:
        """The trivial partition, when a vertex cover of the conflict graph is at hand."""
        return cls(dimension(terminals), (Part(terminals, cover),))

    @property
    def conflicting(self) -> int:
        """The characters that conflict in some part. One that does in several counts once."""
        return characters_of(part.conflicting for part in self.parts)

    @property
    def good(self) -> int:
        """The characters guessed good."""
        return characters_of(tail ^ head for tail, head in self.edges)

    @property
    def paid(self) -> int:
        """The penalty already certain: each part gains each of its characters at least once."""
        gains = len(self.edges) + sum(part.varying.bit_count() for part in self.parts)
        return gains - self.dimension

    def split(self, character: int, choose_part: ChoosePart = first) -> Self:
        """Guess that a conflicting character is good (Algorithm 2, lines 4 to 6)."""
        bit = 1 << character
        part = choose_part([part for part in self.parts if part.conflicting & bit])
        having = frozenset(terminal for terminal in part.terminals if terminal & bit)
        head = lca(having)
        tail = head ^ bit
        below = Part(having | {head}, part.suspects)
        above = Part(part.terminals - having | {tail}, part.suspects)
        sides = {"above": above.terminals, "below": below.terminals}
        steps.note("split", character=character, arc=(tail, head), **sides)
        others = (other for other in self.parts if other is not part)
        return replace(self, parts=(*others, above, below), edges=(*self.edges, (tail, head)))

    def finished_cost(self, q: int, deadline: Deadline = NEVER) -> int | None:
        """The cost with every part solved exactly, or None when its penalty would exceed q."""
        cores = [part.core.terminals for part in self.parts]
        if not all(is_small_enough(core, q) for core in cores):
            steps.note("oversized", most=2 * q + 1)
            return None
        penalty = self.paid
        penalty += sum(cost(self._solve(core, deadline)) - dimension(core) for core in cores)
        steps.note("finish", penalty=penalty, q=q)
        return self.dimension + penalty if is_within_budget(penalty, q) else None

    def finish(self, deadline: Deadline = NEVER) -> Tree:
        """Join optimal trees of the parts (Algorithm 2, lines 11 to 15)."""
        tree = {head: tail for tail, head in self.edges}
        for part in self.parts:
            lifted = part.core.lift(self._solve(part.core.terminals, deadline), deadline)
            tree |= root_at_lca(lifted, part.terminals)
        return tree

    def _solve(self, core: Terminals, deadline: Deadline) -> Tree:
        if core not in self._solved:
            self._solved[core] = dp.solve(core, deadline)
        return self._solved[core]


def is_small_enough(core: Terminals, q: int) -> bool:
    """Corollary 4 bounds a core on yes-instances only. A larger one would void the time bound."""
    return len(core) <= 2 * q + 1


def is_within_budget(penalty: int, q: int) -> bool:
    """A wrong guess still leads to a tree, so the paper's algorithm must check its answer."""
    return penalty <= q


def root_at_lca(tree: Tree, terminals: Terminals) -> Tree:
    """A part's tree starts at its least common ancestor, which the other parts already reach."""
    return shift(tree, lca(terminals))
