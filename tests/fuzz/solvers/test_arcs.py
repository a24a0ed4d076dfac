import networkx
import numpy as np
import pytest

import msadh
from msadh.paper import cover_approx, dp
from msadh_fuzz import cost_of
from msadh_fuzz.checks.property import Violation
from msadh_fuzz.solvers.solver import Solver

INSTANCE = msadh.Instance.from_strings(["110", "100", "001"])
ARCS = [(0, 1), (1, 3), (0, 4)]
SPELLED = [("000", "100"), ("100", "110"), ("000", "001")]


@pytest.mark.parametrize(
    "make",
    [
        lambda: ARCS,
        lambda: np.array(ARCS),
        lambda: iter(SPELLED * 2),
        lambda: [[tuple(map(int, vertex)) for vertex in arc] for arc in SPELLED],
        lambda: [(set(), {0}), ({0}, {0, 1}), (set(), {2})],
        lambda: dp.solve(INSTANCE.terminals),
        lambda: cover_approx.solve(INSTANCE.terminals),
        lambda: networkx.DiGraph(SPELLED),
        lambda: networkx.Graph([(3, 1), (1, 0), (4, 0)]),
        lambda: networkx.DiGraph([("r", "t3"), ("r", "t2"), ("t2", "t1")]),
        lambda: msadh.solve(INSTANCE, method="dp"),
        lambda: msadh.solve(INSTANCE, method="dp").tree,
        lambda: msadh.solve(INSTANCE, method="dp").tree.to_networkx(),
        lambda: "000 -> 100\nthinking\n100 -> 110\n000 -> 001\n3",
        lambda: '{"arcs": [[0, 1], [1, 3], [0, 4]]}',
        lambda: np.int64(3),
    ],
)
def test_each_form_of_a_tree_is_scored(make):
    assert cost_of(INSTANCE, make()) == 3


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (ARCS[:2], "taxon 3 is not in the tree"),
        (ARCS[1:], "not joined to the root"),
        ([*ARCS, (0, 3)], "two parents"),
        ([*ARCS, (3, 2)], "lose none"),
        ([*ARCS, (0, 8)], "leaves the hypercube"),
        ([("00", "10")], "not a vertex"),
        ([1, 2], "not a pair"),
        ({"arcs": ARCS, "cost": 2}, "it says 2, but its tree costs 3"),
        (networkx.DiGraph([("r", "t1"), ("r", "t2")]), "t3"),
        (None, "neither"),
    ],
)
def test_what_is_no_tree_is_a_wrong_answer(answer, cause):
    with pytest.raises(Violation, match=cause):
        cost_of(INSTANCE, answer)


@pytest.mark.parametrize(
    ("bound", "most"), [("(1 + q)·OPT", 15), ("opt + p", 7), ("m + n + level + cover^2", 12)]
)
def test_a_bound_is_stated_as_in_the_paper(bound, most):
    triangle, solver = msadh.Instance.from_strings(["110", "101", "011"]), Solver(bound=bound)
    assert solver.judge(triangle, most, 5)["cost <= bound"] == (most, most)
    with pytest.raises(Violation, match=f"its bound is {most}"):
        solver.judge(triangle, most + 1, 5)
