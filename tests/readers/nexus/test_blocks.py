import pytest

ROWS = {"a-1": "011?", "b_2": "0100"}
PLAIN = "a-1 011?\nb_2 0100"


def nexus(matrix=PLAIN, format="", inside="", after="", ntax=2, nchar=4):
    return (
        f"#NEXUS\nbegin data;\ndimensions ntax={ntax} nchar={nchar};\nformat {format};{inside}\n"
        f"matrix\n{matrix}\n;\nend;\n{after}"
    )


def assuming(commands, **parts):
    return nexus(after=f"begin assumptions; {commands}; end;", **parts)


@pytest.mark.parametrize(
    "text",
    [
        nexus(),
        nexus().replace("\n", " "),
        nexus().removeprefix("#NEXUS"),
        "Bob's data\n" + nexus(),
        nexus().replace("begin", "BEGIN").replace("ntax=", "NTAX = ").replace("end", "EndBlock"),
        nexus("a-1\n01\n1-\nb_2\n0 1 0 0"),
        nexus("'a-1' 0[one; [two] it's]11(0 1)\n[x\ny]b_2 {0}100"),
        nexus("a-1 011{01}\nb_2 .. 0 0", "matchchar=."),
        nexus("a-1 011n\nb_2 0100", 'datatype=restriction missing=N symbols="0 1"'),
        nexus("a-1 0119\nb_2 0100", "datatype = Binary gap=9"),
        nexus("a-1 01\nb_2 01\n\nB_2 00\na-1 1?", "interleave"),
        nexus("a-1 01\nb_2 01\n\na-1 1?\nb_2 00"),
        nexus("a-1\n011?\nb_2\n0100", "interleave=yes"),
        nexus("011?\n0100", "nolabels", "taxlabels a-1 b_2;"),
        nexus("c1 00\nc2 11\nc3 10\nc4 ?0", "transpose", "taxlabels a-1 b_2;"),
        nexus(after="begin trees; tree t = [&R] ('a-1':1,b_2); end;"),
        "#NEXUS begin taxa; dimensions ntax=2; taxlabels 'a-1' b_2; end;\n"
        "begin characters; dimensions nchar=4; matrix\nA-1 011?\n2 0100; end;",
    ],
)
def test_forms(rows, text):
    assert rows(text) == ROWS


def test_names(rows):
    text = nexus("K'iche' 0110\n'it''s; [x] (0 1)' 0100\n10 1111", ntax=3)
    assert list(rows(text)) == ["K'iche'", "it's; [x] (0 1)", "10"]


def test_polymorphisms_are_noted(read):
    assert "2 polymorphic entries read as unknown" in read(nexus("a (01)1{0,1}0\nb 0100")).notes


@pytest.mark.parametrize(
    "labels",
    [
        "charlabels wing 'big toe' _ tail;",
        "charstatelabels 1 wing / no yes, 2 'big toe', 4 tail/no yes;",
    ],
)
def test_character_names(read, labels):
    names = [character.name for character in read(nexus(inside=labels)).characters]
    assert names == ["wing", "big toe", "c3", "tail"]


@pytest.mark.parametrize(
    ("commands", "weights"),
    [
        ("wtset * w = 2: 1-2, 0.5: 4", [2, 2, 1, 0.5]),
        ("WTSET w=3:1 - .\\2,0:2", [3, 0, 3, 1]),
        ("wtset *'my w' (CHARACTERS = 'a=b') = 2: all, 5: 3", [2, 2, 5, 2]),
        ("wtset * w (vector) = 1 2.5 3 4", [1, 2.5, 3, 4]),
        ("wtset * w vector = 1 2 3 4", [1, 2, 3, 4]),
        ("wtset * w (vector notokens) = 1203", [1, 2, 0, 3]),
        ("wtset u = 9: all; wtset * w = 2: 1; wtset v = 7: all", [2, 1, 1, 1]),
        ("charset x = 1 2; charset y = x 4; wtset * w = 6: Y, 2: c3", [6, 6, 2, 6]),
        ("wtset u = 9: all; wtset v = 7: all", [1, 1, 1, 1]),
    ],
)
def test_weights(read, commands, weights):
    instance = read(assuming(commands))
    assert [instance.to_cost(units) for units in instance.weights] == weights
    assert "WTSET" in instance.notes[1]


def test_a_weights_file_replaces_the_wtset(read):
    instance = read(assuming("wtset * w = 2: all"), weights="4 3 2 1")
    assert instance.weights == (4, 3, 2, 1)
    assert "the matrix's own weights were replaced" in instance.notes


def test_weights_follow_their_columns(read):
    text = assuming("wtset * w (vector) = 1 2 3 4", matrix="a 0120\nb 0211")
    assert read(text, states="lineage", ignore_columns=["c3"]).weights == (2, 2, 4)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (nexus("a 011\nb 0100"), "line 6: ragged row: 'a' has 3 entries"),
        (nexus("a 0110\nb 010"), "line 7: ragged row: 'b' has 3 entries"),
        (nexus("a 01101\nb 0100"), "line 6: ragged row: 'a' has 5 entries"),
        (nexus("a 0110 1\nb 0100"), "line 6: ragged row: 'a' has more than 4"),
        (nexus("a 0110\na 0100"), "line 7: duplicate name"),
        (nexus("a 01\na 01\na 01\na 01", "interleave"), "line 7: duplicate name"),
        (nexus("a 01\nb 01\na 01\nc 01", "interleave"), "line 9: 'c' is not among"),
        (nexus("a 01x0\nb 0100"), "line 6: 'x' in the row of 'a'"),
        (nexus("a 0120\nb 0100"), "line 6, taxon 'a', site 'c3': '2'"),
        (nexus("a 0110\nb 01.0"), "line 7: '.'"),
        (nexus("a 0.10\nb 0100", "matchchar=."), "MATCHCHAR"),
        (nexus(ntax=3), "2 rows, but DIMENSIONS says 3"),
        (nexus(format="datatype=dna"), "line 4, FORMAT: DATATYPE"),
        (nexus(inside="taxlabels x y;"), "not in TAXLABELS"),
        (nexus() + nexus(), "a second matrix"),
        (nexus().partition("\n;")[0], "cut short"),
        (nexus("a [0110"), "line 6: a [comment] is never closed"),
        (nexus(nchar=10**12), "over the limit"),
        (assuming("wtset * w = 2: 5"), "5 is not among the characters 1-4"),
        (assuming("wtset * w = -2: 1"), "'-2' is not a weight"),
        (assuming("wtset * w = 0,5: 1"), "WTSET"),
        (assuming("wtset * w (vector) = 1 2 3"), "3 weights for 4"),
        ("#NEXUS\nbegin trees; end;", "no MATRIX"),
    ],
)
def test_errors(refusal, text, expected):
    assert expected in refusal(text)
