import shutil
import sys
from dataclasses import replace

import pytest

from benchmarks.peers import judging, report
from benchmarks.peers.inputs import Input
from benchmarks.peers.results import Outcome, Results, Row, Run
from benchmarks.peers.solvers import SOLVERS, Setup, to_sites
from benchmarks.peers.workers.cover_graph import cover_arcs
from benchmarks.process import measure
from msadh.errors import InputError
from msadh.model.instance import Character, Instance

PROVED = Run(Outcome.OPTIMAL, 10, 10, 0.25)
needs_tools = pytest.mark.skipif(
    not all(map(shutil.which, ("time", "timeout", "prlimit"))), reason="needs Linux tools"
)


@pytest.mark.parametrize(
    ("seconds", "is_lost"), [(0.1, True), (4, True), (6, False), (None, False)]
)
def test_a_peer_meets_the_tree_that_we_had_after_the_same_time(seconds, is_lost):
    ours = Run(Outcome.TIMED_OUT, 10, 8, 11, history=[[1, 13], [5, 11]])
    row = Row(30, 5, {"msadh": ours, "mix": Run(Outcome.HEURISTIC, 11, None, seconds)})
    assert [duel.is_lost for duel in judging.duels(row)] == [is_lost]


@pytest.mark.parametrize(
    ("outcome", "seconds", "verdicts"),
    [
        (Outcome.OPTIMAL, 9, []),
        (Outcome.OPTIMAL, 20, [False]),
        (Outcome.OPTIMAL, 30, [True]),
        (Outcome.TIMED_OUT, 9, []),
        (Outcome.TIMED_OUT, 20, [None]),
        (Outcome.TIMED_OUT, 30, [True]),
        (Outcome.FAILED, None, [True]),
        (Outcome.CANNOT_TAKE, None, []),
    ],
)
def test_a_time_out_gives_only_a_lower_bound_on_the_ratio(outcome, seconds, verdicts):
    row = Row(20, 5, {"msadh": PROVED, "penny": Run(outcome, solving_seconds=seconds)})
    assert [race.is_met for race in judging.races(row)] == verdicts


def test_a_race_is_missed_without_our_proof():
    row = Row(20, 5, {"msadh": Run(Outcome.TIMED_OUT, 9, 8, 11), "penny": Run(Outcome.FAILED)})
    assert [race.is_met for race in judging.races(row)] == [False]


def test_the_summary_shows_losses_and_why_a_peer_has_no_tree():
    runs = {
        "msadh": PROVED,
        "mix": Run(Outcome.HEURISTIC, 10, None, 0.01),
        "penny": Run(Outcome.TIMED_OUT, solving_seconds=11),
        "steinerpy": Run(Outcome.CANNOT_TAKE),
    }
    text = report.summary(Results("a machine", {"x": Row(12, 5, runs)}))
    assert "| **10** (0.25 s) | timed out | 10 (0.010 s) | n/a |" in text
    assert "| ≥ 44 | undecided |" in text
    assert "| x | mix | solving time |" in text


def test_results_resume_and_only_a_longer_limit_repeats_a_time_out(tmp_path):
    path = tmp_path / "results.json"
    runs = {"msadh": PROVED, "penny": Run(Outcome.TIMED_OUT, limit=10)}
    Results("a machine", {"x": Row(12, 5, runs)}).save(path)
    row = Results.load(path).rows["x"]
    assert row.runs == runs
    assert [row.lacks(solver, 10) for solver in ("msadh", "penny", "mix")] == [False, False, True]
    assert row.lacks("penny", 20)
    path.write_text("[]")
    with pytest.raises(InputError, match="cannot resume"):
        Results.load(path)


def test_the_cover_graph_has_no_shortcut():
    arcs = {(0, 0b001), (0b001, 0b011), (0b001, 0b101), (0b011, 0b111), (0b101, 0b111)}
    assert set(cover_arcs([0b011, 0b101, 0b111])) == arcs


def test_characters_go_back_to_their_sites():
    characters = Character("a", "5"), Character("a", "7"), Character("b", "1")
    instance = replace(Instance.from_strings(["010", "??1", "10?"]), characters=characters)
    assert to_sites(instance)["states"] == [[2, 0], [-1, 1], [1, -1]]


@needs_tools
def test_a_time_out_is_told_from_a_failure():
    assert measure(["sleep", 60], 0.05).timed_out
    greedy = measure([sys.executable, "-c", "bytearray(10**9)"], 60, gigabytes=0.2)
    assert (greedy.timed_out, greedy.complaint) == (False, "exit 1: MemoryError")


@needs_tools
@pytest.mark.skipif(not shutil.which("phylip"), reason="needs PHYLIP")
def test_penny_is_scored_with_the_edge_from_the_root(tmp_path):
    path = tmp_path / "matrix.txt"
    path.write_text("1110\n1101\n1011\n1011\n")
    run = SOLVERS["penny"](Input("x", path), 60, Setup(4, {}))
    assert (run.outcome, run.cost) == (Outcome.OPTIMAL, 6)
