"""Matrices of the sizes that labs have, which no oracle can solve."""

from dataclasses import replace
from random import Random
from typing import NamedTuple

from msadh.generators import simulated, variations
from msadh.generators.lineage import lineage as simulate_lineage
from msadh.model.instance import MILLION, Instance
from msadh_oracles.clade_table import cheapest_tree
from msadh_oracles.clock import Clock

from .weights import weighted

FEWEST_TAXA, MOST_TAXA = 30, 5000
_MOST_CHARACTERS = 1500
_PIECES = 6
# The least and the most units, and the scale.
_PLANTED_WEIGHTS = [(1, 1, 1), (0, 9, 1), (MILLION // 2, 6 * MILLION, MILLION)]


def num_taxa(rng: Random, most: int = MOST_TAXA) -> int:
    """Half are below 60, as those are cheap, and one in eight is above 1,000."""
    return min(most, round(FEWEST_TAXA * (1.2 * most / FEWEST_TAXA) ** rng.random() ** 3))


def lineage(rng: Random, taxa: int | None = None) -> Instance:
    """Two in three have priors, and three in four lose sites."""
    instance = simulate_lineage(
        rng,
        taxa or num_taxa(rng),
        sites=rng.randint(6, 60),
        states=rng.choice([1, 3, 10, 50]),
        edited=rng.uniform(0.25, 0.85),
        dropout=rng.choice([0, 0.03, 0.12, 0.25]),
    ).instance
    has_priors = any(instance.weights) and rng.random() < 2 / 3
    return instance if has_priors else instance.with_weights([1] * instance.num_characters)


def plain(rng: Random, taxa: int | None = None) -> Instance:
    """Evolved on a tree, from nearly perfect to two gains for each character."""
    taxa = taxa or num_taxa(rng)
    width = min(round(taxa * 2 ** rng.uniform(-1.5, 2.5)), _MOST_CHARACTERS)
    return simulated.evolved(rng, taxa, width, round(width ** rng.uniform(0.4, 1))).instance


def binary(rng: Random) -> Instance:
    share = rng.choice([0, 0, 1 / 64, 1 / 8])
    return weighted(rng, variations.with_unknowns(rng, plain(rng), share))


def either(rng: Random) -> Instance:
    return lineage(rng) if rng.random() < 0.5 else binary(rng)


class Planted(NamedTuple):
    instance: Instance
    optimum: int
    """In units."""


def planted(rng: Random, taxa: int, *, is_plain: bool = False) -> Planted:
    """Small solved pieces, each on columns of its own, each grafted on a taxon of those before.

    The grafted trees cost the sum of the pieces' optima. No tree costs less, since each piece's
    columns cost that much on its rows alone. Both still hold once entries outside the pieces are
    hidden, which keeps a solver from taking the pieces apart.
    """
    least, most, scale = (1, 1, 1) if is_plain else rng.choice(_PLANTED_WEIGHTS)
    pieces = [_piece(rng, least, most) for _ in range(_PIECES)]
    hidden = 0 if is_plain else rng.choice([0, 1 / 64, 1 / 8])
    rows, own_columns, weights, optimum = [0], [0], list[int](), 0
    while len(rows) < taxa:
        host = rng.choice(rows[-rng.choice([10, len(rows)]) :])
        if rng.random() < 0.3 or len(weights) * taxa > _MOST_CHARACTERS * len(rows):
            rows.append(host)
            own_columns.append(0)
            continue
        piece, units = rng.choice(pieces)
        rows += [host | row << len(weights) for row in piece.must]
        own_columns += [(1 << piece.num_characters) - 1 << len(weights)] * piece.num_taxa
        weights += piece.weights
        optimum += units
    instance = replace(Instance.from_bits(len(weights), rows), weights=tuple(weights), scale=scale)
    masks = [variations.random_bits(rng, len(weights), hidden) & ~own for own in own_columns]
    orders = variations.shuffled(rng, len(rows)), variations.shuffled(rng, len(weights))
    mixed = variations.hide(instance, masks).select(taxa=orders[0], characters=orders[1])
    return Planted(mixed, optimum)


def _piece(rng: Random, least: int, most: int) -> Planted:
    piece = simulated.uniform(rng, rng.randint(1, 9), rng.randint(1, 8)).instance
    units = tuple(rng.randint(least, most) for _ in piece.characters)
    piece = replace(piece, weights=units, scale=MILLION)
    return Planted(piece, cheapest_tree(piece.must, piece.weights, Clock(None))[0])
