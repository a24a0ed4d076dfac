"""One instance under test, with everything that several claims need worked out once."""

import random
from collections.abc import Iterable
from itertools import islice

from msadh.claims.findings import Skipped, Violated
from msadh.claims.optimum import ask_oracles, fits_table
from msadh.claims.runner import Runner
from msadh.claims.skeleton import Skeleton
from msadh.errors import RefusedError
from msadh.methods.options import SolveOptions
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.paper.hypercube import Terminals, Tree
from msadh.runtime.deadline import OutOfTime
from msadh.text.display import format_cost, list_some, shorten
from msadh_oracles import brute_force, covers, gametes
from msadh_oracles.matrix import TooLarge
from msadh_oracles.tree import check_tree

MAX_SAT_CONFLICTS = 50_000
_MAX_LISTED_CHARACTERS = 6
_MAX_LISTED_TREES = 64


class Case(Runner):
    """The facts come from the oracles."""

    def __init__(self, instance: Instance, seed: int = 0) -> None:
        super().__init__(instance, seed)
        self.oracle: str | None = None
        """The oracle that proved the optimum, once one has."""
        self._children: dict[Terminals, Case] = {}

    def rng(self, purpose: str) -> random.Random:
        """The same draws whichever other claims have run."""
        return random.Random(f"{self.seed} {purpose} {hash(self.terminals)}")

    def on(self, terminals: Iterable[int]) -> "Case":
        """The case of other complete rows over the same characters."""
        rows = frozenset(terminals) | {0}
        if rows == self.terminals:
            return self
        if rows not in self._children:
            instance = Instance.from_bits(self.instance.num_characters, sorted(rows - {0}))
            self._children[rows] = Case(instance, self.seed)
        self._children[rows].deadline = self.deadline
        return self._children[rows]

    @property
    def optimum(self) -> int:
        """In units. The claim is skipped when no oracle can tell."""
        try:
            return self.once("optimum", self._ask_oracles)
        except (RefusedError, TooLarge):
            raise Skipped("no oracle reaches the optimum of a matrix this large") from None
        except (OutOfTime, TimeoutError):
            raise Skipped("the oracles did not prove the optimum in time") from None

    def _ask_oracles(self) -> int:
        units, self.oracle = ask_oracles(self)
        return units

    @property
    def bounds(self) -> tuple[int, float]:
        """What is known of the optimum without starting any oracle."""
        if "optimum" in self._known:
            return self.optimum, self.optimum
        lower = max(self.certified_bound, self.instance.units_of(self.instance.present))
        if self.instance.is_complete:
            lower = max(lower, (len(self.terminals) - 1) * min(self.instance.weights, default=0))
        if flow := self.runs.get(SolveOptions("cpsat")):
            lower = max(lower, flow.bound_units)
        # Every run's tree has been through the validator.
        costs = (run.tree.units for run in list(self.runs.values()) if run.tree is not None)
        return lower, min(costs, default=float("inf"))

    def settle(self) -> tuple[int, float]:
        """The same, after the oracles have had their try."""
        try:
            return self.optimum, self.optimum
        except Skipped:
            return self.bounds

    @property
    def penalty(self) -> int:
        """The paper's q_opt."""
        return self.optimum - self.dimension

    @property
    def optimal_trees(self) -> list[Skeleton]:
        """Those that the brute force lists first; or, on a wider matrix, one."""
        return self.once("optimal trees", self._find_optimal_trees)

    def _find_optimal_trees(self) -> list[Skeleton]:
        optimum = self.optimum
        if self.dimension <= _MAX_LISTED_CHARACTERS:
            listed = brute_force.optimal_arborescences(
                list(self.terminals), self.instance.weights, self.clock.remaining
            )
            trees = (Skeleton.of(t, self.terminals) for t in islice(listed, _MAX_LISTED_TREES))
            return list(dict.fromkeys(trees))
        if fits_table(self):
            edges = self.tabled[1]
        else:
            found = (run.tree for run in self.runs.values() if run.tree is not None)
            edges = min(found, key=lambda tree: tree.units).edges()
        skeleton = Skeleton.of(edges, self.terminals)
        if (cost := self.cost_of(skeleton.tree)) != optimum:
            raise Violated(f"one oracle's tree costs {cost}, and another's optimum is {optimum}")
        return [skeleton]

    @property
    def conflicts(self) -> dict[int, int]:
        """Each conflicting character's rivals."""
        return self.once("conflicts", lambda: gametes.conflicts(self.terminals, self.clock))

    @property
    def isolated(self) -> int:
        return self.instance.present & ~bits.from_members(self.conflicts)

    @property
    def minimum_cover(self) -> int:
        def ask_sat() -> int:
            if sum(map(int.bit_count, self.conflicts.values())) > 2 * MAX_SAT_CONFLICTS:
                raise TooLarge(f"the SAT cover takes at most {MAX_SAT_CONFLICTS:,} conflicts")
            pairs = gametes.conflicting_pairs(self.conflicts)
            return bits.from_members(covers.minimum_vertex_cover(pairs, self.clock.remaining))

        return self.once("cover", ask_sat)

    def cost_of(self, tree: Tree) -> int:
        """The validator's cost of a tree on complete rows. Raises TreeError."""
        self.deadline.check()
        rows = list(self.terminals)
        edges = [(parent, child) for child, parent in tree.items()]
        return check_tree(rows, rows, self.instance.weights, edges, rows)

    def show_cost(self, units: float) -> str:
        return format_cost(self.instance.to_cost(int(units)))

    def show_characters(self, characters: int) -> str:
        names = [self.instance.characters[j].name for j in bits.members(characters)]
        return list_some(names) or "none"

    def show_nodes(self, nodes: Iterable[int]) -> str:
        return shorten(", ".join(map(self._digits, islice(sorted(nodes), 40))), 400)

    def show_tree(self, tree: Tree) -> str:
        edges = (f"{self._digits(tree[v])}>{self._digits(v)}" for v in islice(sorted(tree), 40))
        return shorten(" ".join(edges), 400)

    def _digits(self, vertex: int) -> str:
        return bits.to_string(vertex, self.instance.num_characters)
