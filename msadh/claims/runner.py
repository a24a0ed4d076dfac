"""Run methods and oracles on one instance, and remember what they give."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, TypeVar

from msadh.claims.findings import Skipped, Violated
from msadh.errors import RefusedError
from msadh.methods.dispatch import solve_instance
from msadh.methods.options import SolveOptions
from msadh.methods.oracle_methods import clock_for
from msadh.methods.result import Result
from msadh.model.instance import Instance
from msadh.paper.hypercube import Terminals
from msadh.runtime.deadline import NEVER, OutOfTime
from msadh_oracles.clock import Clock
from msadh_oracles.matrix import TooLarge

T = TypeVar("T")


class Runner:
    """`deadline` is that of the claim being judged."""

    def __init__(self, instance: Instance, seed: int = 0) -> None:
        if instance.is_unit_weight and instance.scale != 1:
            # The claims count characters, so a weight of 1 must be one unit.
            instance = instance.with_weights([1] * instance.num_characters)
        self.instance = instance
        self.seed = seed
        self.deadline = NEVER
        self.runs: dict[SolveOptions, Result] = {}
        self.certified_bound = 0
        self._known: dict[Hashable, Any] = {}
        self._gave_up: dict[Hashable, tuple[Exception, float]] = {}

    @property
    def terminals(self) -> Terminals:
        return self.instance.terminals

    @property
    def dimension(self) -> int:
        return self.instance.present.bit_count()

    @property
    def clock(self) -> Clock:
        return clock_for(self.deadline)

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Remember a result. What ran out of time is tried again only with twice as much."""
        if key not in self._known:
            allowed = self.deadline.remaining
            if key in self._gave_up and allowed <= 2 * self._gave_up[key][1]:
                raise self._gave_up[key][0]
            try:
                self._known[key] = compute()
            except (OutOfTime, TimeoutError) as stop:
                self._gave_up[key] = stop, allowed
                raise
            except (RefusedError, TooLarge, Violated) as refusal:
                self._gave_up[key] = refusal, float("inf")
                raise
        result: T = self._known[key]
        return result

    def run(self, options: SolveOptions) -> Result:
        """A method's finished run. One that was cut short is kept in `runs` all the same."""

        def solve() -> Result:
            settings = replace(options, time_limit=self.deadline.remaining, seed=self.seed)
            self.deadline.check()
            result = solve_instance(self.instance, settings, within=self.deadline)
            self.runs[options] = result
            if result.stopped == "interrupted":
                raise KeyboardInterrupt
            if result.stopped == "time limit":
                raise OutOfTime
            if result.stopped:
                raise Skipped(f"stopped by the {result.stopped}")
            return result

        return self.once(options, solve)

    @property
    def tabled(self) -> tuple[int, list[tuple[int, int]]]:
        """The optimum of complete rows and a tree, from the table of clades."""
        from msadh_oracles.clade_table import cheapest_tree

        rows, weights = self.instance.must, self.instance.weights
        return self.once("table", lambda: cheapest_tree(rows, weights, self.clock))
