import pytest


def test_blocks_codes_and_names(read):
    instance = read(
        "mxram 100;\nnstates 8;\nxread 'a; b'\n4 3\n"
        "&[num]\na 01\nb 1[01]\nc 00\n&[num]\na 10\nb 1?\nc 01\n;\n"
        "cc ] 0 * /3 1.2;\ncnames\n{0 wing no yes;\n{1 tail;\n;\ntaxcode -c;\nproc/;\ncc ].;"
    )
    assert (instance.taxa, instance.to_strings()) == (("a", "b"), ["110", "?1?"])
    assert [site for site, _ in instance.characters] == ["tail", "c3", "c4"]
    assert instance.weights == (3, 3, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("xread 2 2\na 01\nb 0\n;", "line 3: ragged row"),
        ("xread 2 3\na 01\nb 00\n;", "2 rows"),
        ("xread 2 1\n&[dna]\na AC\n;", "of type 'dna'"),
        ("xread 2 1\na 02\n;", "--states"),
        ("xread 2 1\na 01\n;\nccode ]2;", "line 4, CCODE: 2 is not within 0.1"),
    ],
)
def test_errors(refusal, text, message):
    assert message in refusal(text)


MATRIX = "xread 'a; b' 3 3\nSmith&Jones 1[01]0\nb[2] 011\n&c 101\n;\n"


def test_names_keep_their_marks(rows):
    assert rows(MATRIX + "tax -&c;") == {"Smith&Jones": "1?0", "b[2]": "011"}


def test_xinact_drops_the_characters_that_it_lists(read):
    assert read(MATRIX + "xinact 1;").to_strings() == ["10", "01", "11"]


@pytest.mark.parametrize(
    "command", ["costs 0 = 0>1 5", "cos 0 = 0/1 2", "smat =0 (x) 0/1 2", "anc +0"]
)
def test_a_model_that_we_lack_is_refused_unless_overridden(read, refusal, command):
    assert "cannot model" in refusal(f"{MATRIX}{command};")
    assert any("not used" in note for note in read(f"{MATRIX}{command};", states="binary").notes)
