import pickle

import pytest

from msadh.errors import InputError
from msadh.readers.files import read_matrix, split_matrix
from msadh.readers.former import READ_DIFFERENTLY, read_as_stored


@pytest.fixture
def parts(tmp_path):
    def parts(text, column="clone", **options):
        (tmp_path / "m.csv").write_text(text)
        found = {
            k: part() for k, part in split_matrix(tmp_path / "m.csv", column, **options).items()
        }
        for label, part in found.items():
            assert part == read_matrix(tmp_path / "m.csv", only={column: label}, **options)
            assert part == read_matrix(tmp_path / "m.csv", **part.legend.plan.options)
        return {label: part.to_strings() for label, part in found.items()}

    return parts


def test_the_plan_has_each_column_and_symbol(read):
    plan = read(
        "cell,r1,r2,nUMI,tissue\na,WT,2D,40,gut\nb,1I,unknown,7,gut\n"
    ).legend.plan.to_dict()
    assert plan["columns"] == {"site": ["r1", "r2"], "name": ["cell"], "unused": ["nUMI", "tissue"]}
    assert plan["symbols"] == {"unedited": ["WT"], "unknown": ["unknown"], "edit": ["1I", "2D"]}
    assert " ".join(plan["flags"]) == (
        "--format table --header --names --no-transpose --ignore-column nUMI --ignore-column tissue"
        " --states lineage --unedited WT --unknown unknown"
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,2D,3I,1\nb,2D,3I,1\nc,WT,3I,2\nd,2D,WT,2", {"1": ["11", "11"], "2": ["01", "10"]}),
        ("a,0/1,./.,1\nb,0/1,0/1,1\nc,0/0,1/1,2", {"1": ["1?", "11"], "2": ["01"]}),
        ("a,1,3,1\nb,3,0,1\nc,2,5,2", {"1": ["101", "010"], "2": ["11"]}),
        ("a,1,0,1\nb,1,0,1\na,2,5,2", {"1": ["10", "10"], "2": ["11"]}),
    ],
)
def test_the_whole_table_says_what_the_values_of_a_part_mean(parts, text, expected):
    assert parts(f"cell,r1,r2,clone\n{text}\n") == expected


def test_the_rows_of_a_turned_table_are_sites_in_a_part_too(parts):
    text = "gene,a,b,panel\nTP53,1,0,x\nKRAS,1,1,y\nAPC,0,1,x\n"
    assert parts(text, "panel") == {"x": ["10", "01"], "y": ["1", "1"]}


def test_rows_that_were_not_asked_for_need_not_be_readable(rows):
    text = "cell,r1,r2,kind\na,1,2,x\nb,0,1,x\nc,#REF!,1,y\n"
    assert rows(text, only={"kind": "x"}) == {"a": "101", "b": "010"}


def test_a_part_does_not_carry_the_table(tmp_path):
    lines = (f"c{i},B{i // 2},{i}D+1,None,{i // 2}" for i in range(2000))
    (tmp_path / "m.csv").write_text("\n".join(["cellBC,intBC,r1,r2,clone", *lines]))
    assert len(pickle.dumps(split_matrix(tmp_path / "m.csv", "clone")["7"]())) < 2000


def test_a_refusal_of_what_was_stored_says_that_the_reading_may_have_changed(tmp_path):
    (tmp_path / "m.csv").write_text("cell,variant,seen\na,x,yes\na,y,no\nb,x,no\nb,y,yes\n")
    with pytest.raises(InputError, match=READ_DIFFERENTLY):
        read_as_stored(tmp_path / "m.csv", lambda _: False)
