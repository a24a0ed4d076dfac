import random
from contextlib import suppress

import pytest

from msadh.errors import InputError
from msadh.methods.given_trees import GivenTrees
from msadh.model.instance import Instance
from msadh.readers.newick import parse_tree, parse_trees
from msadh.readers.trees import newick as newick_syntax

INSTANCE = Instance.from_strings(["110", "100", "001"], taxa=["a b", "c_d", "e"])


def topologies(text):
    return GivenTrees(parse_trees(text, INSTANCE.taxa, "my.tre"), "my.tre").on(INSTANCE.taxa)


@pytest.mark.parametrize(
    "text",
    [
        "(('a b','c_d'),e);",
        "((a_b,c_d),e)",
        "((a b,c d),e);;",
        '\ufeff( ( "a b" ,\r\n\tc_d ) ,\n e ) ;\n\n',
        "[&R] ((a_b:1e-3,c_d[&x={1,2}[nested]]:-.5)17/25:[c]2.,e:nan)root:0;",
        "((((a_b),c_d)'e'),(e));",
        "#nexus\nbegin trees; translate 1 a_b, 2 'c_d', 3 e; tree * t=[&U]((1,2)3,3); end;",
        "#NEXUS begin data; matrix x (01)1; end; BEGIN TREES; TREE 'a (b)' = ((a_b,c_d),e); END;",
    ],
)
def test_dialects_of_one_tree(text):
    assert parse_tree(text, INSTANCE).units(INSTANCE) == 3


def test_of_several_trees_the_cheapest_is_taken():
    text = "(a_b,c_d,e)[0.5];\n((a_b,c_d),e)[0.5];"
    assert [tree.units(INSTANCE) for tree in topologies(text)] == [4, 3]
    assert parse_tree(text, INSTANCE).units(INSTANCE) == 3


def test_exact_names_win_over_respelling():
    instance = Instance.from_strings(["1", "0", "1"], taxa=["a b", "a_b", "c"])
    assert parse_tree("(('a b',c),a_b);", instance).units(instance) == 1
    assert parse_tree("((a_b,c),'a b');", instance).units(instance) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "no tree"),
        ("#NEXUS begin taxa; end;", "no tree"),
        ("((a_b,c_d),e", "line 1, column 13: the tree ends with a ( still open"),
        ("(a_b,c_d),e);", "column 10: this , is outside"),
        ("(a_b,\n'c_d,e);", "line 2, column 1: this ' has no partner"),
        ("(a_b,c_d,e)[;", "this [ has no partner"),
        ("(a_b,c_d:x,e);", "'x' is not a branch length"),
        ("(a_b,c_d:1:2,e);", "':' does not belong"),
        ("(a_b,c_d:1 2,e);", "'2' does not belong"),
        ("(a_b,c_d,e)(a_b,c_d,e)", "'(' does not belong"),
        ("(a_b,c_d\ne);", "'e' does not belong"),
        ("(a_b,,c_d,e);", "leaf 2 has no name"),
        ("(a_b,c_d,x);", "1 in the tree but not the matrix: 'x'; 1 in the matrix but not the tree"),
        ("(a_b,c_d,e,e);", "more than once in the tree: 'e'"),
        ("(a_b,c_d)e;", "a taxon must be a leaf: 'e'"),
        ("(a_b,c_d,E);", "letter case: 'E'"),
        ("(a_b,c_d,e);(a_b,c_d);", "tree 2: the leaves do not match"),
    ],
)
def test_errors_name_the_file_place_and_cause(text, message):
    with pytest.raises(InputError) as caught:
        topologies(text)
    assert str(caught.value).startswith("my.tre: ")
    assert message in str(caught.value)


def test_a_tree_20000_deep():
    instance = Instance.from_strings(["1"] * 20_000 + ["0"])
    text = "(" * 20_000 + "t20001" + "".join(f",t{i + 1})" for i in range(20_000)) + ";"
    assert parse_tree(text, instance).units(instance) == 20_000


def test_the_node_limit(monkeypatch):
    monkeypatch.setattr(newick_syntax, "MAX_NODES", 50)
    with pytest.raises(InputError, match="limit of 50"):
        parse_tree("(" * 100, INSTANCE)


def test_damaged_text_is_refused_or_places_every_taxon():
    generator = random.Random(0)
    pieces = [*"(),:;[]'\" \n", "e", "1", "#NEXUS ", "tree ", "translate "]
    for _ in range(3000):
        text = list("((a_b:1,'c_d')x,e);")
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(len(text))
            text[at : at + generator.randint(0, 1)] = [generator.choice(pieces)]
        with suppress(InputError):
            assert parse_tree("".join(text), INSTANCE).units(INSTANCE) in (3, 4)
