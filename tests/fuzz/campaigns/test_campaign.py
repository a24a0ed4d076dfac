import os
import signal
import sys
from concurrent.futures import Future
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

import pytest

from msadh import MsadhError
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh_fuzz import extra
from msadh_fuzz.campaigns import junit, replay, review
from msadh_fuzz.campaigns.batch import Batch, run_batch, shrink
from msadh_fuzz.campaigns.campaign import run_campaign
from msadh_fuzz.campaigns.judge import Fault
from msadh_fuzz.campaigns.plans import RandomPlan
from msadh_fuzz.campaigns.review import review_failure
from msadh_fuzz.campaigns.sweep import Scope, Sweep, _is_first_order
from msadh_fuzz.campaigns.tally import Failure, Seen, Tally
from msadh_fuzz.campaigns.workers import cluster_workers, local_workers
from msadh_fuzz.sandbox import Crash

NAME = "reductions.conflict-graph"
CASE = Instance.from_strings(["110", "011"])


class Scripted:
    """Workers whose every answer the test gives."""

    def __init__(self, answer):
        self.answer = answer

    def count(self):
        return 1

    def submit(self, function, *args):
        future = Future()
        try:
            future.set_result(self.answer(function, *args))
        except Exception as error:
            future.set_exception(error)
        return future


def test_a_property_that_never_applied_fails_the_run(fuzz_json):
    arguments = ["--exhaustive", 1, "-k", "covers.vertex-cover", "--junit", "out.xml"]
    code, report = fuzz_json("run", *arguments, "--workers", 1)
    assert (code, report["never_applied"]) == (1, ["covers.vertex-cover"])
    assert ElementTree.parse("out.xml").find("testsuite").get("failures") == "1"


def test_the_sweep_of_dimension_two_is_clean(fuzz_json):
    code, report = fuzz_json("run", "--exhaustive", 2, "--workers", 1)
    assert (code, report["swept"], report["instances"]) == (0, 8, 8), report["failures"]
    assert not Path("fuzz-failures").exists()


def test_the_sweeps_have_every_instance():
    totals = [Sweep(Scope(m), None, spare_dear=True).facts()["total"] for m in (1, 2, 3, 4)]
    assert totals == [1, 8, 135, 32_902]
    # There are 40 sets of non-empty subsets of three things, up to renaming, and one is empty.
    cubes = (Instance.from_bits(3, bits.members(vertices << 1)) for vertices in range(1, 128))
    assert sum(map(_is_first_order, cubes)) == 39


def test_the_seed_alone_decides_the_instances_even_in_ci(monkeypatch):
    monkeypatch.setenv("CI", "true")

    def met(workers, seed):
        return workers.submit(run_batch, Batch(NAME, seed, 0, 600)).result()[0].met

    with local_workers(1) as workers:
        first = met(workers, 1)
        assert first != met(workers, 2)
        # Hypothesis would draw on the literals of a module that is loaded in between.
        workers.submit(exec, "import msadh.claims").result()
        assert first == met(workers, 1)


def test_each_run_takes_a_fresh_seed_even_in_ci(monkeypatch, fuzz_json):
    monkeypatch.setenv("CI", "true")
    monkeypatch.setattr("msadh_fuzz.campaigns.campaign._Campaign.step", lambda self: False)
    assert fuzz_json("run", "-k", NAME)[1]["seed"] != fuzz_json("run", "-k", NAME)[1]["seed"]


def test_ctrl_c_keeps_what_was_found(tmp_path):
    def answer(function, *args):
        if function is shrink:
            signal.raise_signal(signal.SIGINT)
        return [
            Tally(NAME, 1, {b"one": Seen()}, failure=Failure(CASE, Fault("wrong", "<\x1b[2J>")))
        ]

    report = run_campaign([NAME], RandomPlan(600, 1), Scripted(answer), tmp_path)
    [failure] = report.to_json()["failures"]
    assert (report.stopped, report.passed, failure["minimal"]) == ("interrupted", False, False)
    assert read_matrix(failure["file"]) == CASE
    assert "\x1b" not in str(report)
    assert ElementTree.fromstring(junit.to_xml(report.to_cases())).find(".//error") is not None


@pytest.mark.parametrize(("losses", "passed"), [(2, True), (1000, False)])
def test_work_that_is_lost_is_done_again_but_not_for_ever(losses, passed):
    attempts = []

    def answer(function, *args):
        attempts.append(args)
        if len(attempts) <= losses:
            raise Crash("killed")
        return [Tally(NAME, 1, {b"one": Seen()})]

    report = run_campaign([NAME], Sweep(Scope(1), None, spare_dear=True), Scripted(answer), None)
    assert report.passed is passed
    assert len(set(map(str, attempts))) == 1


def test_a_sweep_on_dask_is_whole_though_a_worker_is_lost():
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(host="127.0.0.1", **settings) as cluster,
        cluster_workers(cluster.scheduler_address) as workers,
    ):
        victim = cluster.workers[0].pid
        killed = []

        def kill_a_worker(share, report):
            if not killed:
                killed.append(share)
                os.kill(victim, signal.SIGKILL)

        plan = Sweep(Scope(3), None, spare_dear=True)
        report = run_campaign([NAME], plan, workers, None, kill_a_worker).to_json()
    assert killed[0] < 1
    assert report["passed"] and report["instances"] == report["checks"] == 135


def test_windows_is_refused_plainly(monkeypatch):
    monkeypatch.setattr(extra, "sys", mock.Mock(platform="win32"))
    with pytest.raises(MsadhError, match="WSL"):
        extra.require_hypothesis()


def test_a_missing_extra_is_named(monkeypatch, fuzz_json):
    monkeypatch.setitem(sys.modules, "hypothesis", None)
    for command in ("run", "gate", "mutants", "list"):
        code, report = fuzz_json(command)
        assert code == 2 and "`fuzz` extra" in report["error"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-k", "nonesuch"], "no property matches"),
        (["--exhaustive", 5], "--max-taxa 7 or less"),
        (["--seconds", "nan"], "above 0"),
        (["--junit", "nowhere/out.xml"], "no folder"),
        (["--out", sys.executable], "not a folder"),
    ],
)
def test_bad_usage_is_refused_before_any_work(fuzz_json, arguments, cause):
    code, report = fuzz_json("run", *arguments)
    assert code == 2 and cause in report["error"]


def test_a_failure_is_saved_with_its_thresholds_and_replayed_under_them(tmp_path, monkeypatch):
    lowered = {"oracles.FEW_WEIGHTS": 0}

    def answer(function, *args):
        if function in (shrink, review_failure):
            return Failure(CASE.select(taxa=[0]), Fault("wrong", "planted"), lowered, True)
        failure = Failure(CASE, Fault("wrong", "planted"), lowered | {"oracles.LOW_TAXA": 1})
        return [Tally(NAME, 1, {b"one": Seen()}, failure=failure)]

    report = run_campaign([NAME], RandomPlan(600, 1), Scripted(answer), tmp_path)
    [failure] = report.to_json()["failures"]
    assert failure["thresholds"] == lowered and "oracles.FEW_WEIGHTS = 0" in str(report)
    assert len(list(tmp_path.iterdir())) == 2 + len(failure["explanation"])
    judge = mock.Mock()
    monkeypatch.setattr(review, "own_judge", lambda: judge)
    replay.replay_file([NAME], Path(failure["file"]))
    judge.check.assert_called_once_with(NAME, CASE.select(taxa=[0]), lowered)
