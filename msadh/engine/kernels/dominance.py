"""Find, for each row, another that completes it."""

import numpy as np

from msadh.engine.kernels.jit import atomic_read, helper, kernel, lowest_bit
from msadh.engine.kernels.weighing import ONE
from msadh.engine.matrix import Ints, Rows


@helper
def _completes(must: Rows, allowed: Rows, other: int, row: int) -> bool:
    for word in range(must.shape[1]):
        if must[row, word] & ~must[other, word] or allowed[other, word] & ~allowed[row, word]:
            return False
    return other != row


@kernel
def find_completions(
    must: Rows, allowed: Rows, holders: Rows, counts: Ints, rows: Ints, completion: Ints, stop: Ints
) -> None:
    """Only holders of a row's three rarest characters are tried. Rows are distinct, not empty."""
    for row in rows:
        if atomic_read(stop, 0):
            return
        rarest = second = third = -1
        for word in range(must.shape[1]):
            bits = must[row, word]
            while bits:
                column = 64 * word + lowest_bit(bits)
                bits &= bits - ONE
                if rarest < 0:
                    rarest = second = third = column
                elif counts[column] < counts[rarest]:
                    rarest, second, third = column, rarest, second
                elif second == rarest or counts[column] < counts[second]:
                    second, third = column, second
                elif third == rarest or counts[column] < counts[third]:
                    third = column
        for block in range(np.uint64(holders.shape[1])):
            bits = holders[rarest, block] & holders[second, block] & holders[third, block]
            while bits and completion[row] == row:
                other = 64 * np.int64(block) + lowest_bit(bits)
                bits &= bits - ONE
                if _completes(must, allowed, other, row):
                    completion[row] = other
