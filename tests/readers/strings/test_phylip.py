import pytest


@pytest.mark.parametrize(
    "text",
    [
        "2 6\nAlpha     001?10\nBeta      110001\n",
        " 2\t6\nAlpha 001 -10\nBeta\t1 1 0 0 0 1\n",
        "2 6\nAlpha     001\nP10\nBeta      11\n00\n01\n",
        "2 6\nAlpha\n001B10\nBeta\n110001\n",
        "2 6 I\nAlpha     001\nBeta      110\n\n?10\n001\n",
        "2 6\nAlpha 001\nBeta 110\nAlpha ?10\nBeta 001\n",
        "Two taxa\n2 6\nAlpha     001?10\nBeta      110001\n",
    ],
)
def test_layouts(rows, text):
    assert rows(text) == {"Alpha": "001?10", "Beta": "110001"}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("2 3\nAbcdefghij011\nKlmnopq 10110\n", ["Abcdefghij", "Klmnopq 10"]),
        ("2 3\nTaxon 1   011\nTaxon 0   110\n", ["Taxon 1", "Taxon 0"]),
        ("2 3\nAbcdefghij0\nKlmnopqrs11\n11\n10\n", ["Abcdefghij", "Klmnopqrs1"]),
        ("2 3\nA_long_name_01 011\nA_long_name_10 110\n", ["A_long_name_01", "A_long_name_10"]),
        ("2 3\nMouse 1 ? 0 1\t011\nPan\t110\n", ["Mouse 1 ? 0 1", "Pan"]),
        ("2 3\n1 011\n10 110\n", ["1", "10"]),
        ("2 3\nHomo sapiens L.\t011\nPan\t110\n", ["Homo sapiens L.", "Pan"]),
    ],
)
def test_strict_and_relaxed_names(rows, text, names):
    assert rows(text) == dict(zip(names, ["011", "110"], strict=True))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 3\nAlpha     011\nBeta      11\n", "line 3: ragged row: 'Beta' has 2 entries"),
        ("2 3\nAlpha     0111\nBeta      110\n", "line 2: ragged row: 'Alpha' has 4"),
        ("3 3\nAlpha     011\nBeta      110\n", "2 rows, but the counts say 3"),
        ("1 3\nAlpha     011\nBeta      110\n", "line 3: more rows"),
        ("2 3\nAlpha     011\nAlpha     110\n", "line 3: duplicate name"),
        ("2 3\nAlpha     ACG\nBeta      110\n", "line 2: 'A'"),
        ("2 3\n1         011\n2         11\n3         111\n", "line 3: ragged"),
        ("2 3 W\nW         111\nAlpha     011\nBeta      110\n", "options 'W'"),
        ("2 4\na 01\n1 1\n0 1\n1 10\n", "two ways"),
        ("99999999999 3\nAlpha 011\n", "over the limit"),
    ],
)
def test_errors(refusal, text, expected):
    assert expected in refusal(text)
