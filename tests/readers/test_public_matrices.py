import csv
import math
from pathlib import Path

import pytest

from msadh.readers.files import read_matrix

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def test_every_reference_matrix_has_its_taxa_and_needs_no_assumption(shared):
    with (shared / "data/reference.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            instance = read_matrix(shared / "data" / row["matrix"])
            assert instance.num_taxa == int(row["taxa"])
            assert len(instance.notes) == 1


@pytest.mark.parametrize(
    ("matrix", "priors", "edit", "probability"),
    [
        ("3513_NT_T1_Fam_character_matrix.txt", "3513_NT_T1_Fam_priors.csv", "r0:3", 0.643083),
        ("bar10_character_matrix_without_cluster.csv", "bar10_mutation_prior.csv", "c30:1", 1 / 19),
        ("example1_character_matrix.csv", "example1_priors.csv", "r1:3", 141 / 165),
    ],
)
def test_real_priors(shared, matrix, priors, edit, probability):
    folder = shared / "data/lineage"
    instance = read_matrix(folder / matrix, priors=folder / priors)
    weights = dict(zip((c.name for c in instance.characters), instance.weights, strict=True))
    assert instance.to_cost(weights[edit]) == round(-math.log(probability), 6)


@pytest.mark.parametrize(
    ("name", "priors", "shape"),
    [
        ("lineage.csv", EXAMPLES / "lineage_priors.csv", (12, 17)),
        ("small.txt", None, (7, 8)),
        ("insertions.nex", None, (6, 9)),
        ("traits.phy", None, (6, 7)),
    ],
)
def test_examples(name, priors, shape):
    instance = read_matrix(EXAMPLES / name, priors=priors)
    assert (instance.num_taxa, instance.num_characters) == shape
