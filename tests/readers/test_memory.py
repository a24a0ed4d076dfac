import numpy as np
import pandas as pd
import pytest

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix as to_instance

BITS = ["011", "1?0"]


@pytest.mark.parametrize(
    "data",
    [
        BITS,
        set(BITS),
        (row for row in BITS),
        np.array(BITS),
        [[0, 1, 1], [1, None, 0]],
        [(False, True, True), [True, -1, False]],
        [["0", "1", "1"], ["1", "?", "0"]],
        [np.array([0, 1, 1]), [1, [0, 1], 0]],
        np.array([[0, 1, 1], [1, -1, 0]], dtype=np.int8),
        np.array([[0, 1, 1], [1, np.nan, 0]], dtype=np.float32),
        np.ma.masked_equal([[0, 1, 1], [1, 9, 0]], 9),
        {"t1": "011", "t2": "1?0"},
        pd.DataFrame({"cell": ["t1", "t2"], "c1": [0, 1], "c2": [1, -1], "c3": [1, 0]}),
        pd.DataFrame([[0, 1, 1], [1, None, 0]], ["t1", "t2"], ["c1", "c2", "c3"], dtype="Int64"),
    ],
)
def test_kinds_of_data(data):
    assert to_instance(data) == Instance.from_strings(BITS)


def test_booleans_and_transposing():
    assert to_instance(np.eye(2, 3, dtype=bool), transpose=True).to_strings() == ["10", "01", "00"]


def test_a_frame_with_cassiopeia_priors_and_metadata():
    columns = {"r1": [5, 12], "organ": ["gut", "lung"], "r2": [0, 0], "r3": [1, -1]}
    frame = pd.DataFrame({**columns, "doublet": [True, False]}, index=["a", "b"])
    instance = to_instance(frame, priors={0: {5: 0.5, 12: 0.25}, 2: {np.int64(1): np.float32(1)}})
    assert instance.taxa == ("a", "b")
    assert instance.to_strings() == ["101", "01?"]
    assert instance.weights == (693147, 1386294, 0)
    assert "'organ', 'doublet'" in instance.notes[1]


def test_priors_as_a_frame():
    priors = pd.DataFrame({"character": ["c1"], "state": [4], "probability": [0.5]})
    for frame in (priors, priors.set_index(["character", "state"])):
        assert to_instance([[4], [0]], priors=frame).weights == (693147,)


def test_weights_as_arrays():
    assert to_instance(BITS, weights=np.array([3, 2, 1])).weights == (3, 2, 1)
    assert to_instance(BITS, weights=pd.Series({"c3": 1, "c1": 3, "c2": 2})).weights == (3, 2, 1)


def test_an_instance_takes_options():
    instance = to_instance(Instance.from_strings(BITS), weights=[1, 2, 3], missing="zero")
    assert instance == Instance.from_strings(["011", "100"], weights=[1, 2, 3])


def test_empty_data():
    assert to_instance([]) == Instance.from_strings([])
    assert to_instance(np.zeros((0, 3))).num_characters == 3
    assert to_instance(np.zeros((2, 0))).taxa == ("t1", "t2")


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (["01", "1"], "ragged"),
        ([[0, 1], [1]], "row 2: ragged"),
        (["01", "x1"], "row 2 is 'x'"),
        ([[0, 1], [0.5, 1]], "'0.5' is not a state"),
        (np.array([0, 1]), "a row must be"),
        (np.zeros((2, 2, 2)), "3 dimensions"),
        (None, "NoneType"),
        (pd.DataFrame([[0], [1]], index=["a", "a"]), "duplicate name"),
    ],
)
def test_errors(data, expected):
    with pytest.raises(InputError, match=expected):
        to_instance(data)
