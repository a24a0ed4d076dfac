import sys

import msadh
from benchmarks.support import held_out, large, noisy
from benchmarks.support.__main__ import main
from benchmarks.support.joining import neighbour_joining
from msadh.readers.newick import parse_tree
from msadh_fuzz.outputs.supported_tree import clades_of


def test_a_tree_is_scored_against_the_truth_beside_published_figures(tmp_path, monkeypatch, capsys):
    for folder, listing in (("simulated", "published_f1.tsv"), ("intmemoir", "published_rf.tsv")):
        (tmp_path / "truth" / folder).mkdir(parents=True)
        (tmp_path / "truth" / folder / listing).write_text("matrix\tpeer\n")
    colonies = tmp_path / "truth" / "intmemoir"
    (colonies / "published_rf.tsv").write_text("matrix\tpeer\nm.csv\t0.25\n")
    (colonies / "m.csv").write_text("cell,r1,r2\na,1,0\nb,1,0\nc,0,1\nd,0,1\n")
    (colonies / "m.true.nwk").write_text("(((a,b),c),d);")
    flags = ["--data", tmp_path, "--parts", "accuracy", "--plot", tmp_path / "c.png"]
    monkeypatch.setattr(sys, "argv", ["support", *map(str, flags)])
    main()
    out = capsys.readouterr().out
    assert "| all (1) | 0.500 | 0.250 |" in out and "50.0% of 2" in out
    assert (tmp_path / "c.png").stat().st_size


def test_neighbour_joining_is_rooted_at_the_unedited_state():
    instance = msadh.read(["110000", "101000", "000110", "000101", "000101"])
    assert clades_of(neighbour_joining(instance)) == {0b00011, 0b11100, 0b11000}


def test_fitch_counts_losses_as_it_does_gains_and_missing_entries_not_at_all():
    instance = msadh.read(["11", "10", "1?", "01"])
    assert held_out.fitch_changes(parse_tree("((t1,t2),(t3,t4));", instance), instance) == 2


def test_each_barcode_is_hidden_once():
    instance = msadh.read(["1" * 15, "0" * 15])
    sizes = [(a.num_characters, b.num_characters) for a, b in held_out.folds(instance)]
    assert sizes == [(9, 6), (12, 3), (12, 3), (12, 3)]


def test_a_large_clade_that_is_one_taxon_off_overlaps_though_it_is_not_found():
    assert noisy.f1_and_overlap({2**19 - 1, 3}, frozenset({2**20 - 1, 3})) == ["0.500", "0.950"]


def test_labels_are_read_in_the_order_of_a_trees_clades():
    newick = "((a:1,(b:0,c:0)0.25:1)0.5:0,(d:1,e:1)0.75:2)1;"
    assert large._labels_in_preorder(newick).tolist() == [1, 0.5, 0.25, 0.75]
