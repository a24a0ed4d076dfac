"""What a tree says of the matrix, as tables in the user's own site and state names."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from operator import itemgetter
from typing import Any

from msadh.model import bits
from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny

Row = Sequence[str | float | None]
Escape = Callable[[str], str]
"""Applied to the user's names. Each table yields its header, and then its rows."""


class SiteNames:
    """The binary characters, gathered back into the columns of the user's file."""

    def __init__(self, instance: Instance, escape: Escape = str) -> None:
        index: dict[str, int] = {}
        self.site_of = [index.setdefault(c.site, len(index)) for c in instance.characters]
        self.names = [escape(site) for site in index]
        self.states = ["1" if c.state is None else escape(c.state) for c in instance.characters]
        legend = instance.legend
        self.unedited = [escape(legend.unedited.get(site, "0")) for site in index]
        self._ordered = {column for site, column in index.items() if site in legend.ordered}
        self.is_binary = len(self.names) == len(self.states) and set(self.states) <= {"1"}
        self.is_binary &= set(self.unedited) <= {"0"}

    def describe(self, character: int) -> tuple[str, str]:
        return self.names[self.site_of[character]], self.states[character]

    def edits(self, vertex: int) -> dict[int, str]:
        """The state of each edited site. Should an unordered site have two, | joins them."""
        edits: dict[int, str] = {}
        for character in bits.members(vertex):
            site, state = self.site_of[character], self.states[character]
            edits[site] = (
                f"{edits[site]}|{state}" if site in edits and site not in self._ordered else state
            )
        return edits


def changes(tree: Phylogeny, escape: Escape) -> Iterator[Row]:
    """One row for each gain of a character on an edge."""
    instance, sites = tree.instance, SiteNames(tree.instance, escape)
    sizes = tree.clade_sizes
    yield "parent", "child", "site", "state", "cost", "taxa_below", "gains"
    for parent, node in tree.edges():
        for character in bits.members(tree.gained(node)):
            ends = escape(tree.names[parent]), escape(tree.names[node])
            cost = instance.to_cost(instance.weights[character])
            yield *ends, *sites.describe(character), cost, sizes[node], tree.changes[character]


def ancestors(tree: Phylogeny, escape: Escape) -> Iterator[Row]:
    """One row for each inner node, and one column for each site."""
    sites = SiteNames(tree.instance, escape)
    first = "node"
    while first in sites.names:
        first += "_"
    yield first, *sites.names
    for name, state, taxon in zip(tree.names, tree.states, tree.taxa, strict=True):
        if taxon is None and sites.is_binary:
            yield name, *bits.to_string(state, len(sites.names))
        elif taxon is None:
            row = [name, *sites.unedited]
            for site, edit in sites.edits(state).items():
                row[site + 1] = edit
            yield row


def imputed(tree: Phylogeny, escape: Escape) -> Iterator[Row]:
    """One row for each unknown entry, with the state that the tree gives it."""
    instance, sites = tree.instance, SiteNames(tree.instance, escape)
    edits_at = cache(sites.edits)
    site_masks = None if sites.is_binary else _site_masks(sites)
    yield "taxon", "site", "state"
    for node, taxon in sorted(tree.leaves(), key=itemgetter(1)):
        if unknown := instance.allowed[taxon] ^ instance.must[taxon]:
            name, edits = escape(instance.taxa[taxon]), edits_at(tree.states[node])
            if site_masks is None:
                unknown_sites = bits.members(unknown)
            else:
                unknown_sites = [site for site, mask in enumerate(site_masks) if mask & unknown]
            for site in unknown_sites:
                yield name, sites.names[site], edits.get(site, sites.unedited[site])


def homoplasy(tree: Phylogeny, escape: Escape) -> Iterator[Row]:
    """One row for each character: how often it is gained, and what that costs."""
    instance, sites = tree.instance, SiteNames(tree.instance, escape)
    carriers = bits.column_sums(instance.must, instance.num_characters)
    yield "site", "state", "taxa", "gains", "extra_gains", "consistency", "weight", "cost"
    for character, (gains, weight) in enumerate(zip(tree.changes, instance.weights, strict=True)):
        counts = carriers[character], gains, max(gains - 1, 0)
        consistency = round(1 / gains, 6) if gains else None
        costs = instance.to_cost(weight), instance.to_cost(weight * gains)
        yield *sites.describe(character), *counts, consistency, *costs


TABLES = {table.__name__: table for table in (changes, ancestors, imputed, homoplasy)}


def to_delimited(rows: Iterable[Row], delimiter: str, quotes_all: bool = False) -> str:
    text = io.StringIO()
    quoting: Any = csv.QUOTE_ALL if quotes_all else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting).writerows(rows)
    return text.getvalue()


def _site_masks(sites: SiteNames) -> list[int]:
    masks = [0] * len(sites.names)
    for character, site in enumerate(sites.site_of):
        masks[site] |= 1 << character
    return masks
