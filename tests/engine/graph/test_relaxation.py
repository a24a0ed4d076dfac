from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from ortools.linear_solver import pywraplp

from msadh.engine.graph.relaxation import Relaxation, Setting
from msadh.thresholds import graph_sizes

SCALE = 1 << 20


@pytest.fixture(params=[(0, 0, 1), (1, 0.125, 1), (2, 0, 9), (3, 0.25, 1000)], ids=str)
def relax(request, draw, ancestors_of):
    seed, unknowns, heaviest = request.param
    matrix, ancestors = ancestors_of(draw(seed, 10, 14, unknowns, heaviest))

    def relaxed(control, rounds):
        control.tuning = replace(control.tuning, bound_rounds=rounds)
        control.certify = True
        arc_keys = np.arange(len(ancestors.graph.tail), dtype=np.uint64)
        setting = Setting(ancestors.hashes, arc_keys, matrix.weights.mean(), SCALE, control)
        return Relaxation(ancestors.graph.simplify(), setting)

    return relaxed


def flow_relaxation(graph):
    solver = pywraplp.Solver.CreateSolver("GLOP")
    bought = [solver.NumVar(0, 1, "") for _ in graph.tail]
    for terminal in graph.terminals.tolist():
        balance = defaultdict(list, {terminal: [-1]})
        for tail, head, capacity in zip(graph.tail, graph.head, bought, strict=True):
            if tail in balance:
                flow = solver.NumVar(0, 1, "")
                solver.Add(flow <= capacity)
                balance[tail].append(flow)
                balance[head].append(-flow)
        for state in balance.keys() - {graph.sink}:
            solver.Add(solver.Sum(balance[state]) == 0)
    solver.Minimize(solver.Sum(map(lambda x, cost: x * cost, bought, graph.cost.tolist())))
    assert solver.Solve() == solver.OPTIMAL
    return solver.Objective().Value()


def test_the_bound_rises_to_the_linear_programs(relax, control):
    relaxation = relax(control, 60)
    totals = [dual.total / SCALE for dual in relaxation.rounds(None, lambda: 0)]
    value = flow_relaxation(relaxation.graph)
    assert value * (1 - 1e-3) <= max(totals) <= value * (1 + 1e-7)
    assert relaxation.usage @ relaxation.graph.cost == pytest.approx(value, rel=1e-2)


def test_potentials_leave_the_slack_that_is_reported(relax, control):
    relaxation = relax(control, 3)
    graph = relaxation.graph
    tails, heads = graph.state_ids[graph.tail], graph.state_ids[graph.head]
    for dual in relaxation.rounds(None, lambda: 0):
        terminals, states, values = relaxation.record(dual)
        table = np.zeros((graph.state_ids[-1] + 1,) * 2, np.int64)
        table[terminals, states] = values
        shares = np.maximum(table[:, tails] - table[:, heads], 0).sum(axis=0)
        assert np.array_equal(dual.slack, graph.cost * SCALE - shares)
        assert dual.slack.min() >= 0 and dual.total == table.trace() > 0


def test_dual_ascent_ends_with_a_tight_path_from_every_terminal(relax, control):
    relaxation = relax(control, 0)
    [dual] = relaxation.rounds(None, lambda: 0)
    assert not relaxation.graph.distances(dual.slack)[1][relaxation.graph.terminals].any()


def test_two_threads_take_the_same_steps(relax, control, two_threads, monkeypatch):
    monkeypatch.setattr(graph_sizes, "LANES_PER_THREAD", 1)
    one, two = (
        [dual.slack.tolist() for dual in relax(c, 5).rounds(None, lambda: 0)]
        for c in (control, two_threads)
    )
    assert two == one
