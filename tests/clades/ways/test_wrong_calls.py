from random import Random

import numpy as np
import pytest

import msadh
from msadh.clades.ways.sites import SiteMatrix
from msadh.generators.lineage import lineage
from msadh.model.instance import Character, Instance
from msadh.model.legend import Legend

pytestmark = pytest.mark.filterwarnings("ignore:the chains do not agree")


def simulate(error_rate):
    return lineage(Random(3), 150, 36, 8, 0.7, 0.1, error_rate).instance


def test_the_rate_is_found_and_most_corrections_are_right():
    right, called = simulate(0), simulate(0.03)
    result = msadh.support(called, sweeps=12, chains=2)
    model = result.details["model"]
    assert model["error_rate"] == pytest.approx(0.03, abs=0.01)
    assert model["lost_share"] == pytest.approx(0.5, abs=0.2)
    true = {
        (right.taxa[taxon], character.site): character.state
        for taxon, must in enumerate(right.must)
        for j, character in enumerate(right.characters)
        if must >> j & 1
    }
    corrected = [row for row in result.table("calls") if row["corrected"]]
    are_right = [row["alternative"] == true.get((row["taxon"], row["site"])) for row in corrected]
    assert len(corrected) == result.details["num_corrected"] > 40 and np.mean(are_right) > 0.85


def test_right_calls_are_left_alone():
    result = msadh.support(simulate(0), sweeps=4, chains=2)
    assert result.details["model"]["error_rate"] == 0 and result.table("calls") == []


def test_one_lost_edit_splits_a_clade_only_if_no_call_may_be_wrong():
    rows = ["111100"] * 3 + ["111010"] * 3 + ["011100"] + ["000001"] * 3
    clade = ["t1", "t2", "t3", "t7"]
    instance = msadh.read([row[:3] + row[3] * 2 + row[4:] for row in rows])
    strict = msadh.support(instance, error_rate=0)
    forgiving = msadh.support(instance, error_rate=0.05, sweeps=100)
    assert strict.is_exact and not forgiving.is_exact
    (call,) = [row for row in forgiving.table("calls") if row["corrected"]]
    assert (call["taxon"], call["site"], call["call"], call["alternative"]) == (
        "t7",
        "c1",
        "0",
        "1",
    )
    assert forgiving.of(clade) > strict.of(clade)


def test_a_call_is_named_in_the_files_own_states():
    plain = Instance.from_strings(["111"] * 9 + ["011"])
    characters = tuple(Character(site, "A") for site in "xyz")
    legend = Legend(unedited={"x": "G"})
    instance = Instance(plain.taxa, characters, plain.must, plain.allowed, (9,) * 3, legend=legend)
    call = msadh.support(instance, error_rate=0.3, sweeps=30).table("calls")[0]
    assert (call["taxon"], call["site"], call["call"], call["alternative"]) == (
        "t10",
        "x",
        "G",
        "A",
    )


def test_an_edit_that_no_taxon_has_still_fits_a_state():
    characters = tuple(Character("s", state) for state in "abc")
    instance = Instance(("x", "y"), characters, (1, 0), (1, 0), (1, 1, 1))
    assert SiteMatrix.of(instance).states().shape == (2, 1, 4)


@pytest.mark.parametrize("rate", [-0.1, 0.5, float("nan"), "low", True])
def test_a_rate_that_makes_no_sense_is_refused(rate):
    with pytest.raises(msadh.InputError, match=r"error.rate"):
        msadh.support(["10", "01"], error_rate=rate)
