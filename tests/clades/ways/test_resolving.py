from random import Random

import pytest

import msadh
from msadh.clades.ways import resolving
from msadh.methods.options import SolveOptions
from msadh.runtime.deadline import Deadline
from msadh.thresholds import clade_sizes
from msadh_fuzz import properties


def test_a_replicate_has_whole_sites():
    found = properties.named("support.resampling")
    for seed in range(10):
        found.check(found.sources[0](Random(seed)))


def test_a_clade_on_one_site_is_as_frequent_as_that_site():
    result = msadh.support(["10", "10", "01"], by="bootstrap", replicates=300)
    # A quarter of the replicates lack the site, and then the three trees tie.
    assert result.of(["t1", "t2"]) == pytest.approx(3 / 4 + 1 / 12, abs=0.06)
    assert result.details["num_proved"] == result.details["num_samples"] == 300


def test_the_solvers_choice_among_ties_is_no_support():
    result = msadh.support(["110", "110", "001", "001", "???"], by="bootstrap")
    assert max(result.of(["t5", other]) for other in ("t1", "t2", "t3", "t4")) < 0.3


@pytest.mark.filterwarnings("ignore:the chains do not agree")
def test_a_sample_of_ties_says_so_and_calls_nothing_proved(colony):
    result = msadh.support(colony, by="ties", sweeps=40, max_trees=5)
    assert "sample" in result.summary() and "prove" not in result.summary()
    assert not result.is_exact and result.num_optimal_trees is None
    assert [msadh.score(colony, tree) for tree in result.trees] == [msadh.solve(colony).cost] * 5


def test_a_replicate_stops_while_it_is_being_drawn(colony, monkeypatch):
    class Expiring(Deadline):
        looks = 0

        def check(self):
            self.looks += 1
            if self.looks == 3:
                self.cancel()
            super().check()

    monkeypatch.setattr(clade_sizes, "ENTRIES_AT_ONCE", 1)
    monkeypatch.setattr(resolving, "solve_instance", pytest.fail)
    assert resolving.Replicate(colony, SolveOptions(), (0,))(deadline := Expiring()) is None
    assert deadline.looks == 3
