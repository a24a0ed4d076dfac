from itertools import combinations

import dratify
import pytest

from msadh_oracles import problems, proofs
from msadh_oracles.brute_force import optimum
from msadh_oracles.clock import Clock
from msadh_oracles.rup import Malformed, Rejected

PAIRS = [1 << u | 1 << v for u, v in combinations(range(5), 2)]


def tree_problem(rows):
    return problems.CheapestTree(rows, rows, [1] * 5, Clock())


def assert_proves(problem, minimum):
    proof = proofs.prove(problem, Clock())
    assert proof.minimum == minimum == proofs.check(problem, proof.dimacs, proof.drup, Clock())
    assert dratify.check_proof(dratify.parse_dimacs(proof.dimacs), proof.drup, check_rat=False).ok


def test_both_checkers_accept_every_tree_proof(matrices):
    for matrix in matrices:
        assert_proves(problems.CheapestTree(*matrix, Clock()), optimum(*matrix))


def test_both_checkers_accept_cover_and_hitting_set_proofs():
    assert_proves(problems.conflict_cover(PAIRS, Clock()), 4)
    assert_proves(problems.steiner_parents(PAIRS, Clock()), 4)
    assert_proves(problems.HittingSet(combinations(range(7), 3), Clock()), 5)
    assert_proves(problems.conflict_cover([1, 3], Clock()), 0)


@pytest.fixture(scope="module")
def proof():
    return proofs.prove(tree_problem(PAIRS), Clock())


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("c minimum 14", "c minimum 13", "the witness costs 14"),
        ("c witness 18\n", "c witness 1c\n", "not a tree"),
        ("c witness 18\n", "", "one end"),
        ("\n1 0\n", "\n-1 0\n", "clause 1 "),
        ("\n1 0\n", "\nd 1 0\n", "clause 1 "),
        ("p cnf ", "p cnf 1", "miscounts"),
        ("c problem tree", "c problem cover", "for the problem cover"),
    ],
)
def test_an_altered_formula_is_rejected(proof, old, new, fault):
    assert old in proof.dimacs
    with pytest.raises(Rejected, match=fault):
        proofs.check(tree_problem(PAIRS), proof.dimacs.replace(old, new, 1), proof.drup, Clock())


def test_an_added_contradiction_is_rejected(proof):
    with pytest.raises(Rejected, match="not that of this matrix"):
        proofs.check(tree_problem(PAIRS), proof.dimacs + "0\n", "0\n", Clock())


def test_a_proof_does_not_carry_over_to_a_cheaper_matrix(proof):
    with pytest.raises(Rejected, match="not that of this matrix"):
        proofs.check(tree_problem(PAIRS[:-1]), proof.dimacs, proof.drup, Clock())


def test_a_true_formula_for_a_false_minimum_has_no_refutation(proof):
    problem = tree_problem(PAIRS)
    for drup in (proof.drup, "0\n", ""):
        with pytest.raises(Rejected):
            proofs.check_drup(list(problem.clauses(proof.minimum)), drup, Clock())


def test_another_version_is_not_guessed_at(proof):
    with pytest.raises(Malformed, match="version 2"):
        proofs.read_header(proof.dimacs.replace("msadh-proof 1", "msadh-proof 2"))
