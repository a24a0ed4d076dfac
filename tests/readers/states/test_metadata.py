import pytest

ROWS = {"a": "10", "b": "01", "c": "11"}


def table(heading, values, sites="r1,r2"):
    lines = (
        f"{name},{row[0]},{row[1]},{v}\n"
        for (name, row), v in zip(ROWS.items(), values, strict=True)
    )
    return f"cell,{sites},{heading}\n" + "".join(lines)


@pytest.mark.parametrize(
    "heading",
    [
        "cluster_id",
        "nUMI",
        "readCount",
        "seurat_clusters",
        "nFeature_RNA",
        "leiden_0.5",
        "Cluster10",
        "log1p_total_counts",
        "Batch",
        "day",
    ],
)
@pytest.mark.parametrize("values", ["011", "274"])
def test_a_column_named_like_metadata_is_a_site_only_if_the_user_says_so(rows, heading, values):
    text = table(heading, values)
    assert rows(text) == rows(text, site_columns=["r1", "r2"]) == ROWS
    assert len(rows(text, keep_columns=heading)["a"]) > 2


@pytest.mark.parametrize(
    "heading", ["cluster_7", "group_1234", "chrX:100:A/T", "READ1", "day", "KRAS"]
)
def test_a_site_may_sound_like_metadata(rows, heading):
    assert rows(table(heading, "011", "fire,water")) == {"a": "100", "b": "011", "c": "111"}


def test_a_word_for_unedited_does_not_make_a_site_of_metadata(rows):
    assert rows(table("genotype", ["WT", "KO", "None"])) == ROWS


def test_an_index_of_priors_may_count_the_metadata_or_not(read):
    text = "cell,cluster,r1,r2\na,4,1,0\nb,4,0,2\n"
    assert read(text, priors={0: {1: 0.5}, 1: {2: 0.1}}) == read(
        text, priors={1: {1: 0.5}, 2: {2: 0.1}}
    )


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        (
            "cell,foo,CA,TA\na,3,5_7del,[]\nb,0,[],2_9del\n",
            "more like the data",
            {"ignore_columns": "foo"},
        ),
        (
            "cell,foo,CA,TA\na,3,5D,NONE\nb,0,NONE,2I\n",
            "more like the data",
            {"site_columns": ["CA", "TA"]},
        ),
        (
            "cell,r1,r2,r3,foo\na,1,0,0,7\nb,0,1,0,7\n",
            "stands apart",
            {"ignore_columns": ["foo", "r3"]},
        ),
        (
            "cell,r1,r2\na,1,x\nb,0,y\n",
            "named like the sites",
            {"unedited": "x", "states": "lineage"},
        ),
        (
            "cell,nUMI,nGene\na,1,0\nb,0,1\n",
            "no column is a site",
            {"keep_columns": ["nUMI", "nGene"]},
        ),
        ("row,cell,r1,r2\na,x,1,0\nb,x,0,1\n", "seem to repeat", {"ignore_columns": "cell"}),
    ],
)
def test_leftovers_are_refused_and_there_is_a_way_out(refusal, rows, text, message, options):
    assert message in refusal(text)
    assert rows(text, **options) == {"a": "10", "b": "01"}


@pytest.mark.parametrize(
    "text",
    [
        "cell,foo,seq\na,0,ACGTACGTAC\nb,2,ACGAACGTAC\n",
        "cell,foo,TP53,KRAS\na,0,mut,wt\nb,1,wt,mut\n",
        "cell,foo,x,y\na,0,A,C\nb,1,C,T\n",
    ],
)
def test_one_column_of_numbers_is_not_solved_in_place_of_text(refusal, text):
    assert "only 'foo' would be read as sites" in refusal(text)


def test_two_columns_that_tell_the_rows_apart_together_are_keys(refusal):
    rows = (f"{i},x{i // 2},k{i % 2},{i % 3}\n" for i in range(8))
    assert "column 'who': cell names" in refusal(",who,where,r1\n" + "".join(rows))


def test_frequencies_are_not_solved_for_the_one_column_of_whole_numbers(refusal):
    assert "more like the data" in refusal("cell,a,b,c,d\nx,.1,.9,.2,0\ny,.4,.7,.3,1\n")
    assert "genotype probabilities" in refusal("cell,a,b\nx,.1,.9\ny,.4,.7\n")


@pytest.mark.parametrize(
    "text",
    [
        "Gene,a,b,c\nx,1,0,1\ny,0,1,1\n",
        "mutID/cellID,a,b,c\nx,1,0,1\ny,0,1,1\n",
        ",a,b,c\nchr1:100,1,0,1\n3243A>G,0,1,1\n",
        "CHROM,POS,REF,ALT,a,b,c\n1,100,A,G,1,0,1\n1,200,C,T,0,1,1\n",
        "Gene,Annotation,No. isolates,a,b,c,Total\nx,kinase,2,1,0,1,2\ny,,2,0,1,1,2\n",
    ],
)
def test_sites_in_rows_are_recognised(read, rows, text):
    assert rows(text) == ROWS
    assert any("transposed" in note for note in read(text).notes)


def test_rows_stay_taxa_if_the_user_or_the_columns_say_so(rows):
    assert rows("Gene,a,b\nx,1,0\n", transpose=False) == {"x": "10"}
    assert rows("variant,site1,site2\nx,1,0\n") == {"x": "10"}
