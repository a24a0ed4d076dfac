"""The matrix half of the plot: one row a taxon, one column a site, coloured by the tree."""

from collections import Counter
from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib.colors import to_rgb

from msadh.model import bits
from msadh.model.phylogeny import Phylogeny
from msadh.writers.tree_tables import SiteNames

# Cool for a change that happens once, warm for one that is repeated. The soft shades come first
# and go to a site's commonest states, which would otherwise drown the rare ones.
BLUE, RED = "#33608c", "#d1492e"
ONCE = ("#7ba7cf", "#6cbfb0", BLUE, "#9b93d6", "#22857f", "#5d55a3", "#5aa55f", "#1d3f5e")
REPEATED = ("#f0b070", "#e58368", "#a3244b", "#f2cf4e", RED, "#a8641f", "#e0709b", "#701f1f")
UNEDITED = "#f5f4f0"
UNKNOWN = "#d2d2d2"
IMPUTED_STRENGTH = 0.4

# A page cannot show more than this. Past it, evenly spaced rows or columns stand for the rest.
MOST_ROWS = 3000
MOST_COLUMNS = 2000


@dataclass(frozen=True)
class MatrixPanel:
    """
    Attributes
    ----------
    rows
        The (node, taxon) of each row shown.
    columns
        The site of each column shown.
    pixels
        Red, green and blue for each entry.
    is_unknown
        For each entry, whether the matrix leaves it open.
    """

    sites: SiteNames
    rows: list[tuple[int, int]]
    columns: list[int]
    pixels: np.ndarray
    is_unknown: np.ndarray

    @classmethod
    def of(cls, tree: Phylogeny) -> Self:
        instance, sites = tree.instance, SiteNames(tree.instance)
        leaves = tree.leaves()
        rows = [leaves[row] for row in _spread(len(leaves), MOST_ROWS)]
        order = _site_order(tree, sites)
        columns = [order[column] for column in _spread(len(order), MOST_COLUMNS)]
        column_of_site = np.full(len(order), -1)
        column_of_site[columns] = np.arange(len(columns))
        column_of = column_of_site[sites.site_of]
        colours = _colours(tree, sites)

        # One spare column takes the sites that are not shown.
        pixels = np.empty((len(rows), len(columns) + 1, 3), np.float32)
        pixels[:] = to_rgb(UNEDITED)
        is_unknown = np.zeros(pixels.shape[:2], bool)
        for row, (node, taxon) in enumerate(rows):
            unknown = instance.allowed[taxon] ^ instance.must[taxon]
            is_unknown[row, column_of[_positions(unknown)]] = True
            pixels[row, is_unknown[row]] = to_rgb(UNKNOWN)
            held = _positions(tree.states[node])
            pixels[row, column_of[held]] = colours[held]
            guessed = _positions(tree.states[node] & unknown)
            pixels[row, column_of[guessed]] = pale(colours[guessed])
        return cls(sites, rows, columns, pixels[:, :-1], is_unknown[:, :-1])


def palettes(sites: SiteNames) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The colours of the characters gained once, and of those gained more often."""
    return ((BLUE,), (REPEATED[1],)) if sites.is_binary else (ONCE, REPEATED)


def pale(colours: np.ndarray) -> np.ndarray:
    return 1 - IMPUTED_STRENGTH * (1 - colours)


def _spread(count: int, most: int) -> list[int]:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()


def _positions(characters: int) -> np.ndarray:
    packed = np.frombuffer(characters.to_bytes(characters.bit_length() // 8 + 1, "little"), "u1")
    return np.flatnonzero(np.unpackbits(packed, bitorder="little"))


def _site_order(tree: Phylogeny, sites: SiteNames) -> list[int]:
    """Binary characters go in the order of their widest gains, so that clades show as blocks."""
    if not sites.is_binary:
        return list(range(len(sites.names)))
    sizes = tree.clade_sizes
    gains: list[list[int]] = [[] for _ in sites.names]
    for node in sorted(range(len(tree)), key=lambda node: -sizes[node]):
        for character in bits.members(tree.gained(node)):
            gains[character].append(node)
    return sorted(range(len(gains)), key=lambda site: gains[site] or [len(tree)])


def _colours(tree: Phylogeny, sites: SiteNames) -> np.ndarray:
    """Within a site, the commonest states are the first to get a colour of their own."""
    sizes = tree.clade_sizes
    reach = [0] * len(sites.states)
    for node, size in enumerate(sizes):
        for character in bits.members(tree.gained(node)):
            reach[character] += size
    shades = [[to_rgb(colour) for colour in palette] for palette in palettes(sites)]
    colours = np.zeros((len(reach), 3), np.float32)
    used: Counter[tuple[int, bool]] = Counter()
    for character in sorted(range(len(reach)), key=lambda character: -reach[character]):
        is_repeated = tree.changes[character] > 1
        group = sites.site_of[character], is_repeated
        colours[character] = shades[is_repeated][used[group] % len(shades[is_repeated])]
        used[group] += 1
    return colours
