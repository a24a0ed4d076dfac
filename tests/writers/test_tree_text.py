from msadh.writers.tree_text import TO_ASCII, to_text
from tests.sample_trees import chain, lineage_tree, star


def test_drawing():
    assert to_text(lineage_tree()).splitlines() == [
        "root",
        "├─ c  [A:7 B:x*]",
        "├─ e  [C:2*]",
        "└─ node1  [A:3]",
        "   ├─ a",
        "   ├─ d",
        "   └─ b  [B:x* C:2*]",
        "* gained more than once in the tree",
    ]
    assert to_text(lineage_tree()).translate(TO_ASCII).isascii()


def test_a_long_list_of_changes_is_counted():
    assert to_text(star(["1" * 200])).endswith("t1  [200 changes, 0 repeated]")


def test_control_codes_are_spelled_out():
    assert to_text(chain(["\x1b[2J"])).endswith("\\x1b[2J  [c1]")
