"""Families whose optimum follows from their construction."""

from random import Random

from msadh.errors import InputError
from msadh.generators.sample import Sample
from msadh.generators.variations import shuffled
from msadh.model.instance import Instance


def vertex_cover(
    rng: Random, taxa: int = 10, characters: int = 12, cover: int | None = None
) -> Sample:
    """A graph with a taxon for each edge. The optimum is the edges plus a minimum vertex cover.

    Every edge touches a planted cover, and a matching of the same size proves it minimum.
    """
    if cover is None:
        cover = min(taxa, max(characters // 3, 1), characters // 2)
    most_edges = cover * (characters - cover) + cover * (cover - 1) // 2
    if 2 * cover > characters:
        raise InputError(f"a cover of {cover} needs at least {2 * cover} characters")
    if not cover <= taxa <= most_edges:
        raise InputError(
            f"a cover of {cover} among {characters} characters needs {cover} to {most_edges} taxa"
        )
    # Edges from the cover are numbered row by row, so that they can be drawn without repeats.
    edges = dict.fromkeys((inside, cover + inside) for inside in range(cover))
    slots = cover * characters
    for slot in rng.sample(range(slots), min(slots, taxa + cover * (cover + 1) // 2)):
        inside, other = divmod(slot, characters)
        if inside < other and len(edges) < taxa:
            edges[inside, other] = None
    name = shuffled(rng, characters)
    rows = [1 << name[one] | 1 << name[other] for one, other in edges]
    return Sample.solved(Instance.from_bits(characters, rows), taxa + cover)


def tight_cover(rng: Random, characters: int = 12, penalty: int = 2) -> Sample:
    """The family on which Algorithm 4's ratio can approach 1 + q.

    Each of q pairs v, w has the taxa {w} and {v, w}. The other characters form a chain
    above the taxon that has every v.
    """
    length = characters - 2 * penalty
    if penalty < 1 or length < 0:
        raise InputError("tight-cover needs a penalty of 1 or more, and twice as many characters")
    rows = []
    for v in range(penalty):
        rows += [1 << penalty + v, 1 << penalty + v | 1 << v]
    every_v = (1 << penalty) - 1
    rows += [every_v | ((1 << j) - 1) << 2 * penalty for j in range(length, -1, -1)]
    return Sample.solved(Instance.from_bits(characters, rows), characters + penalty)


def tight_hitting(rng: Random, characters: int = 12) -> Sample:
    """A chain without its last node but one, on which Algorithm 5 can lose m - 2."""
    rows = [(1 << level) - 1 for level in range(1, characters + 1) if level != characters - 1]
    return Sample.solved(Instance.from_bits(characters, rows), characters)


def empty(rng: Random, characters: int = 0) -> Sample:
    """No taxa."""
    return Sample.solved(Instance.from_bits(characters, []), 0)


def root_only(rng: Random, taxa: int = 1, characters: int = 12) -> Sample:
    """Every taxon is the root."""
    return Sample.solved(Instance.from_bits(characters, [0] * taxa), 0)
