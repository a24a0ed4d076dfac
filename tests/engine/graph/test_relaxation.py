from collections import defaultdict
from dataclasses import replace
from threading import Thread

import numpy as np
import pytest
from ortools.linear_solver import pywraplp

from msadh.engine.graph.relaxation import Relaxation, Setting
from msadh.engine.graph.warm_start import pair_keys
from msadh.runtime.deadline import OutOfTime
from msadh.thresholds import graph_sizes

SCALE = 1 << 20


@pytest.fixture(params=[(0, 0, 1), (1, 0.125, 1), (2, 0, 9), (3, 0.25, 1000)], ids=str)
def relax(request, draw, ancestors_of, monkeypatch):
    # The simplex method would hide a fault in the steps.
    monkeypatch.setattr(graph_sizes, "MOST_SLIVER_LANES", 0)
    seed, unknowns, heaviest = request.param
    matrix, ancestors = ancestors_of(draw(seed, 10, 14, unknowns, heaviest))

    def relaxed(control, rounds, start=None):
        control.tuning = replace(control.tuning, bound_rounds=rounds)
        hashes, whole = ancestors.hashes, ancestors.graph
        arc_hashes = pair_keys(hashes[whole.tail], hashes[whole.head])
        setting = Setting(hashes, arc_hashes, matrix.weights.mean(), SCALE, control)
        return Relaxation(ancestors.graph.simplify(), setting, start)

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


@pytest.mark.parametrize("most_lanes", [0, 10**6], ids=["slots on demand", "all slots"])
def test_the_bound_rises_to_the_linear_programs(relax, control, most_lanes, monkeypatch):
    monkeypatch.setattr(graph_sizes, "MOST_NEW_CUTS", 0)
    monkeypatch.setattr(graph_sizes, "MOST_FULL_LANES", most_lanes)
    monkeypatch.setattr(graph_sizes, "MOST_ASCENT_LANES", most_lanes)
    relaxation = relax(control, 60)
    totals = [dual.total / SCALE for dual in relaxation.rounds(lambda: 0)]
    value = flow_relaxation(relaxation.graph)
    assert value * (1 - 1e-3) <= max(totals) <= value * (1 + 1e-7)
    assert relaxation.usage @ relaxation.graph.cost == pytest.approx(value, rel=1e-2)


def test_potentials_leave_the_slack_that_is_reported(relax, control):
    relaxation = relax(control, 2)
    graph = relaxation.graph
    tails, heads = graph.state_ids[graph.tail], graph.state_ids[graph.head]
    for dual in relaxation.rounds(lambda: 0):
        terminals, states, values = dual.record()[:3]
        table = np.zeros((graph.state_ids[-1] + 1,) * 2, np.int64)
        table[terminals, states] = values
        shares = np.maximum(table[:, tails] - table[:, heads], 0).sum(axis=0)
        assert np.array_equal(dual.slack, graph.cost * SCALE - shares)
        assert dual.slack.min() >= 0 and dual.total == table.trace() > 0


def test_dual_ascent_ends_with_a_tight_path_from_every_terminal(relax, control):
    relaxation = relax(control, 0)
    [dual] = relaxation.rounds(lambda: 0)
    assert not relaxation.graph.distances(dual.slack)[1][relaxation.graph.terminals].any()


def test_a_saved_start_keeps_the_bound(relax, control, monkeypatch):
    monkeypatch.setattr(graph_sizes, "MOST_FULL_LANES", 0)
    first = relax(control, 10)
    reached = max(dual.total for dual in first.rounds(lambda: 0))
    monkeypatch.setattr(graph_sizes, "STEPS_PER_ROUND", 2)
    dual = next(relax(control, 2, first.save()).rounds(lambda: 0))
    assert dual.total == pytest.approx(reached, rel=1e-3)


@pytest.mark.parametrize("is_one_late", [False, True])
def test_two_threads_take_the_same_steps(relax, control, two_threads, is_one_late, monkeypatch):
    monkeypatch.setattr(graph_sizes, "LANES_PER_THREAD", 1)
    if is_one_late:
        monkeypatch.setattr(two_threads, "in_parallel", lambda tasks: [task() for task in tasks])
    one, two = (
        [dual.slack.tolist() for dual in relax(c, 5).rounds(lambda: 0)]
        for c in (control, two_threads)
    )
    assert two == one


def test_a_thread_that_waits_for_a_lost_one_hears_the_stop(relax, control, monkeypatch):
    def with_a_chunk_taken(tasks):
        chunks = tasks[0].args[2]
        chunks.claims[0], stop = 1, control.stop
        waiting = Thread(target=tasks[0], daemon=True)
        waiting.start()
        waiting.join(0.05)
        assert waiting.is_alive()
        stop[0] = 1
        waiting.join(60)
        assert not waiting.is_alive()

    monkeypatch.setattr(control, "in_parallel", with_a_chunk_taken)
    with pytest.raises(OutOfTime):
        list(relax(control, 1).rounds(lambda: 0))
