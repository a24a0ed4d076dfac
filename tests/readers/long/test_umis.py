import math

import pandas
import pytest

from msadh.readers.files import read_matrix, split_matrix

RAW = """cellBC,intBC,r1,r2,UMI,lineageGrp
a,X,1D,None,9,1
a,X,2D,None,2,1
a,Y,1D,3I,5,1
b,X,2D,None,4,1
b,Y,None,None,1,1
c,X,1D,None,1,1
d,X,1D,1D,6,2
e,X,None,4D,3,2
e,X,None,5D,3,2
"""


def test_a_least_count_drops_rows_and_says_which_cells_went(read):
    instance = read(RAW, min_umi=3)
    assert instance.taxa == tuple("abde")
    assert "--min-umi 3 dropped 3 of 9 rows, and with them 1 cell: 'c'" in instance.notes


def test_the_top_count_settles_a_conflict_and_a_tie_does_not(edits):
    assert "X_r1:1D?" in edits(RAW)["a"]
    found = edits(RAW, top_umi=True)
    assert found["a"] == ["X_r1:1D", "Y_r1:1D", "Y_r2:3I"]
    assert "X_r2:1D?" in found["e"]


def test_sparse_sites_go_before_sparse_cells(read):
    assert read(RAW, top_umi=True, max_cell_missing=0.25).taxa == ("a", "b")
    instance = read(RAW, top_umi=True, max_site_missing=0.5, max_cell_missing=0.25)
    assert (instance.taxa, instance.legend.sites) == (tuple("abcd"), ("X_r1", "X_r2"))
    assert "--max-site-missing 0.5 dropped 2 of 4 sites: 'Y_r1', 'Y_r2'" in instance.notes
    assert "--max-cell-missing 0.25 dropped 1 of 5 cells: 'e'" in instance.notes


def test_priors_by_index_count_the_sites_that_a_filter_drops(read):
    text, priors = "cell,x1,x2\na,-1,4\nb,-1,5\nc,4,5\n", {0: {4: 0.5}, 1: {4: 0.1, 5: 0.2}}
    found = read(text, priors=priors, max_site_missing=0.5).legend.priors
    assert found == {("x2", "4"): 0.1, ("x2", "5"): 0.2}


def test_an_allele_counts_once_for_each_barcode_and_clone(read):
    instance = read(RAW, estimate_priors=True, top_umi=True)
    by_allele = {state: p for (_, state), p in instance.legend.priors.items()}
    assert by_allele == {"1D": 1, "2D": 1 / 3, "3I": 1 / 3}
    assert instance.to_cost(max(instance.weights)) == round(math.log(3), 6)


def test_a_part_has_the_priors_of_the_whole_table(read, tmp_path):
    options = {"estimate_priors": True, "min_umi": 2}
    only = read(RAW, only={"lineageGrp": 1}, **options)
    assert only.legend.priors["X_r1", "2D"] == 1 / 3
    frame = pandas.read_csv(tmp_path / "matrix", keep_default_na=False)
    assert split_matrix(frame, "lineageGrp", **options)["1"]() == only
    assert read_matrix(tmp_path / "matrix", **only.legend.plan.options) == only


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (RAW, {"min_umi": 10}, "leaves no row: the highest count is 9"),
        (RAW.replace("UMI", "n"), {"top_umi": True}, "--umi-column"),
        (RAW.replace(",9,", ",NA,"), {"min_umi": 1}, "line 2, column 'UMI': 'NA' is not a count"),
        (RAW, {"max_cell_missing": 30}, "outside [0, 1]"),
        (RAW, {"estimate_priors": True, "weights": [1]}, "give only one"),
        (RAW, {"min_depth": 1}, "--min-depth is only for VCF"),
        ("cellBC,intBC,r1\na,X,1D\nb,X,None\n", {"estimate_priors": True}, "fewer than two"),
        ("cell,r1,r2\na,1,0\nb,0,1\n", {"min_umi": 1}, "--min-umi is only for long tables"),
        ("cell,r1,r2\na,1,?\nb,?,1\n", {"max_site_missing": 0}, "leaves no site"),
    ],
)
def test_an_option_is_obeyed_or_refused(refusal, text, options, message):
    assert message in refusal(text, **options)
