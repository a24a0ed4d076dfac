import json

import pytest

from msadh.cli import main


@pytest.fixture
def score(tmp_path, capfd):
    def run(rows, tree, *flags, code=0):
        (tmp_path / "matrix").write_text("\n".join(rows))
        (tmp_path / "tree").write_text(tree)
        assert main(["score", str(tmp_path / "matrix"), str(tmp_path / "tree"), *flags]) == code
        out = capfd.readouterr().out
        return json.loads(out) if "--json" in flags else " ".join(out.split())

    return run


def test_the_root_edge_is_charged_once(score):
    assert score(["11", "10"], "(t1,t2);") == "cost 2"


def test_a_polytomy_stays_and_the_cheapest_of_several_trees_counts(score):
    report = score(["10", "10", "01"], "(t1,t2,t3); ((t1,t2),t3);", "--json")
    assert (report["cost"], report["costs"]) == (2, [3, 2])


def test_gap(score):
    rows = ["10", "10", "01"]
    report = score(rows, "(t1,t2,t3);", "--gap", "--json")
    assert (report["cost"], report["best_cost"], report["lower_bound"]) == (3, 2, 2)
    assert report["excess_at_least"] == report["excess_at_most"] == 1
    assert score(rows, "(t1,t2,t3);", "--gap") == "cost 3 optimum 2 (proved) excess 1 (gap 33.33%)"
    assert "this tree is optimal" in score(rows, "((t1,t2),t3);", "--gap")


def test_mismatched_leaves_are_named(score):
    error = score(["11", "10"], "(t1,other);", "--json", code=2)["error"]
    assert "'other'" in error
    assert "'t2'" in error


@pytest.mark.parametrize(
    ("tumour", "tree", "weighted", "unit"),
    [
        ("3513_NT_T1_Fam", "star_cdp_one_sol", 306.9448, 145),
        ("3513_NT_T1_Fam", "star_cdp_strict_consensus", 542.7809, 275),
        ("3513_NT_T1_Fam", "startle_nni_cpp", 316.1842, 138),
        ("3724_NT_All", "star_cdp_one_sol", 4462.7504, 1477),
        ("3724_NT_All", "star_cdp_strict_consensus", 4811.2339, 1769),
        ("3724_NT_All", "startle_nni_cpp", 5104.5238, 1513),
    ],
)
def test_published_trees(shared, capfd, tumour, tree, weighted, unit):
    stem = shared / "data" / "lineage" / tumour
    args = ["score", f"{stem}_pruned_character_matrix.csv", f"{stem}_{tree}.tre", "--json"]
    assert main(args) == main([*args, "--priors", f"{stem}_priors.csv"]) == 0
    costs = [json.loads(line)["cost"] for line in capfd.readouterr().out.splitlines()]
    # Each weight is rounded to a millionth, and the published figure to four places.
    assert costs == [unit, pytest.approx(weighted, abs=unit * 5e-7 + 5e-5)]
