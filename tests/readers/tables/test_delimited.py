import random

import pytest

from msadh.model.instance import Character
from msadh.thresholds import format_sizes

CLEAN = "cell,r1,r2,r3\na,5,0,-1\nb,12,1,0\nc,0,1,7\n"
ROWS = {"a": "100?", "b": "0110", "c": "0011"}
NAMELESS = {f"t{i}": row for i, row in enumerate(ROWS.values(), 1)}
BODY = CLEAN.partition("\n")[2]


def test_each_edit_is_a_character_and_a_missing_site_is_unknown_in_all(read):
    instance = read("cell,r1,r2,r3\na,12,0,0\nb,5,0,1\nc,-,0,1\n")
    assert instance.characters == (("r1", "5"), ("r1", "12"), ("r3", "1"))
    assert instance.to_strings() == ["010", "101", "??1"]
    assert instance.notes == ("3 taxa, 3 sites, 3 characters, 11.1% unknown (CSV)",)


def test_binary_columns_keep_their_names_even_when_constant(read):
    instance = read("cell,x,y,z\na,1,0,0\nb,?,0,1\n")
    assert instance.characters == (Character("x"), Character("y"), Character("z"))
    assert instance.to_strings() == ["100", "?01"]


SAVED = {
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "spaces": CLEAN.replace(",", "   "),
    "padding": CLEAN.replace(",", " , ").replace("\n", " \n"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.split()),
    "points": "cell,r1,r2,r3\na,5.0,0.0,-1.0\nb,1.2E+01,1.00,0\nc,0,1,7.\n",
    "decimal commas": "cell;r1;r2;r3\na;5,0;0,0;-1,0\nb;12,0;1,0;0,0\nc;0,0;1,0;7,0\n",
    "wide digits": CLEAN.replace("12", "１２").replace("-1", "−1"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n,,,\n \n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in data": "cell,r1,r2,r3\n" + BODY.replace("\n", ",\n"),
    "trailing separator in header": "cell,r1,r2,r3,\n" + BODY,
    "spacer column": "cell,r1,,r2,r3\na,5,,0,-1\nb,12,,1,0\nc,0,,1,7\n",
    "title": "Tumour 3\n\n" + CLEAN,
    "padded title": "Tumour 3,,,\n,,,\n" + CLEAN,
    "title with commas": "Tumour 3, mouse 7, lung\n" + CLEAN,
    "title as wide as the table": "Edits in three cells\n" + CLEAN.replace(",", " "),
    "export details": "Exported by,me\nRows,3\n\n" + CLEAN,
    "comments": "# made by a tool, twice\n" + CLEAN + "# the end\n",
    "group row": ",left,,right\n" + CLEAN,
    "tab after the name": CLEAN.replace(",", " ")
    .replace("a ", "a\t")
    .replace("b ", "b\t")
    .replace("c ", "c\t"),
    "code fence": "```csv\n" + CLEAN + "```\n",
    "empty corner": CLEAN.removeprefix("cell"),
    "R header": CLEAN.removeprefix("cell,"),
    "R write.table": '"r1" "r2" "r3"\n"a" 5 0 NA\n"b" 12 1 0\n"c" 0 1 7\n',
    "row numbers": ",cell,r1,r2,r3\n0,a,5,0,-1\n1,b,12,1,0\n2,c,0,1,7\n",
    "names last": "r1,r2,r3,cell\n5,0,-1,a\n12,1,0,b\n0,1,7,c\n",
    "metadata": "cell,tissue,r1,r2,r3,purity\na,lung,5,0,-1,0.5\nb,NA,12,1,0,1.0\nc,gut,0,1,7,.2\n",
    **{mark: CLEAN.replace("-1", mark) for mark in ("", "-", "?", "NA", "n/a", "NaN", "#N/A")},
}


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_a_table_as_people_save_it(read, text):
    assert read(text) == read(CLEAN)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BODY, ROWS),
        ("A title\n" + BODY, ROWS),
        (",0,1,2\n" + BODY, ROWS),
        ("A title,,,\n,0,1,2\n" + BODY, ROWS),
        ("1,2,3\n" + BODY, ROWS),
        ("cellBC,1034,2277,5120\n" + BODY, ROWS),
        ("r1,r2,r3\n5,0,-1\n12,1,0\n0,1,7\n", NAMELESS),
        ("a,lung,1,0\nb,gut,0,1\n", {"a": "10", "b": "01"}),
        ("a,lung,1\nb,gut,0\n", {"a": "1", "b": "0"}),
        ("a,5\nb,10\n", {"a": "10", "b": "01"}),
        ("1,0;0,0\n0,0;1,0\n", {"t1": "10", "t2": "01"}),
        ("1,0,1\n2,1,1\n3,0,0\n", {"1": "01", "2": "11", "3": "00"}),
        ("a,?,?\nb,1,0\n", {"a": "??", "b": "10"}),
        ("0,1,1\n1,0,1\n", {"t1": "011", "t2": "101"}),
        ("0 1\n1 1\n", {"t1": "01", "t2": "11"}),
        ("1 1\n0 1\n", {"t1": "11", "t2": "01"}),
        ("TP53,KRAS\n0,1\n1,1\n", {"t1": "01", "t2": "11"}),
        ("cell,x,y\n0,0,1\n1,1,1\n", {"0": "01", "1": "11"}),
        (",0,1\n0,0,1\n1,1,1\n", {"0": "01", "1": "11"}),
        ("mouse,r1,r2\n007,0,1\n12,1,1\n", {"007": "01", "12": "11"}),
        ("c0,c1,c2\na,0,1\nb,1,1\n", {"a": "01", "b": "11"}),
        ("x,1,2,3,4,5,6\na,0,1,1,0,0,1\n", {"a": "011001"}),
        ("cell,x\nNA,1\nnan,0\n", {"NA": "1", "nan": "0"}),
        ('cell,x\n"a, ""b""\nc",1\n', {'a, "b"\nc': "1"}),
        ("cell,x,y\na,TRUE,false\nb,True,NA\n", {"a": "10", "b": "1?"}),
        ("cell,x,doublet\na,1,TRUE\nb,0,FALSE\n", {"a": "1", "b": "0"}),
        ("cell,r1,r2\na,2D,1I\nb,0,1I\nc,5D,-\n", {"a": "101", "b": "001", "c": "01?"}),
        ("a,2D,1I\nb,2D,0\nc,0,1I\n", {"a": "11", "b": "10", "c": "01"}),
        ('cell,r1\na,1|5\nb,"(1, 5)"\nc,1\nd,{5}\n', {"a": "??", "b": "??", "c": "10", "d": "01"}),
    ],
)
def test_layouts(rows, text, expected):
    assert rows(text) == expected


@pytest.mark.parametrize(
    ("text", "option", "value", "expected"),
    [
        ("17,0,1\n23,1,1\n", "names", True, {"17": "01", "23": "11"}),
        ("17,0,1\n23,1,1\n", "names", False, {"t1": "1001", "t2": "0111"}),
        ("x,1034,2277\na,0,1\nb,1,1\n", "header", True, {"a": "01", "b": "11"}),
        ("a,,,\nb,1,0,1\n", "header", False, {"a": "???", "b": "101"}),
        ("x,1,2,3\na,1,2,3\n", "header", True, {"a": "111"}),
        ("TP53,SMAD2,SMAD4\n0,1,1\n1,0,1\n", "names", False, {"t1": "011", "t2": "101"}),
        ("x,1034,2277\na,0,1\n", "header", False, {"x": "101", "a": "010"}),
        ("0,1,2\n0,1,1\n1,0,1\n", "header", True, {"t1": "011", "t2": "101"}),
        ("cell,x,y\na,1,3\nb,3,0\n", "states", "genotype", {"a": "1?", "b": "?0"}),
        ("cell,x,y\na,1,3\nb,3,0\n", "states", "lineage", {"a": "101", "b": "010"}),
        ("0 1 2\n3 0 1\n", "format", "scite", {"t1": "0?", "t2": "10", "t3": "11"}),
        ("cell,r1\na,4\nb,del\n", "states", "lineage", {"a": "10", "b": "01"}),
        ("cell,r1,from\na,2D,gut\nb,0,lung\n", "ignore_columns", ["from"], {"a": "1", "b": "0"}),
    ],
)
def test_an_ambiguous_table_is_refused_and_the_option_named_settles_it(
    rows, refusal, text, option, value, expected
):
    flag = option.replace("_", "-").removesuffix("s")
    assert f"--{'no-' * (value is False and option == 'header')}{flag}" in refusal(text)
    assert rows(text, **{option: value}) == expected


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (CLEAN.replace("12,1,0", "12,1"), "line 3", "ragged"),
        (CLEAN.replace("12,1,0", "12,1,0,4"), "line 3", "ragged"),
        (CLEAN.replace("5,0,-1", "5"), "line 2", "ragged"),
        (CLEAN.replace(",5,0,-1", ""), "line 2", "ragged"),
        (CLEAN.replace(",r3", ""), "line 2", "ragged"),
        (BODY.replace("5,0,-1", "5"), "line 1", "ragged"),
        (BODY.replace("5,0,-1", "5,0"), "line 1", "ragged"),
        (CLEAN.replace("c,0", "a,0"), "line 4", "two taxa are named 'a' (see line 2)"),
        ("cell,x\n17,1\n17,0\n", "line 3", "two taxa"),
        (CLEAN.replace("r3", "r1"), "number 3", "two sites are named 'r1'"),
        (CLEAN.replace("b,", ","), "line 3", "no name"),
        (CLEAN.replace("b,", '"b,'), "line 3", "never closed"),
        (CLEAN + "cell,r1,r2,r3\n", "line 5", "is not a state"),
        ("cell,r1,r2,r3\nunit,state,state,state\n" + BODY, "line 2", "'state' is not a state"),
        (CLEAN.replace("5,0,-1", "x,y,z"), "line 2", "'x' is not a state"),
        ("a,x,1\nb,0,1\nc,1,0\n", "line 1", "'x' is not a state"),
        ("7\n0,1,1\n1,0,1\n", "line 1", "ragged"),
        ("mouse,r1,r2\n17,0,1\n17,1,1\n23,0,0\n", "line 3", "two taxa"),
        ("name,bits,organ\na,110,gut\nb,101,lung\n", "column 'bits'", "bit strings"),
        ("a," + "0.5," * 11 + "1\nb," + "0.7," * 11 + "0\n", "line 1", "hardly any column"),
        (CLEAN + "Total,17,2,6\n", "line 5", "totals"),
        *(
            (CLEAN.replace("12", cell), "line 3, taxon 'b', site 'r1'", f"'{cell}' is not a state")
            for cell in (
                "about 2",
                "2.5",
                "#REF!",
                "inf",
                "-9",
                "None",
                "012",
                "1/1",
                "(1)",
                "TRUE",
            )
        ),
        (BODY.replace("5", "x"), "line 1", "'x' is not a state"),
        ("cell,x,y\na,A,C\nb,G,T\n", "line 2", "no column holds states"),
        ("cell,x,y\na,0.1,0.9\nb,0.4,0.7\n", "line 2", "no column holds states"),
        ("cell,r1,r2\n", "", "no row of data"),
        (" \n", "", "empty"),
    ],
)
def test_errors_name_file_place_and_cause(refusal, text, place, cause):
    message = refusal(text)
    assert "matrix: " + place in message
    assert cause in message


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (SAVED["metadata"], "1 column of text: 'tissue'"),
        (SAVED["metadata"], "1 column of decimals: 'purity'"),
        (SAVED["title"], "'Tumour 3'"),
        (BODY, "first row was read as data"),
        ("r1,r2\n0,1\n1,1\n", "first column was read as data"),
        ("cell,r1,cluster\na,1,4\nb,0,4\n", "by name (see --keep-column): 'cluster'"),
        ("cell,r1,r2,r3,mouse\na,1,0,0,4\nb,0,1,1,4\n", "by name (see --keep-column): 'mouse'"),
        ("cell,x,y\na,1,3\nb,2,0\n", "if these are genotypes"),
        ("cell,x\na,0|1\nb,1\n", "1 polymorphic entry"),
        ("0 1 1\n1 0 1\n", "--format scite"),
    ],
)
def test_assumptions_are_stated(read, text, note):
    assert note in "\n".join(read(text).notes)


def test_transposing(read):
    text = "site,a,b,c,gene\nr1,5,12,0,x\nr2,0,1,1,y\nr3,-1,0,7,z\n"
    assert read(text, transpose=True, ignore_columns=["gene"]) == read(CLEAN)


def test_ignoring_a_column(rows, refusal):
    assert rows(CLEAN, ignore_columns=["r1", "r3"]) == {"a": "0", "b": "1", "c": "1"}
    assert "no column 'r9'" in refusal(CLEAN, ignore_columns=["r9"])


def test_missing_as_zero(rows):
    assert rows(CLEAN, missing="zero")["a"] == "1000"


@pytest.mark.parametrize("few_cells", [0, 10**6], ids=["numpy", "plain"])
def test_many_sites(read, monkeypatch, few_cells):
    monkeypatch.setattr(format_sizes, "FEW_CELLS", few_cells)
    monkeypatch.setattr(format_sizes, "PACKED_ROWS", 16)
    sites = 300
    rng = random.Random(0)
    states = [[rng.randint(-1, site % 20) for site in range(sites)] for _ in range(30)]
    text = "".join(f"t{i}," + ",".join(map(str, row)) + "\n" for i, row in enumerate(states))
    instance = read("cell," + ",".join(f"r{j}" for j in range(sites)) + "\n" + text)
    for row, digits in zip(states, instance.to_strings(), strict=True):
        own = [(row[int(site[1:])], int(state)) for site, state in instance.characters]
        assert digits == "".join("?" if a < 0 else str(int(a == b)) for a, b in own)


@pytest.mark.parametrize("separator", ["\t", " "])
@pytest.mark.parametrize("states", [None, "lineage"])
@pytest.mark.parametrize(
    "table",
    [
        "cell,r1,r2,r3\na,2019,0,1\nb,2019,1,1\nc,3021,1,0\n",
        "cell,r1,r2,r3\na,1001,0,1\nb,1001,1,1\nc,1010,1,0\n",
        "cell,r1,r2\na,2019,0\nb,2019,4007\nc,3021,4007\n",
    ],
)
def test_long_edit_numbers_are_not_bit_strings(rows, table, states, separator):
    assert rows(table.replace(",", separator), states=states) == rows(table, states=states)


def test_a_header_rules_out_bit_strings(read):
    instance = read("cell\tr1\na\t1001\nb\t1010\n", header=True, states="lineage")
    assert instance.characters == (("r1", "1001"), ("r1", "1010"))
