"""Random binary matrices: uniform ones, and ones evolved on a tree."""

from random import Random

from msadh.errors import InputError
from msadh.generators.sample import Sample
from msadh.generators.variations import random_bits, widen
from msadh.model import bits
from msadh.model.instance import Instance

_DEFAULT_PENALTY = 2
_WIDE_CORE = 6


def random_tree(rng: Random, num_leaves: int) -> tuple[list[int], list[int]]:
    """A binary tree grown by splitting a random leaf: each node's parent, and the leaves.

    Node 0 is the root and has one child. Split k gives nodes 2k and 2k + 1.
    """
    parents, leaves = [-1, 0], [1]
    while len(leaves) < num_leaves:
        slot = rng.randrange(len(leaves))
        parents += [leaves[slot]] * 2
        leaves[slot] = len(parents) - 2
        leaves.append(len(parents) - 1)
    return parents, leaves[:num_leaves]


def uniform(rng: Random, taxa: int = 10, characters: int = 12, density: float = 0.5) -> Sample:
    """Independent entries."""
    rows = [random_bits(rng, characters, density) for _ in range(taxa)]
    return Sample(Instance.from_bits(characters, rows))


def evolved(
    rng: Random,
    taxa: int = 10,
    characters: int = 12,
    penalty: int | None = None,
    changes_per_edge: float | None = None,
) -> Sample:
    """Each character is gained on a random edge of a tree, and then come `penalty` more gains.

    `changes_per_edge` sets the penalty that gives that mean.
    """
    if penalty is not None and changes_per_edge is not None:
        raise InputError("give penalty or changes_per_edge, not both")
    parents, leaves = random_tree(rng, taxa)
    if changes_per_edge is not None:
        penalty = max(0, round(changes_per_edge * (len(parents) - 1)) - characters)
    elif penalty is None:
        penalty = _DEFAULT_PENALTY
    repeats = [rng.randrange(characters) for _ in range(penalty if characters else 0)]
    labels = [0] * len(parents)
    for character in [*range(characters), *repeats]:
        labels[rng.randrange(1, len(parents))] |= 1 << character
    cost = 0
    for node in range(1, len(parents)):
        cost += (labels[node] & ~labels[parents[node]]).bit_count()
        labels[node] |= labels[parents[node]]
    instance = Instance.from_bits(characters, (labels[leaf] for leaf in leaves))
    return Sample(instance, upper_bound=cost if taxa else 0)


def perfect(rng: Random, taxa: int = 10, characters: int = 12) -> Sample:
    """A perfect phylogeny: each character is gained once."""
    instance = evolved(rng, taxa, characters, penalty=0).instance
    return Sample.solved(instance, instance.present.bit_count())


def duplicate_rows(rng: Random, taxa: int = 10, characters: int = 12) -> Sample:
    """A few uniform rows, repeated."""
    pool = uniform(rng, max(1, taxa // 2), characters).instance.must
    return Sample(Instance.from_bits(characters, (rng.choice(pool) for _ in range(taxa))))


def constant_columns(rng: Random, taxa: int = 10, characters: int = 12) -> Sample:
    """Uniform, but about half of the columns are all zeros or all ones."""
    constant = bits.from_members(rng.sample(range(characters), (characters + 1) // 2))
    ones = constant & random_bits(rng, characters, 0.5)
    rows = uniform(rng, taxa, characters).instance.must
    return Sample(Instance.from_bits(characters, (row & ~constant | ones for row in rows)))


def wide(rng: Random, taxa: int = 6, characters: int = 65) -> Sample:
    """A few uniform columns at the edges of 64-bit words, among copies and zero columns."""
    core = uniform(rng, taxa, min(characters, _WIDE_CORE)).instance
    return Sample(widen(rng, core, characters, copies=characters // 16))
