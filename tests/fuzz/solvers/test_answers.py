import pytest

from msadh.model.instance import Instance
from msadh_fuzz.checks.property import Violation
from msadh_fuzz.solvers.answers import read_text, score

INSTANCE = Instance.from_strings(["110", "100", "001"])


def read_answer(output, instance):
    return score(read_text(output, instance), instance)


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        ("3\n", 3),
        ("reading 3 taxa\r\n4\r\n3.000\r\ndone\r\n", 3),
        ("Cost: 3", 3),
        ("((t1,t2),t3);", 3),
        ("(searching)\n[&R] ((t1:1,t3:1):0,\nt2:\n1);\n", 4),
        ("3\n((t1,\nt2\n),t3);", 3),
        ('{"cost": 3, "newick": "((t1,t2),t3);"}', 3),
    ],
)
def test_the_cost_and_the_tree_are_found_among_chatter(output, expected):
    assert read_answer(output, INSTANCE) == expected


def test_a_lone_leaf_is_a_tree():
    assert read_answer("t1;", Instance.from_strings(["11"])) == 2


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("", "nothing"),
        ("3 taxa", "neither"),
        ("nan", "neither"),
        ("1e999", "inf"),
        ('{"cost": NaN}', "nan"),
        ('{"cost": true}', "neither"),
        ("(t1,t2);", "t3"),
        ("((t1,t2),t3", "neither"),
    ],
)
def test_anything_else_is_a_wrong_answer(output, cause):
    with pytest.raises(Violation, match=cause):
        read_answer(output, INSTANCE)
