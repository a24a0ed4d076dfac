"""The solver format `lineage`: a table of cells by sites, and a file of priors."""

from dataclasses import replace
from itertools import groupby

from msadh.model import bits
from msadh.model.instance import Character, Instance

PRIORS_ENDING = ".priors.csv"
# e^-700 is about the least probability that a float holds.
_MOST_WEIGHT = 700


def fits(instance: Instance) -> bool:
    """Each cell has one state at each site or lacks the whole site, and priors give the weights."""
    if not instance.present or instance.to_cost(max(instance.weights, default=0)) > _MOST_WEIGHT:
        return False
    masks = [(1 << len(columns)) - 1 << columns.start for columns in _sites(instance)]
    return all(
        (must & mask).bit_count() <= 1 and (allowed ^ must) & mask in (0, mask)
        for must, allowed in set(zip(instance.must, instance.allowed, strict=True))
        for mask in masks
    )


def numbered(instance: Instance) -> Instance:
    """The sites become r1, r2, ... and each one's states 1, 2, ... A binary column is a site.

    A state that no cell has is dropped, as it would be on reading the files back.
    """
    instance = instance.select(characters=bits.members(instance.present))
    characters = (
        Character(f"r{site}", str(state))
        for site, columns in enumerate(_sites(instance), 1)
        for state in range(1, len(columns) + 1)
    )
    return replace(instance, characters=tuple(characters))


def to_table(instance: Instance) -> str:
    """0 is unedited and -1 is missing."""
    sites = _sites(instance)
    lines = [["cell", *(instance.characters[columns.start].site for columns in sites)]]
    for name, must, allowed in zip(instance.taxa, instance.must, instance.allowed, strict=True):
        states = (
            -1
            if (allowed ^ must) >> columns.start & 1
            else (must >> columns.start & (1 << len(columns)) - 1).bit_length()
            for columns in sites
        )
        lines.append([name, *map(str, states)])
    return "".join(",".join(line) + "\n" for line in lines)


def _sites(instance: Instance) -> list[range]:
    sites, start = [], 0
    for _, characters in groupby(instance.characters, lambda character: character.site):
        sites.append(range(start, start := start + len(list(characters))))
    return sites
