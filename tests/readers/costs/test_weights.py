import pytest

BINARY = "cell,x,y,z\na,1,0,1\nb,0,1,1\n"
LINEAGE = "cell,r1,r2\na,5,7\nb,12,0\n"


def costs(instance):
    return [instance.to_cost(units) for units in instance.weights]


@pytest.mark.parametrize(
    "weights",
    [
        "2\n0.5\n0\n",
        "2 0.5 0",
        "2,0.5,0",
        "2 0.5\n0\n",
        "2;0,5;0",
        "2\n0,5\n0\n",
        "2,0 0,5 0,0",
        "weight\n2\n0.5\n0\n",
        "# by hand\n2\n\n0.5\n0\n",
        "z,0\nx,2\ny,0.5\n",
        "character,weight\nZ,0\nX,2\nY,.5\n",
        "Weights\n\nweight;site\n0;z\n2;x\n0,5;y\n",
        "z\t0\nx\t2\ny\t0,5\n",
        "z 0\nx 2\ny 0,5\n",
        "site,weight\n2,0\n0,2\n1,0.5\n",
        "2 0\n0 2\n1 0.5\n",
        "z,x,y\n0,2,0.5\n",
        [2, 0.5, 0],
        {"z": 0, "x": 2, "y": 0.5},
    ],
)
def test_layouts(read, weights):
    assert costs(read(BINARY, weights=weights)) == [2, 0.5, 0]


def test_phylip_symbols(read):
    assert costs(read(BINARY, weights="10Z\n")) == [1, 0, 35]


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        ("2\n3\n", [2, 2, 3]),
        ("2\n4\n3\n", [2, 4, 3]),
        ("r2,3\nr1,2\n", [2, 2, 3]),
        ("r1:5,2\nr1:12,4\nr2:7,3\n", [2, 4, 3]),
        ("site,state,weight\nr1,5,2\nr1,12,4\nr2,7,3\n", [2, 4, 3]),
        ({"r1": {5: 2, 12: 4}, "r2": 3}, [2, 4, 3]),
    ],
)
def test_by_site_or_by_edit(read, weights, expected):
    assert costs(read(LINEAGE, weights=weights)) == expected


@pytest.mark.parametrize(
    ("matrix", "weights", "expected"),
    [
        (BINARY, "1\n2\n", "2 weights for 3 characters"),
        (BINARY, "1\n-2\n3\n", "line 2: the weight -2.0"),
        (BINARY, "1\n2e9\n3\n", "line 2"),
        (BINARY, "1\nnan\n3\n", "line 2"),
        (BINARY, "x,1\ny,2\n", "site 'z'"),
        (BINARY, "x,1\ny,2\nz,3\nx,4\n", "line 4: a duplicate"),
        (BINARY, "0,5\n1,5\n2,5\n", "decimal comma"),
        (BINARY, "site,probability\nx,1\ny,1\nz,1\n", "do not give a weight"),
        (BINARY, "", "empty"),
        (BINARY, 3, "a list"),
        ("cell,r1,r2\na,5,0\nb,12,0\n", "2\n3\n", "name them"),
        ("cell,r1,r2,r3,r4\na,5,1,1,1\nb,12,2,2,2\n", "0 2\n1 3\n2 4\n3 5\n", "header"),
    ],
)
def test_errors(refusal, matrix, weights, expected):
    assert expected in refusal(matrix, weights=weights)
