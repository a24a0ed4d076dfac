import json
import random
from itertools import count

import pytest

from msadh import Instance
from msadh.proofs.certificate import StoredCertificate
from msadh.runtime.deadline import Deadline
from msadh_fuzz.certificates.drafting import Drafter
from msadh_oracles.certificate import Malformed, Matrix
from msadh_oracles.clock import Clock
from msadh_oracles.timed_check import check_in_time


@pytest.mark.parametrize("seconds", [None, 600, 1e8])
def test_the_verdict_comes_back_under_any_long_limit(seconds):
    with pytest.raises(Malformed):
        check_in_time(Matrix([1], [1], [1]), {}, Clock(seconds))


@pytest.fixture(params=["recurrence", "graph"])
def certified(request):
    rng = random.Random(0)
    drafter = Drafter(Instance.from_bits(6, rng.sample(range(1, 64), 7)), 0)
    is_graph = request.param == "graph"
    block = drafter.solved_block(drafter.listing())[0] if is_graph else drafter.recurrence_block()
    return drafter.matrix, drafter.document(block, lower_bound=drafter.optimum)


def test_progress_rises_to_the_end(certified):
    shares = []
    check_in_time(*certified, Clock(), lambda share, _: shares.append(share))
    assert shares == sorted(shares) and shares[0] == 0 and shares[-1] > 0.8


def test_time_that_runs_out_at_any_point_is_no_pass(certified):
    looks = count()
    check_in_time(*certified, Clock(None, lambda: next(looks) < 0))
    total = next(looks)
    for last in range(0, total, total // 20 + 1):
        looks = count()
        with pytest.raises(TimeoutError):
            check_in_time(*certified, Clock(None, lambda: next(looks) >= last))  # noqa: B023


def test_a_deadline_that_is_cancelled_meanwhile_ends_a_stored_check(tmp_path):
    drafter, deadline = Drafter(Instance.from_strings(["110", "011", "101"]), 0), Deadline()
    (path := tmp_path / "proof.json").write_text(json.dumps(drafter.document()))
    verdict = StoredCertificate(path).check(
        drafter.instance, deadline, lambda *_: deadline.cancel()
    )
    assert verdict.stopped == "time limit" and not verdict
