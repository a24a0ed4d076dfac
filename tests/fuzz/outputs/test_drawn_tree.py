import pytest

import msadh
from msadh_fuzz.checks.property import Violation
from msadh_fuzz.outputs.drawn_tree import draw, read_newick


@pytest.fixture(scope="module")
def tree():
    rows = msadh.Instance.from_strings(
        ["110", "100", "001"], taxa=["a", "b'", "c"], weights=[2, 3, 5]
    )
    return msadh.solve(rows).tree


def test_each_node_gets_its_cost_from_the_tree_and_not_from_the_text(tree):
    nodes = draw(tree, read_newick("(c:0,('b''':0,a:0)x:0)top;"))
    assert [(node.name, node.parent, node.units, node.taxa_below) for node in nodes] == [
        ("top", None, 0, 3),
        ("c", "top", 5, 1),
        ("x", "top", 2, 2),
        ("b'", "x", 0, 1),
        ("a", "x", 3, 1),
    ]


@pytest.mark.parametrize(
    ("newick", "cause"),
    [
        ("(a,(c,'b''')x)top;", "clades"),
        ("(a,c,'b''')top;", "clades"),
        ("(c,(a,a)x)top;", "once each"),
        ("(c,(a,'b''')c)top;", "share a name"),
        ("(c,(a,'b''')x_y)top;", "not plain"),
        ("(c,,(a,'b''')x)top;", "stray"),
        ("(c,(a,'b''')x;", "too soon"),
    ],
)
def test_another_tree_is_noticed(tree, newick, cause):
    with pytest.raises(Violation, match=cause):
        draw(tree, read_newick(newick))
