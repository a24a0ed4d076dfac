import math
import pickle

import pytest

MATRIX = "cell,r1,r2,r3\na,5,0,1\nb,12,0,1\n"
PRIORS = "r1,5,0.5\nr1,12,0.25\nr3,1,1\n"
HEADER = "character,state,probability\n"
WEIGHTS = (693147, 1386294, 0)
BY_INDEX = PRIORS.replace("r1", "0").replace("r3", "2")


@pytest.mark.parametrize(
    "priors",
    [
        HEADER + PRIORS,
        "character,state,freq\n" + PRIORS,
        "Stelle,Zustand,Anteil\n" + PRIORS,
        PRIORS,
        BY_INDEX,
        HEADER + BY_INDEX,
        (HEADER + PRIORS).upper(),
        (HEADER + PRIORS).replace(",", "\t").encode("utf-16"),
        PRIORS.replace(",", " "),
        PRIORS.replace(",", " ").replace(".", ","),
        (HEADER + PRIORS).replace(",", ";").replace(".", ","),
        BY_INDEX.replace(",", ";").replace(".", ","),
        'r1,5,"0,5"\nr1,12,"0,25"\nr3,1,"1,0"\n',
        "0.0,5.0,5e-1\n0.0,12.0,.25\n2.0,1.0,1.0\n",
        "Priors, mouse 3\n\n" + HEADER + PRIORS + ",,\n",
        "probability,state,character\n0.5,5,r1\n0.25,12,r1\n1,1,r3\n",
        ",character,state,count,freq\n0,r1,5,8,0.5\n1,r1,12,4,0.25\n2,r3,1,16,1\n",
        PRIORS + "r1,5,0.5\nr1,99,0.1\nr2,0,0.9\nr7,1,0.2\n",
        '{"0": {"5": 0.5, "12": 0.25}, "2": {"1": 1}}',
        "{0: {5: 0.5, 12: 2.5e-1}, 1: {}, 2: {'1': 1.0}}",
        {0: {5: 0.5, 12: 0.25}, 2: {1: 1}},
        {"r1": {"5": 0.5, "12": 0.25}, "r3": {1.0: 1}},
    ],
)
def test_layouts(read, priors):
    assert read(MATRIX, priors=priors).weights == WEIGHTS


def test_a_binary_column_has_state_1_and_needs_no_prior_without_an_edit(read):
    instance = read("cell,x,y\na,1,0\nb,0,?\n", priors="x,1,0.1\n")
    assert instance.to_cost(instance.weights[0]) == round(math.log(10), 6)


@pytest.mark.parametrize(
    ("priors", "expected"),
    [
        ("0,1,0.5\n1,1,0.25\n2,1,1\n", WEIGHTS),
        ("1,1,0.5\n2,1,0.25\n3,1,1\n", WEIGHTS),
    ],
)
def test_numeric_names_are_told_from_indices(read, priors, expected):
    assert read("cell,1,2,3\na,1,1,1\n", priors=priors).weights == expected


def test_keys_that_fit_as_names_and_as_indices_are_refused(refusal):
    message = refusal("cell,1,0\na,1,1\n", priors="0,1,0.5\n1,1,0.25\n")
    assert "by name or by 0-based index" in message


def test_indices_and_columns_left_out(read, refusal):
    with_metadata = "cell,organ,r1,r2,r3\na,gut,5,0,1\nb,gut,12,0,1\n"
    assert read(with_metadata, priors=BY_INDEX).weights == WEIGHTS
    assert read(MATRIX, priors=BY_INDEX, ignore_columns=["r1"]).weights[-1] == 0
    square, priors = "cell,x,y\na,1,1\n", "0,1,0.5\n1,1,0.25\n"
    assert read(square, priors=priors, ignore_columns=["x"]).weights == (1386294,)
    assert "different results" in refusal(
        "cell,x,y,z\na,1,1,0\n", priors=priors, ignore_columns=["x"]
    )


@pytest.mark.parametrize(
    ("priors", "expected"),
    [
        ("r1,5,0.5\nr3,1,1\n", "priors: site 'r1', state '12': no prior for this edit"),
        *(
            (HEADER + PRIORS.replace("0.25", p), "priors: line 3: the probability")
            for p in ("0", "1.01", "-0.2", "nan", "inf", "25%", "1e999")
        ),
        (PRIORS.replace("0.5", "NA"), "line 1: the probability 'NA'"),
        (PRIORS + "r1,5,0.4\n", "line 4: a duplicate prior"),
        (HEADER + PRIORS.replace(".", ","), "line 2: ragged"),
        (HEADER + PRIORS.replace(",0.25", ","), "line 3: ragged"),
        ("character,state,weight\n" + PRIORS, "do not give a probability"),
        ("1,5,0.5\n1,12,0.25\n3,1,1\n", "counts from 0"),
        (PRIORS.replace("r", "s"), "none of the sites"),
        (HEADER, "no prior"),
        ("{0: [0.5]}", "dictionary"),
        ("{0: {5: 0.5, 5: 0.4}}", "duplicate"),
        ([0.5, 0.25], "dictionary"),
        (pickle.dumps({0: {5: 0.5}}), "pickle"),
        (pickle.dumps({0: {5: 0.5}}, protocol=0), "pickle"),
    ],
)
def test_errors(refusal, priors, expected):
    assert expected in refusal(MATRIX, priors=priors)


def test_priors_and_weights_exclude_each_other(refusal):
    assert "only one" in refusal(MATRIX, priors=PRIORS, weights="1 1 1")
