"""The support of every clade that has any, however it was found."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from msadh.model.instance import Instance

Keys = NDArray[np.uint64]
Trees = NDArray[np.int32]
"""For each tree, each fork's two children. Taxa are the nodes 0..n-1, and the forks follow."""

BYTES_PER_SAMPLED_TAXON = 120
"""What tallying takes at its peak, for each leaf of each sampled tree."""


class SupportedSets(NamedTuple):
    """Sets of taxa, each a stretch of `CladeTally.members`, and the support for each."""

    starts: NDArray[np.int32]
    sizes: NDArray[np.int32]
    support: NDArray[np.float64]


@dataclass(frozen=True)
class CladeTally:
    """
    Attributes
    ----------
    keys
        For each clade, the sum of its taxa's keys, ascending. Single taxa and the whole are not
        clades.
    sisters
        A row for each taxon: the sets that may be its sister.
    """

    members: NDArray[np.int32]
    keys: Keys
    clades: SupportedSets
    sisters: SupportedSets

    @classmethod
    def of_trees(cls, trees: Trees, taxon_keys: Keys) -> Self:
        """Each clade's share of these trees."""
        count, num_taxa = len(trees), len(taxon_keys)
        members, starts, sizes, sisters, keys = lay_out(trees, taxon_keys)
        is_clade = sizes[:, num_taxa:] < num_taxa
        distinct, at, times = np.unique(keys[is_clade], return_index=True, return_counts=True)
        stretches = (table[:, num_taxa:][is_clade][at] for table in (starts, sizes))
        beside = (np.take_along_axis(table, sisters, 1).T.copy() for table in (starts, sizes))
        shares = np.full((num_taxa, count), 1 / max(count, 1))
        clades = SupportedSets(next(stretches), next(stretches), times / count)
        return cls(members, distinct, clades, SupportedSets(next(beside), next(beside), shares))

    @classmethod
    def of_subsets(cls, support: np.ndarray, sisters: np.ndarray, taxon_keys: Keys) -> Self:
        """From tables with an entry for each set of taxa."""
        num_taxa = len(taxon_keys)
        sets = np.flatnonzero((support > 0) | sisters.any(0))
        holds = (sets[:, None] >> np.arange(num_taxa) & 1).astype(bool)
        sizes = holds.sum(1, dtype=np.int32)
        starts, keys = np.cumsum(sizes, dtype=np.int32) - sizes, holds @ taxon_keys
        at = np.flatnonzero((sizes > 1) & (sizes < num_taxa))
        at = at[np.argsort(keys[at])]
        for_each = (num_taxa, 1)
        return cls(
            np.nonzero(holds)[1].astype(np.int32),
            keys[at],
            SupportedSets(starts[at], sizes[at], support[sets[at]]),
            SupportedSets(
                np.tile(starts, for_each), np.tile(sizes, for_each), sisters.take(sets, 1)
            ),
        )

    def support_of(self, keys: Keys) -> NDArray[np.float64]:
        return look_up(self.keys, self.clades.support, keys)


class DoubtfulCall(NamedTuple):
    """An entry that may be wrong. Its states are in the file's words."""

    taxon: str
    site: str
    call: str
    alternative: str
    """The most probable of the other states."""
    probability: float
    """That the call is wrong."""
    corrected: bool
    """Whether the alternative is more probable than the call."""


@dataclass(frozen=True)
class Evidence:
    tally: CladeTally
    facts: dict[str, Any]
    """How it was found, under the keys that JSON has."""
    trees: Trees = field(default_factory=lambda: np.zeros((0, 0, 2), np.int32))
    """Those to list."""
    bremer_units: Callable[[int], int] | None = None
    sampled: Trees = field(default_factory=lambda: np.zeros((0, 0, 2), np.int32))
    """Equally likely trees, which transfer support is averaged over."""
    doubtful: tuple[DoubtfulCall, ...] = ()
    """The most doubtful first."""
    corrected: Instance | None = None
    """The most probable matrix, if that is not the given one."""

    @classmethod
    def none(cls, num_taxa: int, **facts: Any) -> Self:
        """No clade has any support. This needs no kernel."""
        flat, table = np.zeros(0, np.int32), np.zeros((num_taxa, 0), np.int32)
        clades, sisters = (
            SupportedSets(flat, flat, np.zeros(0)),
            SupportedSets(table, table, np.zeros(table.shape)),
        )
        return cls(CladeTally(flat, np.zeros(0, np.uint64), clades, sisters), facts)


def look_up(known: np.ndarray, support: np.ndarray, keys: np.ndarray) -> NDArray[np.float64]:
    """The support for these keys; 0 for those that are not among the `known`, which ascend."""
    if not len(known):
        return np.zeros(len(keys))
    at = np.searchsorted(known, keys).clip(max=len(known) - 1)
    return support[at] * (known[at] == keys)


def evenly(trees: Trees, most: int) -> Trees:
    """So many of the trees, or all, taken evenly from all the chains."""
    count = min(most, len(trees))
    return trees[np.arange(count) * len(trees) // max(count, 1)]


def keys_of(instance: Instance, seed: int = 0) -> Keys:
    """Random numbers for the taxa, which also decide between clades of equal support.

    They owe nothing to the rows' order, and differ between matrices whose taxa are named alike.
    """
    salt = f"{seed} {sum(instance.must) % (2**61 - 1)} "
    names = ((salt + name).encode(errors="backslashreplace") for name in instance.taxa)
    digests = b"".join(hashlib.blake2b(name, digest_size=8).digest() for name in names)
    return np.frombuffer(digests, "<u8").copy()


def lay_out(trees: Trees, taxon_keys: Keys) -> tuple[np.ndarray, ...]:
    """The members; by node the starts and sizes; each taxon's sister; and each fork's key."""
    from msadh.clades.kernels import counting

    count, num_taxa = len(trees), len(taxon_keys)
    members, sisters = np.empty(count * num_taxa, np.int32), np.empty((count, num_taxa), np.int32)
    starts, sizes = np.empty((2, count, 2 * num_taxa - 1), np.int32)
    keys = np.empty((count, num_taxa - 1), np.uint64)
    counting.lay_out(trees, taxon_keys, members, starts, sizes, sisters, keys)
    return members, starts, sizes, sisters, keys
