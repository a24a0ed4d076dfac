import random
from itertools import product

import pytest

from msadh_oracles import sat
from msadh_oracles.binary_drat import is_binary, parse_binary_steps
from msadh_oracles.clock import Clock
from msadh_oracles.replay import replay
from msadh_oracles.rup import Malformed, Rejected, check_refutation, parse_steps


def is_accepted(clauses, lines, check=check_refutation):
    try:
        check(clauses, parse_steps(lines), Clock())
    except Rejected:
        return False
    return True


def random_clause(rng, size):
    return [rng.choice((1, -1)) * rng.randint(1, 5) for _ in range(size)]


def test_a_deletion_opens_no_door_to_a_false_proof():
    assert not is_accepted([[1], [-1, 2]], ["d -1 2 0", "-2 0", "0"])


def test_a_new_variable_may_be_defined():
    square = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
    assert is_accepted(square, ["3 -1 0", "-3 1 0", "3 0", "0"])
    with pytest.raises(Rejected, match="step 2 "):
        check_refutation([[1, 2]], parse_steps(["3 0", "-3 0", "0"]), Clock())


def test_a_deleted_clause_is_gone():
    square = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
    assert is_accepted(square, ["1 0", "0"])
    assert not is_accepted(square, ["d 2 1 0", "1 0", "0"])
    assert not is_accepted(square, ["0"])
    assert not is_accepted(square, ["1 0"])


@pytest.mark.parametrize("check", [check_refutation, replay])
def test_a_literal_outlives_its_reason(check):
    cube = [list(clause) for clause in product((1, -1), (2, -2), (3, -3))]
    proof = ["1 2 0", "1 0", "d 1 2 0", "d 1 0", "2 0", "0"]
    assert is_accepted(cube, proof, check)
    assert not any(is_accepted(cube, [*proof[:cut], "0"], check) for cut in range(5))


def test_real_proofs_pass_and_no_proof_refutes_a_satisfiable_formula():
    rng = random.Random(6)
    models = [{s * v for v, s in enumerate(signs, 1)} for signs in product((1, -1), repeat=5)]
    refuted = 0
    for _ in range(500):
        clauses = [random_clause(rng, rng.randint(2, 3)) for _ in range(rng.randint(5, 25))]
        if not any(all(model.intersection(c) for c in clauses) for model in models):
            refuted += 1
            proof = sat.solve(clauses, Clock(), with_proof=True).proof
            assert is_accepted(clauses, proof) and is_accepted(clauses, proof, replay)
            continue
        assert not is_accepted(clauses, [f"{random_clause(rng, 1)[0]} 0", "0"], replay)
        # Keep every step that the checker lets through, and see whether it ever reaches the end.
        steps = []
        for _ in range(25):
            is_deletion = rng.random() < 0.3
            added = random_clause(rng, rng.randint(1, 2))
            step = is_deletion, rng.choice(clauses) if is_deletion else added
            with pytest.raises(Rejected) as rejection:
                check_refutation(clauses, [*steps, step, (False, [])], Clock())
            if f"step {len(steps) + 2} " in str(rejection.value):
                steps.append(step)
    assert 50 < refuted < 450


@pytest.mark.parametrize("line", ["1 2", "1 0 2 0", "x 0", "d", "1.5 0"])
def test_a_malformed_line_is_named(line):
    with pytest.raises(Malformed, match="line 2"):
        list(parse_steps(["c a comment", line]))


def test_binary_steps_are_read_as_drat_trim_specifies():
    content = bytes.fromhex("64 7f 83 80 01 00 61 82 02 ff 7f 00")
    assert is_binary(content) and not is_binary(b"d -63 -8193 0\n")
    assert list(parse_binary_steps(content)) == [(True, [-63, -8193]), (False, [129, -8191])]


@pytest.mark.parametrize("rest", [b"a\x02", b"a\x82\0", b"x\x02\0", b"a\x01\0"])
def test_a_malformed_binary_step_is_named(rest):
    with pytest.raises(Malformed, match="byte 4"):
        list(parse_binary_steps(b"a\x02\0" + rest))
