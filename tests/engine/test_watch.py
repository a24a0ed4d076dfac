from types import SimpleNamespace

import pytest

from msadh.engine.watch import Watch
from msadh.runtime import compiler

MILLION_CELLS = SimpleNamespace(
    num_taxa=10**6, num_characters=1500, present=0, units_of=int, to_cost=int
)


def watching(control, has_tree, seconds_to_tree=0.0, progress=None):
    block = SimpleNamespace(has_tree=has_tree, seconds_to_tree=seconds_to_tree)
    parts = SimpleNamespace(has_tree=has_tree, blocks=[block], num_rows=10**6, cost=9, bound=5)
    clock = SimpleNamespace(elapsed=0.0, remaining=0.0)
    return Watch(MILLION_CELLS, control, lambda: parts, clock, progress), clock


def stopping_time(watch, clock, limit):
    for clock.elapsed in range(10 * limit):
        clock.remaining = max(0, limit - clock.elapsed)
        if watch.is_out_of_time():
            return clock.elapsed
    return None


def test_the_search_leaves_time_to_finish_and_more_for_a_trie(control):
    with_tree = stopping_time(*watching(control, True), limit=600)
    without = stopping_time(*watching(control, False, seconds_to_tree=1000), limit=600)
    assert 500 < without < with_tree < 590


@pytest.mark.parametrize(("phase", "waits"), [("first tree", True), (compiler.PHASE, False)])
def test_a_first_tree_that_is_near_is_awaited_but_not_for_ever(control, phase, waits):
    control.phase = phase
    stopped = stopping_time(*watching(control, False, seconds_to_tree=10), limit=20)
    assert 10 < stopped < 60 if waits else stopped == 0


@pytest.mark.parametrize(("has_tree", "cost"), [(True, 9), (False, None)])
def test_progress_names_the_phase_that_had_most_of_the_time(control, has_tree, cost):
    reports = []
    watch, _ = watching(control, has_tree, progress=reports.append)
    for control.phase in ["reducing"] * 50 + [
        "cost splitting",
        "cost splitting",
        "tree search",
    ] * 9:
        watch.sample()
    assert reports[49].phase == "reducing"
    assert reports[-1][:3] == ("cost splitting", cost, 5)


def test_a_slow_machine_is_left_more_time_to_finish(control):
    def reserve(packing_seconds):
        watch, _ = watching(control, True)
        watch.note_packing(packing_seconds)
        return watch.seconds_to_finish

    assert reserve(0.1) == reserve(1) < reserve(3) < reserve(100) == 4 * reserve(1)
