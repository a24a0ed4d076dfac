"""Estimate the model's parameters with no tree: a nearest neighbour stands in for a sister."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from msadh.clades.ways.sites import MISSING, SiteMatrix
from msadh.thresholds import clade_sizes

# The factors were chosen on half of the data with known trees, and are the same for every matrix.
_GAIN_FACTOR = 4.0
_UNEDITED_FACTOR = 5.0
# Distinct rows look like frequent edits, but may only have been picked for being distinct.
_HIGHEST_CHANCE = 0.15
# A small matrix is drawn toward the usual chance of an edit, as if it had this many more edits.
_USUAL_CHANCE = 0.12
_PRIOR_EDITS = 10.0
_NEVER = -(2**31)
# A taxon's nearest neighbour is often not its sister, so it shows only part of what is inherited.
_NEIGHBOUR_FACTOR = 1.5
# Some dropout must stay possible.
_MOST_INHERITED = 0.98


@dataclass(frozen=True)
class Parameters:
    """
    Attributes
    ----------
    edit_price
        What any gain costs, on top of its weight.
    unedited_price
        What a site costs for staying unedited along an edge of length 1.
    silencing
        The chance that a site is lost on an edge, for all the taxa below.
    dropout
        The chance that one taxon misses a site by itself.
    error_rate
        The chance that a call is wrong.
    lost_share
        The share of wrong calls that read as unedited.
    """

    edit_price: float
    unedited_price: float
    silencing: float
    dropout: float
    error_rate: float = 0.0
    lost_share: float = 0.5

    @classmethod
    def estimate(cls, sites: SiteMatrix) -> Self:
        entries, num_taxa = sites.entries, sites.num_taxa
        chance = _edit_chance(sites)
        is_missing = entries[:, watched_sites(sites)] == MISSING
        missing = float(is_missing.mean()) if is_missing.size else 0.0
        inherited = missing * _inherited_share(sites) if missing else 0.0
        return cls(
            edit_price=-math.log(_GAIN_FACTOR * chance),
            unedited_price=_UNEDITED_FACTOR * chance,
            silencing=inherited / math.log2(4 * num_taxa),
            dropout=(missing - inherited) / (1 - inherited),
        )

    def without_wrong_calls(self, called: SiteMatrix, true: SiteMatrix) -> Self:
        """Wrong calls look like edits between neighbours. Some taxa show by what factor."""
        factor = min(_edit_chance(true) / _edit_chance(called), 1)
        prices = self.edit_price - math.log(factor), self.unedited_price * factor
        return replace(self, edit_price=prices[0], unedited_price=prices[1])


def watched_sites(sites: SiteMatrix) -> NDArray[np.bool_]:
    """One of each group of sites that go missing together, as those on one barcode do."""
    groups = _missing_together(sites)
    return groups == np.arange(len(groups))


def _missing_together(sites: SiteMatrix) -> NDArray[np.int64]:
    """For each site, the first that the same taxa miss; -1 if none does, or all do."""
    is_missing = (sites.entries == MISSING).T
    first: dict[bytes, int] = {}
    groups = [first.setdefault(taxa.tobytes(), site) for site, taxa in enumerate(is_missing)]
    return np.where(is_missing.any(1) & ~is_missing.all(1), np.array(groups, np.int64), -1)


def _inherited_share(sites: SiteMatrix) -> float:
    """How much more often than by chance a taxon's nearest neighbours miss what it misses.

    They are found without the site in question, which would otherwise vouch for itself.
    """
    entries, groups = sites.entries, _missing_together(sites)
    watched = np.flatnonzero(watched_sites(sites))
    by_group = np.argsort(groups, kind="stable")[np.count_nonzero(groups < 0) :]
    borders = np.searchsorted(groups[by_group], watched)
    is_missing = entries[:, watched] == MISSING
    taxa = _some(len(entries), entries.size)
    theirs = np.empty((len(taxa), len(watched)))
    for row, taxon in enumerate(taxa):
        scores = _scores(entries, taxon)
        own_part = np.add.reduceat(scores[:, by_group], borders, axis=1, dtype=np.int32)
        likeness = scores.sum(1, dtype=np.int32)[:, None] - own_part
        likeness[taxon] = _NEVER
        is_nearest = likeness == likeness.max(0)
        theirs[row] = (is_nearest & is_missing).sum(0) / is_nearest.sum(0)
    ours = is_missing[taxa]
    by_chance = ours.mean(0) * theirs.mean(0)
    room = (np.sqrt(by_chance) - by_chance).sum()
    correlation = ((ours * theirs).mean(0) - by_chance).sum() / room if room else 0.0
    # Less its standard error, so that a small matrix does not show silencing by luck.
    correlation -= 1 / math.sqrt(ours.size)
    return float(np.clip(_NEIGHBOUR_FACTOR * correlation, 0, _MOST_INHERITED))


def _edit_chance(sites: SiteMatrix) -> float:
    """The chance that an unedited site is edited on an edge, from the edges between neighbours."""
    rows, copies = np.unique(sites.entries, axis=0, return_counts=True)
    # A row that has a twin is its own nearest neighbour.
    edits, chances = 0.0, float(2 * (rows == 0).sum(1) @ (copies * (copies > 1)))
    single = np.flatnonzero(copies == 1)
    chosen = single[_some(len(single), rows.size)]
    for row in chosen:
        likeness = _scores(rows, row).sum(1, dtype=np.int32)
        likeness[row] = _NEVER
        ours, theirs = rows[row], rows[likeness == likeness.max()]
        is_known = (ours != MISSING) & (theirs != MISSING)
        differs = is_known & (ours != theirs)
        weight = len(single) / len(chosen) / len(theirs)
        edits += weight * ((differs & (ours > 0)).sum() + (differs & (theirs > 0)).sum())
        chances += weight * 2 * (differs | is_known & (ours == 0)).sum()
    chance = (edits + _PRIOR_EDITS) / (chances + _PRIOR_EDITS / _USUAL_CHANCE)
    return float(min(chance, _HIGHEST_CHANCE))


def _some(count: int, entries_each: int) -> NDArray[np.int64]:
    """Evenly spaced numbers below `count`: as many as can be compared with all rows."""
    most = int(np.clip(clade_sizes.COMPARED_ENTRIES // max(entries_each, 1), 16, 256))
    return np.linspace(0, count - 1, min(count, most)).astype(np.int64)


def _scores(rows: NDArray[np.int32], row: int) -> NDArray[np.int8]:
    """By row and site: 1 for a match with this row, -2 for a mismatch, 0 if either is missing."""
    is_known = (rows != MISSING) & (rows[row] != MISSING)
    return ((rows == rows[row]) * np.int8(3) - np.int8(2)) * is_known
