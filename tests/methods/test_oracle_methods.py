import _thread
import random
import threading

import pytest

import msadh
from msadh import Instance
from msadh.errors import RefusedError
from msadh.methods.dispatch import solve_instance
from msadh.methods.options import SolveOptions
from msadh.runtime.deadline import Deadline

both = pytest.mark.parametrize("method", ["cpsat", "sat"])
TRIANGLE = Instance.from_strings(["110", "101", "011"])


def uniform(taxa, width):
    rng = random.Random(1)
    rows = [rng.getrandbits(width) | rng.getrandbits(width) for _ in range(taxa)]
    return Instance.from_bits(width, rows)


@both
def test_weights_unknowns_and_repeated_rows(method):
    rows = ["110?", "101?", "0110", "1?0?", "????", "0110"]
    result = solve_instance(
        Instance.from_strings(rows, weights=[2.5, 1, 0, 9]), SolveOptions(method)
    )
    assert (result.status, result.cost) == ("optimal", 4.5)


@both
def test_the_decision_flips_at_the_optimum(method):
    answers = [solve_instance(TRIANGLE, SolveOptions(method, q=q)).status for q in (1, 2)]
    assert answers == ["no", "optimal"]


def test_cpsat_takes_the_cube_only_when_it_is_small():
    runs = (solve_instance(each, SolveOptions("cpsat")) for each in (TRIANGLE, uniform(3, 70)))
    assert [run.details["mode"] for run in runs] == ["cube", "closure"]


@both
def test_a_model_that_would_blow_up_is_refused(method):
    with pytest.raises(RefusedError, match="use --method auto"):
        solve_instance(uniform(60, 60), SolveOptions(method))


@both
@pytest.mark.parametrize("reason", ["time limit", "interrupted"])
def test_a_stopped_search_keeps_its_tree_and_claims_no_optimum(method, reason):
    import ortools.sat.python.cp_model  # noqa: F401

    within = Deadline()
    timer = threading.Timer(
        0.4, within.cancel if reason == "time limit" else _thread.interrupt_main
    )

    def start_timer(progress):
        if timer.ident is None:
            timer.start()

    result = solve_instance(
        uniform(11, 60), SolveOptions(method, progress=start_timer), within=within
    )
    timer.join()
    assert (result.status, result.stopped) == ("feasible", reason)
    assert result.lower_bound <= solve_instance(uniform(11, 60), SolveOptions("dp")).cost


@both
@pytest.mark.parametrize(("missing", "cost"), [("zero", 142), ("free", 137)])
def test_a_real_lineage_matrix(shared, method, missing, cost):
    path = shared / "data/lineage/3513_NT_T1_Fam_pruned_character_matrix.csv"
    result = solve_instance(msadh.read(path, missing=missing), SolveOptions(method))
    assert (result.status, result.cost) == ("optimal", cost)
