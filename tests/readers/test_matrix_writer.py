import pytest

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.writers.matrices import to_matrix_text


def test_a_lineage_matrix_is_written_by_site(read):
    text = "taxon,r1,r2\na,5,-1\nb,12,1\nc,0,0\n"
    assert to_matrix_text(read(text)) == text


def test_edits_that_no_longer_make_sites_are_written_as_columns(read):
    instance = read("cell,r1,r2\na,5,-1\nb,12,1\n").select(characters=[0, 2, 1])
    assert to_matrix_text(instance) == "taxon,r1:5,r2:1,r1:12\na,1,?,0\nb,0,1,1\n"


def test_formulas_are_guarded_and_come_back(read):
    instance = Instance.from_strings(["0", "1", "1"], taxa=["=1+1", "'=1+1", "-7"])
    assert to_matrix_text(instance) == "taxon,c1\n'=1+1,0\n''=1+1,1\n-7,1\n"
    assert read(to_matrix_text(instance)) == instance


def test_phylip_names_are_strict_where_they_fit():
    instance = Instance.from_strings(["01", "1?"], taxa=["a b", "Abcdefghij"])
    assert to_matrix_text(instance, "phylip") == "2 2\na b        01\nAbcdefghij 1?\n"


def test_refusals():
    instance = Instance.from_strings(["0"], taxa=["a\nb"])
    with pytest.raises(InputError, match="cannot hold the name"):
        to_matrix_text(instance, "phylip")
    with pytest.raises(InputError, match="must be one of"):
        to_matrix_text(instance, "xml")
