import pytest

from msadh.errors import RefusedError
from msadh.methods.decision import budget_units, decide
from msadh.methods.options import SolveOptions
from msadh.methods.result import Status, conclude
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance


def test_q_is_counted_above_the_weight_of_the_characters_present():
    instance = Instance.from_strings(["1?0", "010"], weights=[0.5, 2, 7])
    assert instance.to_cost(budget_units(instance, SolveOptions(q=3))) == 5.5
    assert budget_units(instance, SolveOptions()) is None


def test_p_counts_the_root_and_distinct_rows_only():
    instance = Instance.from_strings(["11", "11", "00"])
    assert budget_units(instance, SolveOptions(p=2)) == 3


def test_p_has_no_meaning_with_unknowns():
    with pytest.raises(RefusedError, match="--missing zero"):
        budget_units(Instance.from_strings(["1?"]), SolveOptions(p=0))


@pytest.mark.parametrize(
    ("method", "budget", "status", "answer"),
    [
        ("auto", 1, Status.NO, "no"),
        ("auto", 2, Status.UNKNOWN, "unknown"),
        ("auto", 3, Status.FEASIBLE, "yes"),
        ("cover-approx", 1, Status.NO, "no"),
        ("cover-approx", 2, Status.FEASIBLE, "unknown"),
    ],
)
def test_a_bound_of_2_and_a_cost_of_3(method, budget, status, answer):
    instance = Instance.from_strings(["10", "01", "11"])
    tree = Arborescence.from_edges(instance, [(0, 1), (0, 2), (1, 3)])
    result = decide(conclude(instance, method, tree, 2), budget, method)
    assert (result.status, result.details["answer"]) == (status, answer)
