import csv
import signal
from dataclasses import replace

import pytest

import msadh
from msadh.errors import RefusedError
from msadh.methods import auto
from msadh.methods.options import SolveOptions
from msadh.methods.result import Status
from msadh.model.instance import MAX_WEIGHT, Instance
from msadh.model.topology import Topology
from msadh.readers.files import read_matrix
from msadh.runtime.deadline import Deadline
from msadh_fuzz.checks import routes, truth


@pytest.fixture
def endless(draw):
    """Far beyond proof."""
    return draw(0, 80, 60)


def solve(instance, deadline=None, **options):
    return auto.solve(instance, SolveOptions(**options), deadline or Deadline(120))


@pytest.mark.parametrize("reason", ["interrupted", "time limit"])
def test_a_stopped_run_returns_the_best_that_it_reported(endless, reason):
    deadline, reports = Deadline(120), []

    def stop_after_some_progress(progress):
        if progress.cost is not None:
            reports.append(progress)
        if len({report.cost for report in reports}) > 1 or len(reports) > 20:
            signal.raise_signal(signal.SIGINT) if reason == "interrupted" else deadline.cancel()

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = solve(endless, deadline, progress=stop_after_some_progress)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert (result.status, result.stopped) == (Status.FEASIBLE, reason)
    truth.expect_valid(result.tree)
    costs = [*(report.cost for report in reports), result.cost]
    bounds = [*(report.lower_bound for report in reports), result.lower_bound]
    assert costs == sorted(costs, reverse=True) and bounds == sorted(bounds)
    assert all(report.phase for report in reports)


def test_a_run_with_no_time_still_has_a_tree_and_a_bound(endless):
    result = solve(endless, Deadline(0))
    truth.expect_valid(result.tree)
    assert result.stopped == "time limit" and result.lower_bound >= endless.num_characters


def test_a_fault_in_the_progress_callback_reaches_the_caller(endless):
    with pytest.raises(ZeroDivisionError):
        solve(endless, progress=lambda progress: 1 / 0)


def test_a_table_that_does_not_fit_gives_way_to_other_routes(draw):
    instance = draw(0, 15, 9)
    roomy, cramped = solve(instance), solve(instance, memory_limit=0.012)
    assert roomy.details["routes"] == ["recurrence"]
    assert "recurrence" not in cramped.details["routes"]
    assert (cramped.status, cramped.cost) == (Status.OPTIMAL, roomy.cost)


def test_a_gap_left_for_want_of_memory_says_so(draw):
    instance = draw(0, 9, 12)
    result = routes.run(instance, routes.ROUTES["graph"], 1000, memory_limit=1e-6)
    assert (result.status, result.stopped) == (Status.FEASIBLE, "memory limit")
    assert result.bound_units <= truth.optimum(instance) <= result.tree.units


@pytest.mark.parametrize("route", routes.EXACT_ROUTES)
@pytest.mark.parametrize(
    ("rows", "weights", "cost"),
    [
        ([], [], 0),
        ([], [1, 1], 0),
        (["", ""], [], 0),
        (["00", "??"], [1, 1], 0),
        (["1?1"], [1, 2, 4], 5),
        (["110", "011", "101"], [0, 0, 0], 0),
        (["110", "011", "101"], [MAX_WEIGHT, MAX_WEIGHT, 1e-6], 3_000_000.000002),
        (["?10", "?01", "1??"], [1, 1, 1], 3),
    ],
)
def test_degenerate_matrices(route, rows, weights, cost):
    instance = Instance.from_strings(rows, weights=weights)
    for reduce in (True, False):
        result = routes.run(instance, replace(routes.ROUTES[route], reduce=reduce), 1000)
        assert (result.status, result.cost) == (Status.OPTIMAL, cost)


def test_costs_that_would_overflow_are_refused():
    weights = [MAX_WEIGHT - 0.5] * 1000
    with pytest.raises(RefusedError, match="too large"):
        solve(Instance.from_bits(1000, [(1 << 1000) - 1] * 600, weights=weights))


def test_the_quick_reference_matrices_are_proved(shared):
    folder = shared / "data"
    with (folder / "reference.tsv").open() as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    quick = [row for row in rows if row["target"] == "prove" and int(row["seconds"]) <= 3]
    assert quick
    for row in quick:
        priors = folder / row["priors"] if row["priors"] else None
        result = msadh.solve(read_matrix(folder / row["matrix"], priors=priors))
        assert result.status is Status.OPTIMAL, row["matrix"]
        assert result.cost == pytest.approx(float(row["best"]), abs=1e-3), row["matrix"]


def test_a_start_whose_polytomy_resolves_to_the_optimum():
    instance = Instance.from_strings(["1100", "0110", "0011"])
    star = Topology.of(parents=(-1,), placement=(0, 0, 0))
    result = routes.run(instance, routes.ROUTES["all-but-recurrence"], 1000, start=star)
    assert (star.units(instance), result.status, result.cost) == (6, Status.OPTIMAL, 5)


def test_progress_shows_no_cost_until_it_is_a_trees_own(endless):
    deadline, costs = Deadline(120), []

    def stop_at_the_first_tree(progress):
        if progress.cost is not None:
            costs.append(progress.cost)
            deadline.cancel()

    result = solve(endless, deadline, progress=stop_at_the_first_tree)
    star = sum(row.bit_count() for row in endless.must)
    assert result.cost <= costs[0] < 0.7 * star
