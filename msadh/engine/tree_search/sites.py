"""A matrix as sites: groups of columns with the same unknowns, of which a row has one at most.

A lineage matrix gets its cut sites back, so a row of thousands of columns becomes a few dozen
bytes. At worst each column is a site of its own.
"""

from typing import NamedTuple, Self

import numpy as np

from msadh.engine.control import Control
from msadh.engine.kernels import site_packing
from msadh.engine.kernels.site_vectors import SITES_PER_VECTOR, UNKNOWN, Codes
from msadh.engine.matrix import BitMatrix, Ints, IntTable, group_equal, pack, transpose
from msadh.thresholds import search_sizes


class Sites(NamedTuple):
    codes: Codes
    """By row and site, padded to whole vectors. A site's commonest character is 1."""
    weights: IntTable
    """By site and code. The first and last columns are zero."""
    num_unknown: Ints
    """By row."""
    typical_weight: float
    """The geometric mean over the 1s."""

    @classmethod
    def of(cls, matrix: BitMatrix, control: Control) -> Self:
        holders, unknown = transpose(matrix.must, matrix.width), matrix.must ^ matrix.allowed
        counts = np.bitwise_count(holders).sum(axis=1, dtype=np.int64)
        _, kind = group_equal(transpose(unknown, matrix.width))
        control.check()
        site_of, code_of = np.zeros((2, matrix.width), np.int64)
        taken = np.zeros((min(search_sizes.SITES_TRIED, matrix.width), holders.shape[1]), np.uint64)
        site_packing.assign_sites(
            holders, np.lexsort((-counts, kind)), kind, taken, site_of, code_of
        )

        num_sites = (site_of.max(initial=0) // SITES_PER_VECTOR + 1) * SITES_PER_VECTOR
        if not control.has_room_for(num_sites * matrix.num_rows):
            raise MemoryError
        codes = np.zeros((matrix.num_rows, num_sites), np.uint8)
        unknown &= pack((code_of == 1)[None])
        site_packing.write_codes(unknown, site_of, np.full(matrix.width, UNKNOWN), codes)
        site_packing.write_codes(matrix.must, site_of, code_of, codes)
        weights = np.zeros((num_sites, code_of.max(initial=0) + 2), np.int64)
        weights[site_of, code_of] = matrix.weights
        typical = np.exp(np.average(np.log(matrix.weights), weights=counts))
        return cls(codes, weights, (codes == UNKNOWN).sum(axis=1), float(typical))
