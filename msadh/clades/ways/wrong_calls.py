"""How many calls are wrong, and which.

The rate is estimated by stochastic expectation-maximisation on one short chain. Only calls that
the tree checks are counted: those of taxa deep inside an edited clade, which must have its edit.
Elsewhere a wrong call cannot be told from a late edit, and would only echo the current rate.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from msadh.clades.kernels.forks import Model
from msadh.clades.kernels.truth import CHECKED, LOST, MISREAD
from msadh.clades.tally import DoubtfulCall, Trees
from msadh.clades.ways.parameters import Parameters
from msadh.clades.ways.sites import SiteMatrix
from msadh.clades.ways.walker import TreeWalker
from msadh.clades.ways.weights import with_wrong_calls
from msadh.model.instance import Instance
from msadh.runtime.deadline import NEVER, Deadline
from msadh.thresholds import clade_sizes

DOUBTFUL = 0.2
"""A call is listed from this probability of being wrong."""
# The chain starts at this rate, and is drawn toward it as if by half a wrong call.
_USUAL_RATE = 0.02
_HIGHEST_RATE = 0.25
# Fewer wrong calls than this are no evidence of any.
_LEAST_WRONG = 3.0
# Both kinds of wrong call stay possible, as if each had been seen this often.
_PRIOR_CALLS = 2.0


def estimate(
    model: Model,
    sites: SiteMatrix,
    parameters: Parameters,
    rate: float | None,
    seed: int,
    deadline: Deadline,
) -> Parameters:
    """With the share of lost edits, and the rate unless it is given."""
    most = clade_sizes.ESTIMATING_TAXA
    taxa = np.sort(np.random.default_rng(seed).permutation(sites.num_taxa)[:most])
    model, sites = (
        model._replace(rows=model.rows[taxa]),
        replace(sites, entries=sites.entries[taxa]),
    )

    def fitted(counts: np.ndarray) -> Parameters:
        wrong = counts[LOST] + counts[MISREAD]
        found = min((wrong + 0.5) / (counts[CHECKED] + 0.5 / _USUAL_RATE), _HIGHEST_RATE)
        lost = (counts[LOST] + _PRIOR_CALLS) / (wrong + 2 * _PRIOR_CALLS)
        return replace(parameters, error_rate=float(rate or found), lost_share=float(lost))

    def refit() -> np.ndarray:
        walker.checked[:] = 0
        walker.redraw()
        walker.model = with_wrong_calls(walker.model, sites, fitted(walker.checked))
        return walker.checked.copy()

    walker = TreeWalker(with_wrong_calls(model, sites, fitted(np.zeros(3))), (seed,), deadline)
    walker.grow(refit)
    found = []
    for _ in range(clade_sizes.ESTIMATING_SWEEPS):
        walker.move(walker.nodes())
        found.append(refit())
    counts = np.mean(found[len(found) // 2 :], axis=0)
    if rate is None and counts[LOST] + counts[MISREAD] < _LEAST_WRONG:
        return parameters
    return fitted(counts).without_wrong_calls(sites, replace(sites, entries=walker.truth.T.copy()))


def review(
    instance: Instance, sites: SiteMatrix, model: Model, trees: Trees, seed: int, deadline: Deadline
) -> tuple[tuple[DoubtfulCall, ...], Instance | None]:
    """The doubtful calls, and the matrix with the most probable state in each entry."""
    if not len(model.calls) or not len(trees):
        return (), None
    least, most = clade_sizes.LEAST_REVIEWS, clade_sizes.MOST_REVIEWS
    draws = int(np.clip(clade_sizes.REVIEWED_ENTRIES // model.calls.size, least, most))
    walker, base = TreeWalker(model, (seed,), NEVER), len(model.prices) + 1
    changes: list[np.ndarray] = []
    for number in walker.rng.permutation(draws) * len(trees) // draws:
        if len(changes) >= least and deadline.expired:
            break
        walker.take(trees[number], is_labelled=False)
        at = np.flatnonzero(walker.truth != model.calls)
        changes.append(at * base + walker.truth.ravel()[at])
    (codes, times), draws = np.unique(np.concatenate(changes), return_counts=True), len(changes)
    # Each entry's most frequent other state comes first.
    order = np.lexsort((-times, codes // base))
    codes, times = codes[order], times[order]
    firsts = np.flatnonzero(np.diff(codes // base, prepend=-1))
    wrong = np.add.reduceat(times, firsts) if len(firsts) else times
    listed = np.argsort(-wrong, kind="stable")[: np.count_nonzero(wrong >= DOUBTFUL * draws)]

    must, allowed, doubtful = list(instance.must), list(instance.allowed), []
    columns, first = sites.columns.tolist(), sites.first.tolist()
    name_of = _namer(instance, sites)
    table = (column[listed].tolist() for column in (codes[firsts], times[firsts], wrong))
    for code, best, count in zip(*table, strict=True):
        (site, taxon), state = divmod(code // base, sites.num_taxa), code % base
        call, is_corrected = int(model.calls[site, taxon]), best > draws - count
        for edit in filter(None, (call, state)) if is_corrected else ():
            must[taxon] ^= 1 << columns[first[site] + edit - 1]
            allowed[taxon] ^= 1 << columns[first[site] + edit - 1]
        names = name_of(site, call), name_of(site, state)
        row = instance.taxa[taxon], names[0][0], names[0][1], names[1][1]
        doubtful.append(DoubtfulCall(*row, round(count / draws, 4), is_corrected))
    if not any(call.corrected for call in doubtful):
        return tuple(doubtful), None
    return tuple(doubtful), replace(instance, must=tuple(must), allowed=tuple(allowed))


def _namer(instance: Instance, sites: SiteMatrix) -> Callable[[int, int], tuple[str, str]]:
    """Gives a site and one of its states in the file's words."""
    edits_at = Counter(character.site for character in instance.characters)
    widths = sites.widths.tolist()

    @cache
    def name_of(site: int, state: int) -> tuple[str, str]:
        character = instance.characters[sites.columns[sites.first[site] + max(state - 1, 0)]]
        if widths[site] < edits_at[character.site]:
            # The site was split, and this edit is absent or present.
            return character.name, str(state)
        unedited = instance.legend.unedited.get(character.site, "0")
        edited = character.state or ("1" if unedited == "0" else "0")
        return character.site, edited if state else unedited

    return name_of
