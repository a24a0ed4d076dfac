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
