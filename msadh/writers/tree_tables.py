"""What a tree says of the matrix, as tables in the user's own site and state names."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from msadh.errors import InputError
from msadh.model import bits
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.text.spreadsheets import to_spreadsheet_text
from msadh.writers.phylogeny import Phylogeny

Row = Sequence[str | float | None]
Escape = Callable[[str], str]
"""Applied to the user's names. Each table yields its header, and then its rows."""


class Sites:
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


def changes(tree: Arborescence, escape: Escape) -> Iterator[Row]:
    """One row for each gain of a character on an edge."""
    instance, phylogeny, sites = tree.instance, Phylogeny.of(tree), Sites(tree.instance, escape)
    sizes = phylogeny.clade_sizes()
    yield "parent", "child", "site", "state", "cost", "taxa_below", "gains"
    for parent, node in phylogeny.edges():
        for character in bits.members(phylogeny.gained(node)):
            ends = escape(phylogeny.names[parent]), escape(phylogeny.names[node])
            cost = instance.to_cost(instance.weights[character])
            yield *ends, *sites.describe(character), cost, sizes[node], tree.changes[character]


def ancestors(tree: Arborescence, escape: Escape) -> Iterator[Row]:
    """One row for each inner node, and one column for each site."""
    phylogeny, sites = Phylogeny.of(tree), Sites(tree.instance, escape)
    first = "node"
    while first in sites.names:
        first += "_"
    yield first, *sites.names
    for name, state, taxon in zip(phylogeny.names, phylogeny.states, phylogeny.taxa, strict=True):
        if taxon is None and sites.is_binary:
            yield name, *bits.to_string(state, len(sites.names))
        elif taxon is None:
            row = [name, *sites.unedited]
            for site, edit in sites.edits(state).items():
                row[site + 1] = edit
            yield row


def imputed(tree: Arborescence, escape: Escape) -> Iterator[Row]:
    """One row for each unknown entry, with the state that the tree gives it."""
    instance, sites = tree.instance, Sites(tree.instance, escape)
    edits_at = cache(lambda node: sites.edits(tree.nodes[node]))
    site_masks = None if sites.is_binary else _site_masks(sites)
    yield "taxon", "site", "state"
    for taxon, node in enumerate(tree.placement):
        if unknown := instance.allowed[taxon] ^ instance.must[taxon]:
            name, edits = escape(instance.taxa[taxon]), edits_at(node)
            if site_masks is None:
                unknown_sites = bits.members(unknown)
            else:
                unknown_sites = [site for site, mask in enumerate(site_masks) if mask & unknown]
            for site in unknown_sites:
                yield name, sites.names[site], edits.get(site, sites.unedited[site])


def homoplasy(tree: Arborescence, escape: Escape) -> Iterator[Row]:
    """One row for each character: how often it is gained, and what that costs."""
    instance, sites = tree.instance, Sites(tree.instance, escape)
    carriers = _column_sums(instance.must, instance.num_characters)
    yield "site", "state", "taxa", "gains", "extra_gains", "consistency", "weight", "cost"
    for character, (gains, weight) in enumerate(zip(tree.changes, instance.weights, strict=True)):
        counts = carriers[character], gains, max(gains - 1, 0)
        consistency = round(1 / gains, 6) if gains else None
        costs = instance.to_cost(weight), instance.to_cost(weight * gains)
        yield *sites.describe(character), *counts, consistency, *costs


TABLES = {table.__name__: table for table in (changes, ancestors, imputed, homoplasy)}


def table_records(tree: Arborescence, name: str) -> list[dict[str, Any]]:
    if name not in TABLES:
        raise InputError(f"there is no table {name!r}: choose from {', '.join(TABLES)}")
    header, *rows = TABLES[name](tree, str)
    return [dict(zip(map(str, header), row, strict=True)) for row in rows]


def table_text(tree: Arborescence, name: str, delimiter: str) -> str:
    return to_delimited(TABLES[name](tree, to_spreadsheet_text), delimiter)


def to_delimited(rows: Iterable[Row], delimiter: str, quotes_all: bool = False) -> str:
    text = io.StringIO()
    quoting: Any = csv.QUOTE_ALL if quotes_all else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting).writerows(rows)
    return text.getvalue()


def _column_sums(rows: Sequence[int], width: int) -> list[int]:
    """Add whole rows at once: `digits[k]` holds the k-th binary digit of every column's sum."""
    digits = [0] * len(rows).bit_length()
    for carry in rows:
        place = 0
        while carry:
            digits[place], carry = digits[place] ^ carry, digits[place] & carry
            place += 1
    sums = [0] * width
    for place, columns in enumerate(digits):
        for column in bits.members(columns):
            sums[column] += 1 << place
    return sums


def _site_masks(sites: Sites) -> list[int]:
    masks = [0] * len(sites.names)
    for character, site in enumerate(sites.site_of):
        masks[site] |= 1 << character
    return masks
