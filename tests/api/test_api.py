import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import msadh
from msadh.api import calls
from msadh.runtime.deadline import Deadline

TRIANGLE = ["110", "011", "101"]


def test_every_public_name_exists_and_no_other():
    assert all(getattr(msadh, name).__name__ == name for name in msadh.__all__)
    assert not hasattr(msadh, "solve_instance")


def test_importing_the_package_loads_nothing_else():
    code = "import sys, msadh; print([m for m in sys.modules if m.startswith(('msadh.', 'num'))])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_all_kinds_of_matrix_agree(tmp_path):
    lists = [list(map(int, row)) for row in TRIANGLE]
    (tmp_path / "m.txt").write_text("\n".join(TRIANGLE))
    kinds = [TRIANGLE, lists, np.array(lists, bool), pd.DataFrame(lists), tmp_path / "m.txt"]
    assert {msadh.solve(matrix).cost for matrix in [*kinds, msadh.read(TRIANGLE)]} == {5}


def test_cassiopeia_priors():
    cells = pd.DataFrame({"r1": [3, 3, -1], "r2": [0, 5, 5]}, index=list("abc"))
    result = msadh.solve(cells, priors={0: {3: 0.5}, 1: {5: 0.25}})
    assert result.cost == pytest.approx(-math.log(0.5 * 0.25), abs=1e-6)


def test_all_kinds_of_tree_agree(tmp_path):
    result = msadh.solve(TRIANGLE)
    result.save(nexus=tmp_path / "t.nex.gz")
    trees = [result, result.tree, result.newick, tmp_path / "t.nex.gz", str(tmp_path / "t.nex.gz")]
    assert {msadh.score(TRIANGLE, tree) for tree in trees} == {5}


def test_a_result_is_matched_to_another_matrix_by_name():
    cells = pd.DataFrame({"x": [1, 1, 0], "y": [0, 0, 1]}, index=list("abc"))
    assert msadh.score(cells.iloc[::-1], msadh.solve(cells)) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: msadh.score(TRIANGLE, "absent.nwk"), "absent.nwk: cannot read"),
        (lambda: msadh.score(TRIANGLE, 3), "not int"),
        (lambda: msadh.read(TRIANGLE, format="nexus"), "format is for files"),
        (lambda: msadh.solve(TRIANGLE, time_limit="1"), "number of seconds"),
        (lambda: msadh.solve(TRIANGLE, time_limit=-1), "number of seconds"),
        (lambda: msadh.solve(TRIANGLE, certificate="absent/proof.json"), "no folder"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(msadh.InputError, match=message):
        call()


def test_a_certificate_that_cannot_be_written_does_not_lose_the_result(tmp_path):
    with pytest.warns(UserWarning, match="no certificate"):
        result = msadh.solve(TRIANGLE, method="search-fpt", q=0, certificate=tmp_path / "p.json")
    assert result.status == "no"


def test_unit_weights_kept_in_millionths_violate_nothing():
    weighted = msadh.read(["1101", "0110", "1011"], weights=[1, 1, 1, 0.5])
    verification = msadh.verify(weighted.select(characters=[0, 1, 2]))
    assert verification.optimum == 5
    assert "0 violated" in verification.summary()


def test_split_gives_each_part_of_a_frame():
    cells = pd.DataFrame({"r1": [1, 2, 2], "clone": list("xyy")}, index=list("abc"))
    parts = {clone: part.taxa for clone, part in msadh.split(cells, "clone")}
    assert parts == {"x": ("a",), "y": ("b", "c")}


def test_the_search_leaves_time_for_writing_but_keeps_most():
    instance = msadh.read(TRIANGLE)
    with calls.called_by(calls.Caller(writes=["plot"])):
        assert 90 < calls.until_writing(Deadline(100), instance).remaining < 98.5
        assert 2.5 < calls.until_writing(Deadline(4), instance).remaining <= 3
    assert calls.until_writing(Deadline(100), instance).remaining > 98.5
