import io
import math

import pandas as pd
import pytest

import msadh

ALLELES = (
    "cellBC,intBC,r1,r2,UMI\na,X,A[1:2D],C[None],3\na,Y,A[None],C[7:1I],4\nb,X,A[1:2D],C[7:1I],9\n"
)
EDITS = {
    "a": ["X_r1:A[1:2D]", "Y_r2:C[7:1I]"],
    "b": ["X_r1:A[1:2D]", "X_r2:C[7:1I]", "Y_r2:C[7:1I]?"],
}
TAPES = "Cell,TargetBC,Site1,Site2,Site3\n"


@pytest.mark.parametrize(
    "text",
    [
        ALLELES,
        ALLELES.replace(",", "\t"),
        "A title\n\n" + ALLELES + "# the end\n",
        "".join(f"{i or ''},{line}\n" for i, line in enumerate(ALLELES.split())),
        ALLELES.replace("cellBC", ""),
        ALLELES.replace("UMI", "V1"),
        ALLELES.replace("cellBC,", ""),
        ALLELES.replace("cellBC,intBC", "cell_id,barcode"),
        ALLELES + "b,X,A[1:2D],NA,1\n",
    ],
)
def test_an_allele_table_as_it_is_saved(edits, text):
    assert edits(text) == EDITS


def test_rows_that_disagree_are_ambiguous_only_where_they_do(read, edits):
    text = ALLELES + "b,X,A[5:9D],C[7:1I],1\n"
    assert edits(text)["b"] == ["X_r1:A[1:2D]?", "X_r2:C[7:1I]", "Y_r2:C[7:1I]?"]
    assert "1 polymorphic entry read as unknown" in read(text).notes


def test_sites_are_found_by_their_values(edits):
    text = "cellBC,intID,clone,RNF2,other,frac\na,12,1,None,GGCAT,0.9\nb,12,1,ACTCC,None,1\n"
    assert edits(text) == {"a": ["12_other:GGCAT"], "b": ["12_RNF2:ACTCC"]}


def test_cells_that_repeat_only_far_down(read):
    rows = [f"c{i},{site},{i % 2}\n" for site in ("r1", "r2") for i in range(300)]
    assert read("cell,site,state\n" + "".join(rows)).to_strings()[:2] == ["00", "11"]


def test_other_pipelines_name_their_columns(edits, refusal):
    text = ",id,construct,A,n\n0,x,k1,3,4\n1,x,k2,0,3\n2,y,k1,5,2\n"
    assert "--barcode-column" in refusal(text)
    found = edits(text, cell_column="id", barcode_column="construct", site_columns="A")
    assert found == {"x": ["k1:3"], "y": ["k1:5"]}


def test_a_matrix_that_only_mentions_a_site_or_an_integration_stays_one(rows):
    for heading in ("site", "intBC"):
        assert rows(f"cell,{heading},r1,r2\na,lung,1,0\nb,lung,0,1\n") == {"a": "10", "b": "01"}


def test_samples_that_repeat_beside_names_are_metadata(rows):
    text = "biopsy,sample,site,m1,m2\na,P1,lung,1,0\nb,P1,liver,0,1\nc,P2,lung,1,1\n"
    assert rows(text) == {"a": "10", "b": "01", "c": "11"}


def test_an_edit_of_a_tape_is_its_prefix(edits):
    text = TAPES + "a,T,x,y,NA\nb,T,z,y,NA\nc,T,x,?,NA\nd,T,None,NA,NA\n"
    assert edits(text) == {
        "a": ["T_Site1:x", "T_Site2:x-y"],
        "b": ["T_Site1:z", "T_Site2:z-y"],
        "c": ["T_Site1:x", "T_Site2:x-y?", "T_Site2:z-y?"],
        "d": [],
    }


def test_a_tape_takes_the_prior_of_its_last_symbol(read):
    instance = read(TAPES + "a,T,x,y,NA\n", priors={"x": 0.5, "y": 0.25})
    assert instance.weights == (round(1e6 * math.log(2)), round(1e6 * math.log(4)))


def test_one_tape_needs_no_barcode(edits):
    found = edits("Cell,Site1,Site2\na,ACT,NA\nb,ACT,TTA\n")
    assert found == {"a": ["Site1:ACT"], "b": ["Site1:ACT", "Site2:ACT-TTA"]}


def test_the_positions_of_a_tape_go_by_their_numbers(edits):
    text = "Site2,Site1,TargetBC,Cell\ny,x,T,a\nNA,x,T,b\n"
    assert edits(text) == {"a": ["T_Site1:x", "T_Site2:x-y"], "b": ["T_Site1:x"]}


def test_names_that_hardly_differ_get_a_warning(read):
    assert "'X' and 'x' were read as different" in read(ALLELES + "c,x,0,0,1\n").notes[-1]


def test_tapes_out_of_order_need_the_format(edits, refusal):
    text = TAPES + "a,T,x,0,y\nb,T,x,y,0\n"
    assert "--format" in refusal(text)
    assert edits(text, format="alleles")["a"] == ["T_Site1:x", "T_Site3:y"]
    assert edits(text, format="tapes")["a"] == ["T_Site1:x", "T_Site2:x-y?"]


@pytest.mark.parametrize(
    "text",
    [
        "cell,mutation\na,m1\na,m2\nb,m1\nc,\n",
        "a\tm1\na\tm2\nb\tm1\nc\tNA\n",
        "variant,reads,sample\nm1,4,a\nm2,9,a\nm1,2,b\nNone,1,c\n",
        "cell,mutation,genotype\na,m1,0/1\na,m2,1/1\nb,m1,0/1\nb,m2,0/0\nc,m1,0\nc,m2,0\n",
    ],
)
def test_pairs(rows, text):
    assert rows(text) == {"a": "11", "b": "10", "c": "00"}


def test_gestalt_without_names_and_with_a_string_missing(rows):
    text = "event\tcount\n5D+120_NONE\t40\nNONE_2I+7+AT\t10\nNA\t1\n"
    assert rows(text) == {"t1": "10", "t2": "01", "t3": "??"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ALLELES + "c,X,A[None]\n", "line 5: ragged row"),
        (ALLELES + ",X,0,0,1\n", "line 5: a row has no cell"),
        (ALLELES + ALLELES, "line 5: the header comes again"),
        (ALLELES.replace("A[None]", "#REF!"), "line 3, column 'r1': '#REF!' is not an allele"),
        ("cell,HMID\na,NONE-NONE\nb,NONE-NONE\nTotal,\n", "line 4: 'Total' looks like"),
        ("cellBC,intBC,left,right\na,X,4,0\nb,Y,0,2\n", "not clear which column is which"),
        ("cell,HMID\na,NONE-NONE\nb,NONE\n", "line 3: ragged row"),
        ("cell,mutation,vaf\na,m1,.5\na,m2,0\nb,m1,.7\n", "'vaf' may say whether the cell has it"),
    ],
)
def test_errors(refusal, text, message):
    assert message in refusal(text)


def test_only_one_clone(rows, refusal):
    for text in (
        "cellBC,intBC,r1,clone\na,X,1,1\nb,Y,2,2\nc,Y,0,2\n",
        "cell,r1,clone\na,1,1\nb,5,2\nc,0,2\n",
    ):
        assert rows(text, only={"clone": 2}) == {"b": "1", "c": "0"}
        assert "no row has '3' in 'clone', only '1', '2'" in refusal(text, only={"clone": 3})


def test_several_clones_get_a_warning(read):
    named = "cellBC,intBC,r1,lineageGrp\na,X,1,1\na,Y,0,1\nb,Z,2,2\nb,W,0,2\n"
    assert "--split 'lineageGrp'" in read(named).notes[2]
    assert "2 groups that share no barcode" in read(named, ignore_columns="lineageGrp").notes[2]
    assert not any("warning" in note for note in read(ALLELES).notes)


@pytest.mark.parametrize("index", [None, 0, [0, 1]])
@pytest.mark.parametrize(
    "file",
    ["allele_table.tsv", "typewriter_long.csv", "typewriter_long_integers.csv", "gestalt_hmid.tsv"],
)
def test_a_frame_reads_as_its_file_does(cases, file, index):
    frame = pd.read_csv(cases / file, sep="\t" if file.endswith("tsv") else ",", index_col=index)
    assert msadh.read(frame) == msadh.read(cases / file)


def test_a_none_that_pandas_made_nan_is_not_taken_for_missing(read):
    text = "cellBC,intID,RNF2,HEK3\na,1,None,GGCAT\nb,1,ACTCC,None\n"
    frame = pd.read_csv(io.StringIO(text))
    with pytest.raises(msadh.InputError, match="what pandas makes of None"):
        msadh.read(frame)
    assert msadh.read(frame, unedited=math.nan) == read(text)


@pytest.mark.parametrize(
    ("long", "dense"),
    [
        ("3432_NT_T1_alleletable.txt.gz", "3432_NT_T1.csv"),
        ("typewriter_edit_table.csv.gz", "typewriter.csv"),
    ],
)
def test_real_tables_equal_their_pivots(shared, long, dense):
    def partitions(instance):
        """For each site, the cells of each edit, and those that are unknown."""
        found = {}
        for taxon, must, allowed in zip(
            instance.taxa, instance.must, instance.allowed, strict=True
        ):
            for kind, members in enumerate((must, allowed ^ must)):
                while members:
                    members ^= 1 << (top := members.bit_length() - 1)
                    found.setdefault(top, (set(), set()))[kind].add(taxon)
        sites = [site.replace("Site", "") for site, _ in instance.characters]
        return sorted((sites[j], *map(sorted, cells)) for j, cells in found.items())

    ours, theirs = (
        msadh.read(shared / "data/long" / long),
        msadh.read(shared / "data/dense" / dense),
    )
    assert partitions(ours) == partitions(theirs)
    assert ours.notes[0].partition("(")[0] == theirs.notes[0].partition("(")[0]
