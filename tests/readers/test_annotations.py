import pandas as pd
import pytest

MATRIX = "cell,r1,where\na,1,4\nb,0,4\nc,1,NA\n"
TISSUES = {"a": "gut", "b": "gut", "c": "lung"}


@pytest.mark.parametrize(
    "text",
    [
        "cell,tissue\nc,lung\nb,gut\na,gut\nz,skin\n",
        "a\tgut\nb\tgut\nc\tlung\n",
        '"tissue"\n"a" "gut"\n"b" "gut"\n"c" "lung"\n',
        "Mouse 7\n,tissue,barcode,mouse\n0,gut,a,7\n1,gut,b,7\n2,lung,c,7\n",
    ],
)
def test_a_file_of_labels(read, tmp_path, text):
    (tmp_path / "tissue.txt").write_text(text)
    assert read(MATRIX, annotate=tmp_path / "tissue.txt").legend.annotations == {"tissue": TISSUES}


def test_objects_and_the_choice_of_their_columns(read):
    frame = pd.DataFrame({"tissue": TISSUES, "type": {"a": "T", "b": "B", "c": "T"}})
    for given in (TISSUES, frame.tissue, [frame, "tissue"]):
        assert list(read(MATRIX, annotate=given).legend.annotations.values()) == [TISSUES]


def test_a_column_of_the_matrix_labels_and_is_no_site(read):
    instance = read(MATRIX, annotate="where")
    assert instance.to_strings() == ["1", "0", "1"]
    assert instance.legend.annotations == {"where": {"a": "4", "b": "4"}}
    long = "cellBC,intBC,r1,organ\na,X,1,gut\na,Y,0,gut\nb,X,0,lung\n"
    assert read(long, annotate="organ").legend.annotations == {"organ": {"a": "gut", "b": "lung"}}


def test_refusals(refusal):
    assert "neither a file nor a column" in refusal(MATRIX, annotate="tissue")
    assert "name none of the taxa" in refusal(MATRIX, annotate={"x": "gut"})
