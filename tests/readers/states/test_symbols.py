import numpy as np
import pytest

import msadh


@pytest.mark.parametrize(
    ("zero", "edit", "gap"),
    [
        *(("NONE", "5D+1", "UNKNOWN"), ("[]", "2_5del", "NA"), ("*", "7", "-"), ("WT", "mut", "?")),
        *(("0/0", "0/1", "./."), ("absent", "present", ""), ("AC[None]GT", "AC[1:2D]GT", "-1")),
    ],
)
def test_spellings_with_one_meaning_need_no_option(rows, zero, edit, gap):
    text = f"cell,x,y\na,{edit},{zero}\nb,{zero},{edit}\nc,{gap},{edit}\n"
    assert rows(text) == {"a": "10", "b": "01", "c": "?1"}


@pytest.mark.parametrize("symbol", ["*", "None", "X", "-9"])
def test_a_symbol_beside_zeros_must_be_explained(rows, refusal, symbol):
    text = f"cell,x,y\na,1,0\nb,{symbol},1\n"
    assert "--states lineage" not in refusal(text)
    assert rows(text, unknown=symbol)["b"] == "?1"
    assert rows(text, unedited=symbol) == {"a": "10", "b": "01"}


def test_alleles_in_the_first_column_are_not_names(rows):
    assert rows("CA,TA,cell\n2_5del,[],a\n[],7_9del,b\n") == {"a": "10", "b": "01"}
    assert rows("CA,TA\n2_5del,[]\n[],7_9del\n") == {"t1": "10", "t2": "01"}
    assert rows("clade,x,y\n2_5del,1,0\n7_9del,0,1\n") == {"2_5del": "10", "7_9del": "01"}


@pytest.mark.parametrize(
    "text", ["N 1N.1\nb .11N\n", ">N\n1N\n.1\n>b\n.11N\n", "2 4\nN 1N .1\nb .1 1N\n"]
)
def test_letters_among_the_digits_of_a_string(rows, text):
    assert rows(text, unknown="N", unedited=".") == {"N": "1?01", "b": "011?"}
    assert msadh.read(["1N.1"], unknown="N", unedited=".").to_strings() == ["1?01"]


def test_zero_is_an_edit_once_another_number_is_unedited(edits):
    text = "cell,x\na,1.0\nb,0\nc,2\n"
    assert edits(text, unedited=1) == {"a": [], "b": ["x:0"], "c": ["x:2"]}
    assert edits(text, unedited=[0, 1]) == {"a": [], "b": [], "c": ["x:2"]}


def test_outputs_use_the_unedited_state_of_the_file():
    result = msadh.solve([[1, 0], [-1, 0], [1, 2]], unedited=1)
    assert result.table("ancestors")[0] == {"node": "root", "c2": "1"}


def test_numpy_scalars_and_arrays_are_taken():
    data = np.array([[1, 9, 2], [4, 1, 2], [1, 5, 8]])
    numpy = msadh.read(
        data,
        unedited=np.int64(1),
        unknown=np.array([9.0, 8.0]),
        transpose=np.False_,
        priors={np.int8(1): {np.int64(4): np.float32(0.1)}},
        count_sites_from=np.uint8(1),
        default_prior=np.float64(0.25),
    )
    options = {"priors": {0: {4: 0.1}, 1: {5: 0.25}, 2: {2: 0.25}}, "unknown": [9, 8]}
    assert numpy == msadh.read(data.tolist(), unedited=1, **options)


def test_slips_in_the_options_are_pointed_out(read, refusal):
    assert "found nowhere: 'x'" in read("cell,r1\na,1\nb,0\n", unknown="x").notes[1]
    assert "both unedited and unknown" in refusal("a,1\n", unedited=2, unknown="2")


def test_a_matrix_with_nothing_unedited_gets_a_warning():
    with pytest.warns(UserWarning, match="no entry is unedited"):
        msadh.read([[1, 1, 2, 1, 3, 1]] * 6)


def test_ordered_states_have_a_character_for_each_step(edits, refusal):
    text = "cell,x\na,3\nb,1|2\nc,?\nd,0\n"
    assert edits(text, states="ordered") == {
        "a": ["x:1", "x:2", "x:3"],
        "b": ["x:1", "x:2?"],
        "c": ["x:1?", "x:2?", "x:3?"],
        "d": [],
    }
    assert edits(text, states="ordered", unedited=2)["d"] == ["x:1", "x:0"]
    assert "up to 1,000" in refusal("cell,x\na,1000000\nb,0\n", states="ordered")


def test_an_ancestor_is_in_the_last_ordered_state_that_it_reached():
    result = msadh.solve([[3, 0], [2, 1], [2, -1]], states="ordered")
    assert result.cost == 4
    assert result.table("ancestors")[1] == {"node": "node1", "c1": "2", "c2": "0"}
