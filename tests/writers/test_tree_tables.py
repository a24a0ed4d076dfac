import csv
import io

from msadh.text.spreadsheets import to_spreadsheet_text
from msadh.writers.tree_tables import TABLES, to_delimited
from tests.sample_trees import chain, lineage_tree, star


def table_text(tree, name, delimiter):
    return to_delimited(TABLES[name](tree, to_spreadsheet_text), delimiter)


def table_records(tree, name):
    header, *rows = TABLES[name](tree, str)
    return [dict(zip(header, row, strict=True)) for row in rows]


def lines(name):
    return table_text(lineage_tree(), name, ",").splitlines()


def test_changes():
    assert lines("changes") == [
        "parent,child,site,state,cost,taxa_below,gains",
        "root,c,A,7,2,1,1",
        "root,c,B,x,1,1,2",
        "root,e,C,2,1,1,2",
        "root,node1,A,3,1,3,1",
        "node1,b,B,x,1,1,2",
        "node1,b,C,2,1,1,2",
    ]


def test_ancestors():
    assert lines("ancestors") == ["node,A,B,C", "root,0,0,0", "node1,3,0,0"]


def test_imputed():
    assert lines("imputed") == ["taxon,site,state", "d,A,3", "d,C,0"]


def test_imputed_binary_characters():
    assert table_records(star(["1?0"]), "imputed") == [{"taxon": "t1", "site": "c2", "state": "0"}]


def test_homoplasy():
    assert lines("homoplasy") == [
        "site,state,taxa,gains,extra_gains,consistency,weight,cost",
        "A,3,2,1,0,1.0,1,1",
        "A,7,1,1,0,1.0,2,2",
        "B,x,2,2,1,0.5,1,2",
        "C,2,2,2,1,0.5,1,2",
    ]


def test_a_character_that_no_taxon_has():
    assert table_text(star(["0"]), "homoplasy", "\t").endswith("c1\t1\t0\t0\t0\t\t1\t0\n")


def test_formulas_are_disarmed_in_files_only():
    tree = chain(["x", '=HYPERLINK("a,b")'])
    rows = list(csv.DictReader(io.StringIO(table_text(tree, "changes", ","))))
    assert rows[-1]["child"] == '\'=HYPERLINK("a,b")'
    assert table_records(tree, "changes")[-1]["child"] == '=HYPERLINK("a,b")'
