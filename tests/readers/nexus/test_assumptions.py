import pytest

import msadh

ROWS = {"a": "0110", "b": "0101", "c": "1100"}


def nexus(commands="", matrix="a 0110\nb 0101\nc 1100", format="", block="paup", inside=""):
    return (
        f"#NEXUS\nbegin data; dimensions ntax=3 nchar=4; format {format}; {inside}\n"
        f"matrix\n{matrix}\n;\nend;\nbegin {block}; {commands}; end;\n"
    )


@pytest.mark.parametrize(
    ("commands", "kept"),
    [
        ("exset * x = 2 4", "13"),
        ("exset * x (vector) = 0101", "13"),
        ("exset x = 2 4", "1234"),
        ("exset x = 2 4; assume exset=x", "13"),
        ("exset * untitled (characters = 'a b') = ", "1234"),
        ("charset s = 1-.\\2; exclude s", "24"),
        ("exclude all; include c2 3", "23"),
        ("exclude 1; exclude 2 / only", "134"),
        ("exclude 1; include 2 / only", "2"),
        ("exclude constant", "134"),
        ("exclude 1; hsearch; include all", "234"),
    ],
)
def test_exclusions(read, commands, kept):
    assert [site for site, _ in read(nexus(commands)).characters] == [f"c{j}" for j in kept]


def test_what_is_left_out_keeps_its_number_and_may_hold_anything(read):
    text = nexus(
        "wtset * w = 2: 1, 5: remainder; weights 7: 4",
        "a 0910\nb 0701\nc 1100",
        inside="eliminate 2;",
    )
    assert read(text).weights == (2, 5, 7)


@pytest.mark.parametrize(
    "commands", ["delete a 2", "taxset t = 1-2; delete t / prune", "delete all; undelete C"]
)
def test_deleting_taxa(rows, commands):
    assert rows(nexus(commands)) == {"c": "1100"}


def test_another_programs_commands_are_not_ours(rows):
    assert rows(nexus("exclude this; delete that", block="mesquite")) == ROWS


@pytest.mark.parametrize(
    "commands", ["ancstates * x = 1: 2, 0: remainder", "ancstates * x (vector) = 0100"]
)
def test_an_ancestral_state(edits, commands):
    found = edits(nexus(commands, "a 0110\nb 0001\nc 1?00"))
    assert found == {"a": ["c3:1"], "b": ["c2:0", "c4:1"], "c": ["c1:1", "c2:0?"]}


def test_irreversible_characters_go_up_or_down(edits):
    text = nexus(
        "typeset * t = irrev: 1, irrev.down: 2", "a 2200\nb (12)000\nc 0100", 'symbols="0~2"'
    )
    assert edits(text) == {
        "a": ["c1:1", "c1:2"],
        "b": ["c1:1", "c1:2?", "c2:1", "c2:0"],
        "c": ["c2:1"],
    }


@pytest.mark.parametrize(
    "commands", ["options deftype=unord", "typeset * t = irrev: 1-3, dollo: 4", "ctype ord: 2"]
)
def test_a_type_that_cannot_be_modelled_is_refused_unless_overridden(rows, refusal, commands):
    assert "cannot model: --states" in refusal(nexus(commands))
    assert rows(nexus(commands), states="ordered") == ROWS


@pytest.mark.parametrize(
    ("matrix", "format"),
    [
        ("a aBb(ab)\nb abab\nc bbaa", 'symbols="a b"'),
        ("a 122{12}\nb 1212\nc 2211", 'symbols="12"'),
        ("a 0Y1R\nb 0y01\nc 1100", 'equate="R=(0 1) Y=1"'),
        ("a 011x\nb 0101\nc 1100", 'equate="X=?"'),
        ("a 011{0\n1}\nb 0101\nc 1100", ""),
        ("a 01\nb 01\nc 11\na 1(0\n 1)\nb 01\nc 00", "interleave"),
        ("a[1]011?\nb[2]0101\nc[3]1100", ""),
    ],
)
def test_symbols(rows, matrix, format):
    assert rows(nexus(matrix=matrix, format=format)) == ROWS | {"a": "011?"}


def test_a_comment_inside_a_word_leaves_it_whole(rows):
    text = nexus(matrix="Ho[sic]mo 0[x]110\nb 0101\nc 1100").replace("nchar", "nc[x]har")
    assert list(rows(text)) == ["Homo", "b", "c"]


@pytest.mark.parametrize("stray", [b"\x8d", b"\xe9\xe8\xe0", b"\0", b"[\xff]"])
def test_a_stray_byte_in_a_comment(rows, stray):
    content = nexus(matrix="é 0110 [@]\nb 0101\nc 1100").encode().replace(b"@", stray)
    assert list(rows(content)) == ["é", "b", "c"]


def test_repeated_labels_are_told_apart(read):
    instance = read(nexus(inside="charlabels wing wing wing_2 wing;"))
    assert [site for site, _ in instance.characters] == ["wing", "wing_3", "wing_2", "wing_4"]


@pytest.mark.parametrize(
    ("commands", "message"),
    [
        ("exclude 9", "line 9, EXCLUDE: 9 is not among the characters 1-4"),
        ("delete x", "'x' is not a taxon or a TAXSET"),
        ("delete all", "leaves no taxon"),
        ("ancstates * x = z: all", "'z' is not one of the SYMBOLS"),
        ("assume exset=x", "there is no EXSET 'x'"),
    ],
)
def test_errors(refusal, commands, message):
    assert message in refusal(nexus(commands))


TAXA = "#NEXUS begin taxa; taxlabels c b a; end;"
MATRIX = msadh.Instance.from_strings(["10", "10", "01"], taxa="abc")


@pytest.mark.parametrize(
    ("trees", "cost"),
    [
        (TAXA + "begin trees; tree t = ((3,2),1); end;", 2),
        (TAXA + "begin trees; tree t = ((1,b),3); end;", 3),
        ("#NEXUS begin trees; tree t = ((1,2),3); end;", 2),
        (nexus(matrix="c 0000\nb 0000\na 0000") + "begin trees; tree t = ((1,2),3); end;", 3),
        ("#NEXUS begin trees; tr[x]anslate 1 a, 2 b, 3 c; tree t = ((1,2),3); end;", 2),
    ],
)
def test_a_tree_may_give_taxa_by_number(trees, cost):
    assert msadh.score(MATRIX, trees) == cost


def test_a_translation_ends_with_its_block():
    tree = "tree t = ((a,b),c); end;"
    trees = f"#NEXUS begin trees; translate a c, c a; {tree} begin trees; {tree}"
    assert msadh.score(MATRIX, trees) == 2
    assert msadh.score(MATRIX, trees, legacy_reading=True) == 3
