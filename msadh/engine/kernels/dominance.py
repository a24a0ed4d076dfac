"""Find, for each row, another that completes it.

That row must have all of this one's 1s, so the candidates are an intersection of the columns' bit
sets, taken only over the words in which the sparsest column has any.
"""

from typing import NamedTuple

import numpy as np

from msadh.engine.kernels.jit import atomic_read, helper, kernel, lowest_bit
from msadh.engine.kernels.weighing import ONE
from msadh.engine.matrix import Ints, Rows


class Holders(NamedTuple):
    bits: Rows
    """By column, the rows that have it."""
    first_word: Ints
    """By column, where its part of `words` starts."""
    words: Ints
    """The places of the words of `bits` that are not zero."""


@helper
def _allows_no_more(allowed: Rows, other: int, row: int) -> bool:
    word = 0
    while word < allowed.shape[1] and not allowed[other, word] & ~allowed[row, word]:
        word += 1
    return word == allowed.shape[1]


@helper
def _list_columns(must: Rows, row: int, first_word: Ints, columns: Ints) -> int:
    """The row's columns, of which the first is the one that is held in the fewest words."""
    count, fewest = 0, first_word[-1] + 1
    for word in range(must.shape[1]):
        bits = must[row, word]
        while bits:
            column = columns[count] = 64 * word + lowest_bit(bits)
            if first_word[column + 1] - first_word[column] < fewest:
                fewest = first_word[column + 1] - first_word[column]
                columns[0], columns[count] = column, columns[0]
            bits, count = bits & bits - ONE, count + 1
    return count


@kernel
def find_completions(
    must: Rows, allowed: Rows, holders: Holders, rows: Ints, completion: Ints, stop: Ints
) -> None:
    """Rows are distinct, and not empty. It is quick when rows that are alike lie together."""
    columns = np.zeros(len(holders.bits), np.int64)
    for row in rows:
        if atomic_read(stop, 0):
            return
        count = _list_columns(must, row, holders.first_word, columns)
        slot, end = holders.first_word[columns[0]], holders.first_word[columns[0] + 1]
        while slot < end and completion[row] == row:
            word, turn = np.uint64(holders.words[slot]), 1
            bits = holders.bits[columns[0], word]
            while bits and turn < count:
                bits &= holders.bits[np.uint64(columns[turn]), word]
                turn += 1
            while bits and completion[row] == row:
                other = 64 * holders.words[slot] + lowest_bit(bits)
                bits &= bits - ONE
                if _allows_no_more(allowed, other, row):
                    completion[row] = other
            slot += 1
