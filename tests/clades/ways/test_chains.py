import signal
from contextlib import suppress
from operator import attrgetter
from random import Random

import numpy as np
import pytest

import msadh
from msadh.clades import tally
from msadh.clades.options import SupportOptions
from msadh.clades.ways import chains, weights
from msadh.clades.ways.agreement import AGREED_SPREAD, Agreement
from msadh.clades.workers import Samplers
from msadh.thresholds import clade_sizes
from msadh_fuzz import properties
from msadh_fuzz.checks.property import NotApplicable

pytestmark = pytest.mark.filterwarnings("ignore:the chains do not agree")
NAME = attrgetter("name")


@pytest.mark.parametrize("found", properties.select(["support.sample*", "sampling.*"]), ids=NAME)
def test_samples_agree_with_exact_values(found):
    judged = 0
    for seed in range(10):
        with suppress(NotApplicable):
            found.check(found.sources[0](Random(seed)))
            judged += 1
    assert judged >= 3


def test_sampled_ties_are_equally_likely(monkeypatch):
    rows = ["10", "10", "10", "1?", "01", "00", "00"]
    exact = msadh.support(rows, by="ties")
    monkeypatch.setattr(clade_sizes, "EXACT_TIES_TAXA", 0)
    sampled = msadh.support(rows, by="ties", sweeps=1000)
    for row in exact.table("clades"):
        assert sampled.of(row["taxa"]) == pytest.approx(row["support"], abs=0.04)


def test_chains_stop_once_they_agree_and_the_seed_alone_decides(colony):
    one, two = (msadh.support(colony, threads=threads) for threads in (1, 2))
    assert one.details["chains_agree"] and not one.warnings and not one.is_exact
    assert one.details["sweeps"] < 2 * clade_sizes.LEAST_MOVES / 59
    assert one.newick == two.newick != msadh.support(colony, seed=1, sweeps=100).newick


def test_chains_that_are_too_short_are_a_warning(colony):
    with pytest.warns(UserWarning, match="do not agree .*ASDSF 0.*--sweeps"):
        assert msadh.support(colony, sweeps=16).details["chains_agree"] is False


def test_one_clade_on_which_chains_are_stuck_apart_is_a_disagreement():
    first = np.array([[0, 1], *([200 + fork, fork + 2] for fork in range(198))], np.int32)
    other = first.copy()
    other[0, 1], other[1, 1] = 2, 1
    keys = tally.keys_of(msadh.read(["1"] * 200))
    agreement = Agreement.of([first[None], other[None]], keys)
    assert agreement.spread < AGREED_SPREAD and not agreement.is_reached
    assert Agreement.of([first[None], first[None]], keys) == (0, 0)


def test_a_dear_start_leaves_only_the_cheapest_trees_found():
    instance = msadh.read(["100", "010", "001"] * 2)
    caterpillar = np.array([[0, 1], [6, 2], [7, 3], [8, 4], [9, 5]], np.int32)
    model, keys = weights.cheapest_trees(instance), tally.keys_of(instance)
    with Samplers(SupportOptions()) as workers:
        sample = chains.sample(model, [caterpillar] * 2, keys, workers, 20, only_cheapest=True)
    assert sample.units == 3
    assert tally.CladeTally.of_trees(sample.trees, keys).support_of(keys[:3] + keys[3:]).min() == 1


@pytest.mark.parametrize("by", ["probability", "ties", "bootstrap"])
def test_ctrl_c_keeps_the_trees_seen_so_far(colony, by):
    def press(progress):
        if progress.phase.startswith(("4 chains, 36 ", "3 of")):
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.warns(UserWarning):
            result = msadh.support(colony, by=by, progress=press, threads=1)
    finally:
        assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert result.stopped == "interrupted" and result.details["num_samples"] >= 3
    assert len(result.table("clades")) > 10


@pytest.mark.parametrize("by", ["probability", "ties", "bootstrap"])
def test_with_no_time_no_clade_is_claimed(colony, by):
    with pytest.warns(UserWarning, match="no clade has any support"):
        result = msadh.support(colony, by=by, time_limit=0)
    assert result.stopped == "time limit" and result.table("clades") == []
    assert "time limit" in result.summary() and result.table("cells")[0]["firmness"] == 0


def test_chains_that_have_hardly_left_their_starts_give_no_support(colony, monkeypatch):
    def press(progress):
        if progress.phase.startswith("4 chains, 4 "):
            raise KeyboardInterrupt

    monkeypatch.setattr(clade_sizes, "SETTLING_SWEEPS", 5)
    with pytest.warns(UserWarning, match="no clade has any support"):
        result = msadh.support(colony, progress=press)
    assert result.details["num_samples"] == 0 and result.table("clades") == []


def test_two_chains_out_of_four_give_no_support(colony, monkeypatch):
    run, legs = chains.Leg.__call__, []

    def run_two(leg, deadline):
        legs.append(leg)
        if len(legs) > 2:
            deadline.cancel()
        return run(leg, deadline)

    monkeypatch.setattr(chains.Leg, "__call__", run_two)
    with pytest.warns(UserWarning, match="no clade has any support"):
        assert msadh.support(colony, threads=1).details["num_samples"] == 0


def test_a_cluster_gives_the_same_trees(colony):
    distributed = pytest.importorskip("distributed")
    runs = [{"sweeps": 12}, {"by": "bootstrap", "replicates": 3}]
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = [msadh.support(colony, scheduler=cluster.scheduler_address, **o) for o in runs]
    assert [r.newick for r in remote] == [msadh.support(colony, **o).newick for o in runs]
