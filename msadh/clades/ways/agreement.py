"""Whether several chains have found the same clades.

The spread is the average standard deviation of split frequencies (ASDSF), as MrBayes has it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from msadh.clades.tally import Keys, Trees, lay_out, look_up

AGREED_SPREAD = 0.03
"""Chains agree if a clade's share has at most this standard deviation among them, on average..."""
AGREED_GAP = 0.75
"""...and no clade's shares are further apart than this."""
_LEAST_COMPARED_SHARE = 0.1


class Agreement(NamedTuple):
    """Over the clades that some chain has in a tenth of its trees."""

    spread: float
    """The mean standard deviation of a clade's share among the chains."""
    gap: float
    """The largest difference between two chains' shares of a clade."""

    @classmethod
    def of(cls, samples: Sequence[Trees], taxon_keys: Keys) -> "Agreement":
        counted = [
            np.unique(lay_out(trees, taxon_keys)[-1], return_counts=True) for trees in samples
        ]
        shares = [(keys, times / len(t)) for (keys, times), t in zip(counted, samples, strict=True)]
        compared = np.unique(np.concatenate([k[s >= _LEAST_COMPARED_SHARE] for k, s in shares]))
        compared = compared[compared != taxon_keys.sum()]
        table = np.array([look_up(*each, compared) for each in shares])
        if not table.size:
            return cls(0.0, 0.0)
        return cls(float(table.std(0, ddof=1).mean()), float(np.ptp(table, axis=0).max()))

    @property
    def is_reached(self) -> bool:
        return self.spread <= AGREED_SPREAD and self.gap <= AGREED_GAP
