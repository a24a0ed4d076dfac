"""A simulated CRISPR lineage-tracing experiment."""

import math
from itertools import accumulate, chain
from random import Random

from msadh.errors import InputError
from msadh.generators.sample import Sample
from msadh.generators.simulated import random_tree
from msadh.generators.variations import random_bits
from msadh.model import bits
from msadh.model.instance import Character, Instance
from msadh.model.topology import Topology

_UNEDITED, _MISSING = 0, -1


def lineage(
    rng: Random,
    taxa: int = 100,
    sites: int = 30,
    states: int = 50,
    edited: float = 0.6,
    dropout: float = 0.15,
    error_rate: float = 0.0,
) -> Sample:
    """Cells divide at random, and each site is edited at most once along a line of descent.

    State k has a prior proportional to k^-1.5 and weighs -ln of it. In the mean, a cell has
    the share `edited` of its sites edited and the share `dropout` missing. Of the other entries,
    the share `error_rate` is called wrongly. The seed gives the same cells at any such rate.
    """
    if states < 1 or edited >= 1:
        raise InputError("lineage needs at least one state, and an edited share below 1")
    odds = [state**-1.5 for state in range(1, states + 1)]
    parents, leaves = random_tree(rng, taxa)
    cells = []
    for genotype in _grow(rng, parents, leaves, sites, list(accumulate(odds)), edited):
        cell = list(genotype)
        for site in bits.members(random_bits(rng, sites, dropout)):
            cell[site] = _MISSING
        cells.append(cell)
    for cell in cells if error_rate else ():
        for site, state in enumerate(cell):
            if state != _MISSING and rng.random() < error_rate:
                cell[site] = _miscall(rng, state, states)
    total = sum(odds)
    instance = _to_instance(cells, [math.log(total / odd) for odd in odds])
    return Sample(instance, true_tree=Topology.of(parents, leaves))


def to_priors_text(instance: Instance) -> str:
    """The priors file that gives a generated matrix its weights."""
    lines = ["character,state,probability"]
    for (site, state), weight in zip(instance.characters, instance.weights, strict=True):
        lines.append(f"{site},{state},{math.exp(-instance.to_cost(weight)):.12g}")
    return "".join(line + "\n" for line in lines)


def to_true_newick(instance: Instance, tree: Topology) -> str:
    """Every division, whether or not an edit marks it. The cells' names need no quotes."""
    parts: list[list[str]] = [[] for _ in tree.parents]
    for name, node in zip(instance.taxa, tree.placement.tolist(), strict=True):
        parts[node].append(name)
    for parent in tree.parents[:0:-1].tolist():
        if below := parts.pop():
            parts[parent].append(below[0] if len(below) == 1 else f"({','.join(below)})")
    top = "".join(parts[0])
    return f"{top};\n" if top.startswith("(") else f"({top});\n"


def _grow(
    rng: Random,
    parents: list[int],
    leaves: list[int],
    sites: int,
    cumulative_odds: list[float],
    edited: float,
) -> list[tuple[int, ...]]:
    """The genotypes at the tips of a pure-birth tree, all sampled at one moment."""
    num_cells = len(leaves)
    # With k cells alive, the next division comes k times as fast.
    waits = (rng.expovariate(alive) for alive in range(1, num_cells + 1))
    divisions = list(accumulate(waits, initial=0.0))
    if not (leaves and sites and edited):
        return [(_UNEDITED,) * sites] * num_cells
    ends = [divisions[-1]] * len(parents)
    for node in range(2, len(parents), 2):
        ends[parents[node]] = divisions[node // 2]
    cut_rate = -math.log1p(-edited) * sites / divisions[-1]
    outcomes = range(1, len(cumulative_odds) + 1)

    genotypes = [(_UNEDITED,) * sites]
    for node in range(1, len(parents)):
        genotype = genotypes[parents[node]]
        now = divisions[node // 2]
        while (now := now + rng.expovariate(cut_rate)) < ends[node]:
            site = rng.randrange(sites)
            if genotype[site] == _UNEDITED:
                state = rng.choices(outcomes, cum_weights=cumulative_odds)
                genotype = (*genotype[:site], *state, *genotype[site + 1 :])
        genotypes.append(genotype)
    return [genotypes[leaf] for leaf in leaves]


def _miscall(rng: Random, state: int, states: int) -> int:
    """An edit reads as unedited half of the time. Other wrong calls are any other edit."""
    if state == _UNEDITED:
        return rng.randint(1, states)
    if states == 1 or rng.random() < 0.5:
        return _UNEDITED
    return (state + rng.randrange(states - 1)) % states + 1


def _to_instance(cells: list[list[int]], state_weights: list[float]) -> Instance:
    """One binary character for each edit that some cell shows."""
    shown = [sorted(set(column) - {_UNEDITED, _MISSING}) for column in zip(*cells, strict=True)]
    characters: list[Character] = []
    must_bits, allowed_bits = [], []
    for site, states in enumerate(shown, 1):
        bit_of = {state: 1 << len(characters) + k for k, state in enumerate(states)}
        characters += [Character(f"site{site}", str(state)) for state in states]
        must_bits.append({**bit_of, _UNEDITED: 0, _MISSING: 0})
        allowed_bits.append({**bit_of, _UNEDITED: 0, _MISSING: sum(bit_of.values())})
    instance = Instance(
        taxa=tuple(f"cell{number}" for number in range(1, len(cells) + 1)),
        characters=tuple(characters),
        must=tuple(sum(map(dict.__getitem__, must_bits, cell)) for cell in cells),
        allowed=tuple(sum(map(dict.__getitem__, allowed_bits, cell)) for cell in cells),
        weights=(1,) * len(characters),
    )
    return instance.with_weights([state_weights[state - 1] for state in chain(*shown)])
