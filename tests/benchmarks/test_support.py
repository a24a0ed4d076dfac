import sys

from benchmarks.support.__main__ import main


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
