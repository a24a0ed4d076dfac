from msadh.engine.control import Tuning
from msadh.engine.graph import flow_model, relaxation
from msadh.engine.graph.lanes import all_slots, lay_out
from msadh.generators import generate
from msadh.methods import auto
from msadh.methods.options import SolveOptions
from msadh.runtime.deadline import Deadline

GRAPH_ALONE = Tuning(quick_recurrence_rows=0, recurrence_rows=0, annealing=False, bound_rounds=1)


def test_the_simplex_method_settles_near_ties(monkeypatch):
    vertices = []

    def solve_relaxed(*arguments, solve=relaxation.solve_relaxed):
        vertices.append(solve(*arguments))
        return vertices[-1]

    monkeypatch.setattr(relaxation, "solve_relaxed", solve_relaxed)
    for seed in range(12):
        instance = generate("uniform", taxa=12, characters=12, seed=seed).instance
        instance = instance.with_weights([1 + column * 1e-6 for column in range(12)])
        by_graph = auto.solve(instance, SolveOptions(threads=1), Deadline(), GRAPH_ALONE)
        by_recurrence = auto.solve(instance, SolveOptions(threads=1), Deadline(), Tuning())
        assert (by_graph.status, by_graph.cost) == ("optimal", by_recurrence.cost)
    assert vertices and all(vertex is not None for vertex in vertices)


def test_highs_runs_on_one_thread(draw, ancestors_of, control):
    graph = ancestors_of(draw(0, 5, 6))[1].graph.simplify()
    solver = flow_model._build(lay_out(graph, all_slots(graph, 10**6), control), control)
    assert solver.getOptions().threads == 1
