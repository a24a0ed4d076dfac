import pytest

from benchmarks.reference import read_references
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
