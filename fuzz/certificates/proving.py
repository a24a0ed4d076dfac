"""Solve a small graph exactly, by all four rules, and write down the steps."""

import random
from collections import Counter
from math import inf
from typing import Any, NamedTuple

from .graphs import Arcs, PlainGraph, distances_from

Step = dict[str, Any]
Potentials = dict[tuple[int, int], int]
"""By state and terminal."""

# After this many steps, the search settles for a weaker bound.
_MOST_STEPS = 150


class Reasoning(NamedTuple):
    steps: list[Step]
    value: float


def with_potentials(rule: str, potentials: Potentials, **more: Any) -> Step:
    keys = sorted(potentials)
    lists = {"states": [key[0] for key in keys], "terminals": [key[1] for key in keys]}
    return {"rule": rule, **more, **lists, "values": [potentials[key] for key in keys]}


def ascend(graph: PlainGraph, terminals: list[int], precision: int) -> tuple[Potentials, int, Arcs]:
    """Each terminal in turn takes all that it can. Also gives the total, and the slacks."""
    slack = {arc: cost * precision for arc, cost in graph.arcs.items()}
    potentials: Potentials = {}
    total = 0
    for terminal in terminals:
        far = graph.to_sink(slack)
        # The last one gives up a fraction of a unit, so that rounding matters.
        most = max(far[terminal] - (terminal == terminals[-1] and precision > 1), 0)
        own = {state: min(far[state], most) for state in distances_from([terminal], slack)}
        for tail, head in slack:
            slack[tail, head] -= max(own.get(tail, 0) - own.get(head, 0), 0)
        potentials |= {(state, terminal): value for state, value in own.items() if value}
        total += own[terminal]
    return potentials, total, slack


class Prover:
    def __init__(self, precision: int, rng: random.Random) -> None:
        self._precision, self._rng = precision, rng
        self._steps_left = _MOST_STEPS

    def prove(self, graph: PlainGraph, goal: float) -> Reasoning:
        """The value is the cost of the cheapest solution, or at least the goal."""
        self._steps_left -= 1
        graph, rng = graph.simplify(), self._rng
        tails = {tail for tail, _ in graph.arcs}
        if not graph.terminals <= tails:
            return Reasoning([with_potentials("bound", {})], inf)
        order = rng.sample(sorted(graph.terminals), len(graph.terminals))
        potentials, total, slack = ascend(graph, order, self._precision)
        bound, undecided = -(-total // self._precision), sorted(tails - graph.terminals)
        if bound >= goal or not undecided or self._steps_left <= 0:
            return Reasoning([with_potentials("bound", potentials)], bound)

        if len(parts := graph.parts()) > 1 and rng.random() < 0.5:
            step = {"rule": "split", "parts": [sorted(part.terminals) for part in parts]}
            proofs = [self.prove(part, goal) for part in parts]
            steps = [step, *(inner for proof in proofs for inner in proof.steps)]
            return Reasoning(steps, sum(proof.value for proof in proofs))
        below, above = distances_from(graph.terminals, slack), graph.to_sink(slack)
        spare = (goal - 1) * self._precision - total
        rest = graph.keep(lambda arc: below[arc[0]] + slack[arc] + above[arc[1]] <= spare)
        if rest != graph and rng.random() < 0.5:
            steps, value = self.prove(rest, goal)
            step = with_potentials("fix", potentials, cutoff=int(goal))
            return Reasoning([step, *steps], min(goal, value))
        # The state that most terminals can reach for nothing is the likeliest to be used.
        tight = {arc: 0 for arc, left in slack.items() if left < self._precision}
        reached = Counter(state for one in order for state in distances_from([one], tight))
        state = max(undecided, key=reached.__getitem__)
        first = self.prove(graph._replace(terminals=graph.terminals | {state}), goal)
        second = self.prove(graph.keep(lambda arc: arc[0] != state), min(goal, first.value))
        steps = [{"rule": "branch", "state": state}, *first.steps, *second.steps]
        return Reasoning(steps, min(first.value, second.value))
