import pytest

from benchmarks.reference import read_dense, read_references
from benchmarks.targets import hard
from benchmarks.targets.commands import Answer
from benchmarks.targets.real import shortfalls
from msadh.errors import InputError

TABLE = """\
matrix\tpriors\ttaxa\tlower\tbest\ttarget\tseconds
a.csv\tp.csv\t9\t99\t100\tprove\t3
b.csv\t\t9\t\t100\tmatch\t20
"""


@pytest.mark.parametrize(
    ("row", "answer", "faults"),
    [
        (0, Answer("optimal", 100.0004, 100.0004, 2, 90), []),
        (0, Answer("feasible", 100, 99, 3.5, 90), ["not proved", "late"]),
        (0, Answer("optimal", 98, 98, 2, 2500), ["below the known bound", "memory"]),
        (1, Answer("feasible", 100, 90, 21, 90), []),
        (1, Answer("feasible", 101, 80, 23, 90), ["dearer", "gap", "late"]),
        (1, Answer("failed", None, None, 1, 90), ["no tree"]),
    ],
)
def test_each_way_to_miss_a_target_is_named(tmp_path, row, answer, faults):
    (tmp_path / "reference.tsv").write_text(TABLE)
    assert shortfalls(read_references(tmp_path)[row], answer) == faults


def test_a_named_data_folder_must_hold_the_table(tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        read_references(tmp_path)


@pytest.mark.parametrize(
    ("gap", "answer", "checked", "faults"),
    [
        (0, Answer("optimal", 100, 100, 9, 90), (100, 3), []),
        (0, Answer("feasible", 100, 99, 10.5, 90), (99, 3), ["gap", "late"]),
        (0.02, Answer("feasible", 100, 99, 10.5, 90), (98, 11), ["not certified", "slow to check"]),
        (1, Answer("feasible", 101, 1, 11.5, 4000), (1, 3), ["dearer", "late", "memory"]),
    ],
)
def test_each_way_to_miss_on_a_hard_matrix_is_named(gap, answer, checked, faults):
    verdict = Answer("feasible", answer.cost, *checked, 50)
    assert hard.shortfalls(hard.Goal(gap, 10), 100, answer, verdict) == faults


def test_the_dense_table_is_optional_and_so_is_a_published_tree(tmp_path):
    assert read_dense(tmp_path) == []
    (tmp_path / "dense").mkdir()
    table = "matrix taxa best gap_target seconds best_published\na 9 5 0 3 7\nb 9 5 0.1 3 \n"
    (tmp_path / "dense/targets.tsv").write_text(table.replace(" ", "\t"))
    assert [(row.gap, row.published) for row in read_dense(tmp_path)] == [(0, 7), (0.1, None)]
