"""The subset recurrence of Dreyfus and Wagner 1971, compiled, for rows of one word.

A fork saves the weight of the characters that all its taxa allow and that some taxon on each side
has. The optimum is the weight of all 1s, less the most that a binary tree can save.
"""

from typing import Annotated

import numpy as np

from msadh.engine.kernels.jit import helper, kernel, lowest_bit

Ints = Annotated[np.ndarray, "int64", 1]


@helper
def _weigh(characters: int, weights: Ints) -> int:
    total = 0
    while characters:
        total += weights[lowest_bit(np.uint64(characters))]
        characters &= characters - 1
    return total


@kernel
def least_cost(entries: Ints, count: int) -> int:
    """`entries` has each row's 1s and its 1s and unknowns in turn, and then the weights."""
    weights = entries[2 * count :]
    table = np.zeros((3, 1 << count), np.int64)
    some, every, saved = table[0], table[1], table[2]
    every[0], total, is_complete = -1, 0, True
    for row in range(count):
        must, allowed = entries[2 * row], entries[2 * row + 1]
        total += _weigh(must, weights)
        is_complete &= must == allowed
        for rest in range(1 << row):
            some[rest | 1 << row], every[rest | 1 << row] = some[rest] | must, every[rest] & allowed
    for clade in range(3, 1 << count):
        # The lowest row stays on the other side, so each split comes once.
        side = others = clade & (clade - 1)
        best, most = 0, _weigh(some[clade] & every[clade], weights) if others else 0
        if is_complete:
            while side:
                best = max(best, saved[side] + saved[clade ^ side])
                side = (side - 1) & others
            best += most
        while side:
            below = saved[side] + saved[clade ^ side]
            if below + most > best:
                shared = some[side] & some[clade ^ side] & every[clade]
                best = max(best, below + _weigh(shared, weights))
            side = (side - 1) & others
        saved[clade] = best
    return total - saved[(1 << count) - 1]
