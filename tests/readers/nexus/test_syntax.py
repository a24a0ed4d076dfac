import pytest

HEAD = '#NEXUS\nbegin data; dim nt=3 nch=3; form sym="01" miss=N; mat\na 110\nb 0N1\nc 101\n;end;\n'


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        ("paup; excl 1; dele c", {"a": "10", "b": "?1"}),
        ("mrbayes; exc 1-2; inc 2; del a b; rest b", {"b": "?1", "c": "01"}),
        ("assumptions; chars s = 1; exs * x = 2 3", None),
        ("assumptions; exs * x = 2 3", {"a": "1", "b": "0", "c": "1"}),
        ("assumptions; exclude 3", {"a": "11", "b": "0?", "c": "10"}),
        ("paup; hs; exc 1", {"a": "110", "b": "0?1", "c": "101"}),
    ],
)
def test_commands_may_be_abbreviated(rows, refusal, block, expected):
    text = f"{HEAD}begin {block}; end;"
    if expected is None:
        assert "may stand for" in refusal(text)
    else:
        assert rows(text) == expected


@pytest.mark.parametrize("command", ["ex 1", "reweight index=rc", "pset gapmode=newstate"])
def test_what_could_change_the_calls_and_cannot_be_applied_is_refused(refusal, command):
    assert "line 7" in refusal(f"{HEAD}begin paup; {command}; end;")


def test_other_commands_and_blocks_are_named(read):
    notes = read(f"{HEAD}begin paup; outgroup a; end; begin mesquite; delete a; end;").notes
    assert notes[-1] == "not used: 'OUTGROUP', 'the MESQUITE block'"


@pytest.mark.parametrize(
    ("format", "matrix"),
    [
        ("datatype=integer", "a 12,0,?\nb 12,3,7"),
        ("tokens", "a 12 0\n?\nb 12 3 7"),
        ("datatype=integerData interleave", "a 12,0\nb 12,3\n\na -1\nb 7"),
    ],
)
def test_states_may_have_several_digits(rows, format, matrix):
    text = f"#NEXUS\nbegin data; dimensions ntax=2 nchar=3; format {format}; matrix\n{matrix};end;"
    assert rows(text, states="lineage") == {"a": "10?", "b": "111"}
