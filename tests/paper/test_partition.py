import random

from msadh.model import bits
from msadh.paper.conflicts import conflict_graph
from msadh.paper.partition import Partition


def test_any_guesses_give_a_tree_of_the_predicted_cost(solved, checked_cost):
    rng = random.Random(0)
    for terminals, _ in solved:
        partition = Partition.trivial(terminals)
        while True:
            for part in partition.parts:
                assert part.conflicting == bits.from_members(conflict_graph(part.terminals))
            assert checked_cost(terminals, partition.finish()) == partition.finished_cost(99)
            if not partition.conflicting:
                break
            paid = partition.paid
            partition = partition.split(rng.choice(bits.members(partition.conflicting)), rng.choice)
            assert partition.paid > paid


def test_a_character_can_conflict_in_two_parts(terminals_of):
    terminals = terminals_of("00100 10100 11110 11001 11111")
    partition = Partition.trivial(terminals).split(1)
    assert [bool(part.conflicting & 0b100) for part in partition.parts] == [True, True]


def test_an_oversized_core_is_rejected_without_being_solved():
    # Algorithm 1 would refuse these 32 terminals.
    assert Partition.trivial(frozenset(range(32))).finished_cost(5) is None
