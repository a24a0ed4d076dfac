"""What the checker refuses to attempt. Arcs, sets and forks are counted as they are found."""

from collections.abc import Sequence
from typing import Any

from .errors import Malformed

_BITS_PER_WORD = 64

MAX_BYTES = 256 << 20
# A list, an object or a key takes far more room in memory than in the file.
MAX_MARKS = 1 << 23
MAX_TREE_ENTRIES = 1 << 35
MAX_RECURRENCE_TAXA = 24
MAX_RECURRENCE_BITS = 1 << 41
MAX_GRAPH_BITS = 1 << 34
MAX_ARCS = 1 << 25
MAX_MOAT_ARCS = 1 << 25
MAX_PRICED_TAXA = 1 << 10
MAX_CONTENDER_WORDS = 1 << 27
MAX_FORKS = 1 << 26
# The verified checker stores no forks, and takes more room for a set.
MAX_VERIFIED_SETS = 1 << 23
MAX_DEPTH = 200
# With these two, no sum in the checker can overflow 64 bits.
MAX_UNITS = 1 << 60
MAX_POTENTIAL = 1 << 61


def within(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise Malformed(f"{what} is past the limit of {limit:,}")


def check_block(block: dict[str, Any], weights: Sequence[int]) -> None:
    """`weights` are those of the block's characters."""
    width = max(len(weights), _BITS_PER_WORD)
    if block["method"] == "recurrence":
        # No less than half of what `Scales` takes for one set.
        bits = width * max([1, *weights]).bit_length()
        num_taxa = len(block["taxa"])
        within(num_taxa, MAX_RECURRENCE_TAXA, "the number of taxa")
        within(bits << num_taxa, MAX_RECURRENCE_BITS, "sets of taxa times bits")
        within(max(num_taxa, 1) * sum(weights), MAX_UNITS, "taxa times weight")
        return
    # On a graph, 64 bits only have to hold the cost of one arc.
    scaled = block["precision"] * (sum(weights) // max(block["unit"], 1))
    within(max(scaled, sum(weights)), MAX_UNITS, "precision times weight")
    if block["method"] == "prices":
        num_taxa = len(block["taxa"])
        within(num_taxa, MAX_PRICED_TAXA, "the number of priced taxa")
        largest = num_taxa * scaled + sum(map(abs, block["prices"]))
        within(largest, MAX_UNITS, "the sum of all 1s (taxa times scaled weight) and all prices")
        return
    within(len(block["states"]) * width, MAX_GRAPH_BITS, "states times bits")
    within(_depth(block["steps"]), MAX_DEPTH, "the nesting of steps")
    for step in block["steps"]:
        within(_most_at_a_state(step), MAX_POTENTIAL, "the sum of a state's potentials")
        in_cuts = sum(abs(cut["value"]) * len(cut["moats"]) for cut in step.get("cuts", ()))
        within(in_cuts, MAX_POTENTIAL, "the sum of values times moats")


def _depth(steps: list[dict[str, Any]]) -> int:
    """The first step is at depth 0."""
    awaited, deepest = [0], 0
    for step in steps:
        depth = awaited.pop() if awaited else 0
        children = {"bound": 0, "fix": 1, "branch": 2}.get(step["rule"], len(step.get("parts", ())))
        awaited += [depth + 1] * children
        deepest = max(deepest, depth)
    return deepest


def _most_at_a_state(step: dict[str, Any]) -> int:
    sums: dict[int, int] = {}
    for state, value in zip(step.get("states", ()), step.get("values", ()), strict=False):
        sums[state] = sums.get(state, 0) + value
    return max(sums.values(), default=0)
