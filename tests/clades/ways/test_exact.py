import math
import re
import shutil
import subprocess
from random import Random

import pytest

import msadh
from msadh.generators import simulated, variations
from msadh_fuzz import properties
from msadh_fuzz.cases import hard_matrices
from msadh_fuzz.checks.property import NotApplicable


@pytest.mark.parametrize("name", ["probability", "ties"])
def test_the_recurrences_agree_with_listing_every_tree(name):
    found, judged = properties.named(f"support.{name}"), 0
    for seed in range(30):
        instance = (found.sources[0] if seed % 2 else hard_matrices.draw_tiny)(Random(seed))
        if instance.num_taxa <= 6:
            try:
                found.check(instance)
                judged += 1
            except NotApplicable:
                pass
    assert judged >= 15


def test_with_no_evidence_the_probabilities_are_the_yule_prior():
    result = msadh.support(["?"] * 6)
    for size in range(2, 6):
        expected = 2 * 6 / (size * (size + 1)) / math.comb(6, size)
        assert result.of(result.instance.taxa[:size]) == pytest.approx(expected)


def test_all_trees_on_18_equal_taxa_are_counted_without_overflow():
    result = msadh.support(["1"] * 18, by="ties", max_trees=3)
    assert result.num_optimal_trees == math.prod(range(1, 34, 2))
    assert result.of(["t1", "t2"]) == pytest.approx(1 / 33)
    assert len(set(result.trees)) == 3


def test_bremer_support_is_the_cost_of_the_next_best_tree():
    result = msadh.support(["110", "110", "001", "001"], by="ties", weights=[1, 2, 0.5])
    bremer = {tuple(row["taxa"]): row["bremer"] for row in result.table("clades")}
    assert bremer == {("t1", "t2"): 3, ("t3", "t4"): 0.5}


def test_the_order_of_the_rows_does_not_choose_between_equal_clades():
    instance = msadh.read(["10"] * 4 + ["01"] * 3)
    trees = [instance, instance.select(taxa=[6, 2, 4, 0, 3, 1, 5])]
    clades = [{frozenset(r["taxa"]) for r in msadh.support(t).table("clades")} for t in trees]
    assert clades[0] == clades[1]


@pytest.mark.skipif(not shutil.which("phylip"), reason="PHYLIP is not installed")
@pytest.mark.parametrize("seed", range(12))
def test_penny_counts_as_many_optimal_trees(seed, tmp_path):
    rng = Random(seed)
    instance = simulated.uniform(rng, rng.randint(4, 7), rng.randint(3, 7), 0.4).instance
    instance = variations.with_unknowns(rng, instance, 0.125 * (seed % 2))
    rows = [f"{n:10}{row}" for n, row in zip(instance.taxa, instance.to_strings(), strict=True)]
    size = f"{instance.num_taxa} {instance.num_characters}"
    (tmp_path / "infile").write_text("\n".join([size, *rows, ""]))
    answers = b"P\nF\n1000000\nH\n1000000000\n2\nY\n"
    subprocess.run(
        ["phylip", "penny"], input=answers, cwd=tmp_path, capture_output=True, check=True
    )
    found = re.search(r"(\d+) trees in all found", (tmp_path / "outfile").read_text())
    # penny keeps no more than 1,000.
    count = min(msadh.support(instance, by="ties").num_optimal_trees, 1000)
    assert count == (int(found[1]) if found else 1)
