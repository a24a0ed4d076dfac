import pytest

from msadh.engine.matrix import BitMatrix
from msadh.engine.topologies import trie_topology
from msadh.generators import generate


@pytest.mark.parametrize(("taxa", "characters"), [(1, 3), (30, 64), (90, 200)])
def test_the_trie_of_a_perfect_phylogeny_is_optimal(taxa, characters):
    sample = generate("perfect", taxa=taxa, characters=characters)
    assert trie_topology(BitMatrix.of(sample.instance)).units(sample.instance) == sample.optimum
