"""Support over all binary trees on a few taxa: their probabilities, or the optimal ones' shares.

Both come from the recurrence of Dreyfus and Wagner 1971 on the sets of taxa, with sums or counts.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from msadh.clades.kernels import subsets
from msadh.clades.kernels.forks import Model
from msadh.clades.tally import CladeTally, Keys, Trees
from msadh.clades.ways.sites import SiteMatrix, to_words
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline
from msadh.thresholds import clade_sizes

# Equal probabilities must not be told apart by the order of their sums.
_DECIMALS = 9


def is_summable(sites: SiteMatrix) -> bool:
    """Whether exact probabilities take about a second at most."""
    if sites.num_taxa > clade_sizes.EXACT_SUM_WORK.bit_length():
        return False
    words = 1 + len(_shared_columns(sites, np.zeros(len(sites.columns)))[2]) // 64
    return 3**sites.num_taxa * words <= clade_sizes.EXACT_SUM_WORK


def bytes_needed(sites: SiteMatrix) -> int:
    words = 1 + len(sites.columns) // 64
    return (48 * sites.num_taxa + 100 * words) << sites.num_taxa


class ProbableTrees:
    """All rooted binary trees, under the model."""

    def __init__(self, sites: SiteMatrix, model: Model, deadline: Deadline) -> None:
        self.num_taxa, num_sets = sites.num_taxa, 1 << sites.num_taxa
        states = np.zeros((num_sets, *model.rows.shape[1:]), np.uint64)
        states[1 << np.arange(self.num_taxa)] = model.rows
        counts = np.zeros((num_sets, 3), np.int64)
        subsets.count_subsets(model, states, counts)
        inside, support = np.zeros((2, num_sets))
        support[-1] = 1
        sisters = np.zeros((self.num_taxa, num_sets))
        sums = subsets.Sums(*_edits(sites, model.prices), counts, inside, support, sisters)
        self._model, self._sums = model, sums
        passes = partial(subsets.sum_inside, model, sums), partial(subsets.sum_outside, model, sums)
        _in_and_out(*passes, num_sets, deadline)

    def tally(self, taxon_keys: Keys) -> CladeTally:
        shares = self._sums.support.round(_DECIMALS), self._sums.sisters.round(_DECIMALS)
        return CladeTally.of_subsets(*shares, taxon_keys)

    def splits(self, taxa: int) -> tuple[np.ndarray, np.ndarray]:
        """One side of each top fork on a set, and the weight of its trees."""
        count = (1 << taxa.bit_count() - 1) - 1
        rights, weights = np.empty(count, np.int64), np.empty(count)
        subsets.weigh_splits(self._model, self._sums, taxa, rights, weights)
        return rights, weights


class OptimalTrees:
    """All the cheapest rooted binary trees."""

    def __init__(self, instance: Instance, sites: SiteMatrix, deadline: Deadline) -> None:
        self.num_taxa, num_sets = instance.num_taxa, 1 << instance.num_taxa
        inside, inside_ways, outside, outside_ways = np.full((4, num_sets), -1, np.int64)
        outside[-1], outside_ways[-1] = 0, 1
        edits = _edits(sites, np.array(instance.weights, np.int64)[sites.columns])
        sisters = np.zeros((self.num_taxa, num_sets))
        self._optima = optima = subsets.Optima(
            *edits, inside, inside_ways, outside, outside_ways, sisters
        )
        passes = partial(subsets.best_inside, optima), partial(subsets.best_outside, optima)
        _in_and_out(*passes, num_sets, deadline)
        self.count = int(inside_ways[-1])
        self.units = sum(map(instance.units_of, instance.must)) - int(inside[-1])
        # For each set, what the cheapest tree with that clade costs extra.
        self._excess = inside[-1] - inside - outside

    def tally(self, taxon_keys: Keys) -> CladeTally:
        optima = self._optima
        holding = np.where(self._excess == 0, optima.inside_ways * optima.outside_ways, 0)
        return CladeTally.of_subsets(holding / self.count, optima.sisters / self.count, taxon_keys)

    def bremer_units(self, clade: int) -> int:
        """A binary tree lacks a clade just when it has one that overlaps it without nesting."""
        sets = np.arange(len(self._excess))
        common = sets & clade
        return int(self._excess[(common != 0) & (common != clade) & (common != sets)].min())

    def splits(self, taxa: int) -> tuple[np.ndarray, np.ndarray]:
        """One side of each top fork of the cheapest trees on a set, and the number of those."""
        room, ways = np.empty(1 << taxa.bit_count(), np.int64), self._optima.inside_ways
        rights = room[: subsets.best_splits(self._optima, taxa, room)]
        return rights, ways[rights] * ways[taxa ^ rights].astype(float)

    def first(self, count: int) -> Trees:
        num_taxa = self.num_taxa

        @cache
        def splits(taxa: int) -> list[int]:
            return self.splits(taxa)[0].tolist()

        def trees(taxa: int, free: int) -> Iterator[tuple[int, tuple[int, ...]]]:
            """The top node and the forks' children, with forks numbered from `free`."""
            if not taxa & (taxa - 1):
                yield taxa.bit_length() - 1, ()
            for right in splits(taxa):
                for one, below in trees(right, free + 1):
                    for other, rest in trees(taxa ^ right, free + right.bit_count()):
                        yield free, (one, other, *below, *rest)

        found = [forks for _, forks in islice(trees((1 << num_taxa) - 1, num_taxa), count)]
        return np.array(found, np.int32).reshape(len(found), num_taxa - 1, 2)


def draw(source: ProbableTrees | OptimalTrees, count: int, seed: int) -> Trees:
    """Independent trees, from the top down. Those that have the same clade split it together."""
    num_taxa, rng = source.num_taxa, np.random.default_rng(seed)
    trees, clades = np.empty((count, num_taxa - 1, 2), np.int32), np.empty((count, num_taxa), int)
    clades[:, 0] = (1 << num_taxa) - 1

    @cache
    def ladder(taxa: int) -> tuple[np.ndarray, np.ndarray]:
        rights, weights = source.splits(taxa)
        return rights, weights.cumsum()

    # Forks are numbered depth first, so a fork's clade is known before its turn.
    for fork in range(num_taxa - 1):
        order, right = np.argsort(clades[:, fork], kind="stable"), np.empty(count, int)
        distinct, starts = np.unique(clades[order, fork], return_index=True)
        for taxa, alike in zip(distinct.tolist(), np.split(order, starts[1:]), strict=True):
            rights, steps = ladder(taxa)
            right[alike] = rights[steps.searchsorted((1 - rng.random(len(alike))) * steps[-1])]
        for side, taxa in enumerate((right, clades[:, fork] ^ right)):
            number = fork + (np.bitwise_count(right) if side else 1)
            is_fork = np.bitwise_count(taxa) > 1
            clades[np.arange(count), np.where(is_fork, number, num_taxa - 1)] = taxa
            trees[:, fork, side] = np.where(is_fork, num_taxa + number, np.bitwise_count(taxa - 1))
    return trees


def _in_and_out(
    inside: Callable[[int, int], None],
    outside: Callable[[int, int], None],
    num_sets: int,
    deadline: Deadline,
) -> None:
    step = clade_sizes.SETS_AT_ONCE
    for fill, starts in (
        (inside, range(1, num_sets, step)),
        (outside, range(1, num_sets, step)[::-1]),
    ):
        for start in starts:
            deadline.check()
            fill(start, min(start + step, num_sets))


def _shared_columns(sites: SiteMatrix, values: np.ndarray) -> tuple[np.ndarray, ...]:
    """The distinct columns that two taxa have, which alone save anything, and their values."""
    must, allowed = sites.characters()
    shared = np.flatnonzero(must.sum(0) > 1)
    codes = 3 ** np.arange(sites.num_taxa) @ (must[:, shared].astype(int) + allowed[:, shared])
    _, at, column_of = np.unique(codes, return_index=True, return_inverse=True)
    merged = np.zeros(len(at), values.dtype)
    np.add.at(merged, column_of, values[shared])
    return must[:, shared[at]], allowed[:, shared[at]], merged


def _edits(sites: SiteMatrix, values: np.ndarray) -> tuple[NDArray[np.uint64], np.ndarray]:
    """For each set of taxa, the columns that some have and none lacks; and the columns' values."""
    must, allowed, merged = _shared_columns(sites, values)
    some = np.zeros((1, to_words(must).shape[1]), np.uint64)
    every = ~some
    for has, may_have in zip(to_words(must), to_words(allowed), strict=True):
        some, every = np.vstack([some, some | has]), np.vstack([every, every & may_have])
    return some & every, merged
