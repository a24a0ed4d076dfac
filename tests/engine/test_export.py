from dataclasses import replace

from msadh.proofs.certificate import matrix_of, to_document
from msadh_fuzz.checks import routes
from msadh_oracles.certificate import check


def test_a_bound_in_one_step_is_written_with_smaller_radii_and_still_checks(draw):
    tuning, narrowed = replace(routes.ROUTES["graph"], split=False), 0
    for seed in range(6):
        instance = draw(seed, 9, 12, unknowns=seed % 2 / 4)
        result = routes.run(instance, tuning, routes.POLLS_TO_FINISH, certify=True)
        document = to_document(result)
        assert check(matrix_of(instance), document).lower_bound == result.bound_units
        for block, piece in zip(document["blocks"], result._proof, strict=True):
            written = sum(state[0] for state in block["states"])
            assert (written < piece.proof.radii.sum()) == (len(block["steps"]) == 1)
            narrowed += len(block["steps"]) == 1
    assert narrowed
