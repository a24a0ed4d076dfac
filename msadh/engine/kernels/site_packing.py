"""Pack columns into sites, so that a row is one byte a site."""

import numpy as np

from msadh.engine.kernels.jit import helper, kernel, lowest_bit
from msadh.engine.kernels.site_vectors import UNKNOWN, Codes
from msadh.engine.kernels.weighing import ONE
from msadh.engine.matrix import Ints, Rows


@helper
def _are_disjoint(taken: Rows, slot: int, holders: Rows, column: int) -> bool:
    word = 0
    while word < holders.shape[1] and not taken[slot, word] & holders[column, word]:
        word += 1
    return word == holders.shape[1]


@kernel
def assign_sites(
    holders: Rows, columns: Ints, kind: Ints, taken: Rows, site_of: Ints, code_of: Ints
) -> None:
    """Give each column, in order, the first site of its kind that none of its rows has edited.

    Only the latest sites are tried, one for each row of `taken`, which starts blank.
    """
    sizes, window = np.zeros(len(columns), np.int64), len(taken)
    num_sites, first_of_kind, last_kind = 0, 0, -1
    for column in columns:
        if kind[column] != last_kind:
            first_of_kind, last_kind = num_sites, kind[column]
        site = max(first_of_kind, num_sites - window)
        while site < num_sites and not (
            sizes[site] < UNKNOWN - 1 and _are_disjoint(taken, site % window, holders, column)
        ):
            site += 1
        num_sites, slot = max(num_sites, site + 1), site % window
        for word in range(holders.shape[1]):
            before = taken[slot, word] if sizes[site] else np.uint64(0)
            taken[slot, word] = before | holders[column, word]
        sizes[site] += 1
        site_of[column], code_of[column] = site, sizes[site]


@kernel
def write_codes(rows: Rows, site_of: Ints, code_of: Ints, codes: Codes) -> None:
    for row in range(len(rows)):
        for word in range(rows.shape[1]):
            bits = rows[row, word]
            while bits:
                column = 64 * word + lowest_bit(bits)
                codes[row, site_of[column]] = code_of[column]
                bits &= bits - ONE
