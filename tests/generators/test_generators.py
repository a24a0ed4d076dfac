import json
import random

import numpy as np
import pytest

import msadh
from msadh.clades.ways.sites import SiteMatrix
from msadh.cli import main
from msadh.errors import InputError
from msadh.generators import FAMILIES, generate
from msadh.generators.variations import random_bits
from msadh.readers.files import read_matrix
from msadh_oracles import brute_force

SMALL = {
    "evolved": {"taxa": 7, "characters": 6, "penalty": 3},
    "perfect": {"taxa": 7, "characters": 9},
    "vertex-cover": {"taxa": 7, "characters": 6, "cover": 2},
    "tight-cover": {"characters": 6, "penalty": 2},
    "tight-hitting": {"characters": 6},
    "root-only": {},
    "empty": {},
}


def optimum(instance):
    return brute_force.optimum(instance.must, instance.allowed, instance.weights)


@pytest.mark.parametrize("family", SMALL)
def test_what_a_family_plants_is_true(family):
    for seed in range(20):
        sample = generate(family, seed=seed, **SMALL[family])
        best = optimum(sample.instance)
        assert best <= sample.upper_bound
        assert sample.optimum == (None if family == "evolved" else best)


def test_the_planted_tree_stays_within_the_penalty_and_survives_unknowns():
    for seed in range(20):
        sample = generate("evolved", seed=seed, unknowns=0.3, **SMALL["evolved"])
        assert optimum(sample.instance) <= sample.upper_bound <= 6 + 3


def test_weights_void_what_was_planted():
    sample = generate("perfect", max_weight=3)
    assert set(sample.instance.weights) == {0, 1, 2, 3}
    assert sample.optimum is None and sample.upper_bound is None


def test_changes_per_edge_sets_the_mean():
    sample = generate("evolved", taxa=1000, characters=500, changes_per_edge=1)
    assert 1900 < sample.upper_bound <= 1999


@pytest.mark.parametrize("family", ["uniform", "evolved", "lineage", "vertex-cover", "wide"])
def test_the_seed_decides_the_matrix(family):
    assert generate(family, seed=1) == generate(family, seed=1)
    assert generate(family, seed=1).instance != generate(family, seed=2).instance


def test_a_seed_means_the_same_matrix_in_every_release():
    assert generate("evolved", seed=1, taxa=3, characters=5).instance.to_strings() == [
        "10011",
        "11111",
        "10111",
    ]


def test_the_densest_graph_has_every_edge_once():
    instance = generate("vertex-cover", taxa=12, characters=6, cover=3).instance
    assert len(set(instance.must)) == 12
    assert {row.bit_count() for row in instance.must} == {2}


@pytest.mark.parametrize("width", [63, 64, 65, 128])
def test_wide_matrices_use_the_edges_of_words(width):
    present = generate("wide", taxa=12, characters=width).instance.present
    assert all(present >> column & 1 for column in (0, 63, 64, width - 1) if column < width)


@pytest.mark.parametrize("share", [0, 0.01, 0.3, 0.5, 1])
def test_random_bits_have_the_share_asked_for(share):
    ones = random_bits(random.Random(0), 100_000, share).bit_count()
    assert ones / 100_000 == pytest.approx(share, abs=0.005)


def test_a_lineage_cell_has_one_state_a_site_and_loses_whole_sites():
    instance = generate("lineage", taxa=2000, dropout=0.2).instance
    sites = {}
    for column, character in enumerate(instance.characters):
        sites[character.site] = sites.get(character.site, 0) | 1 << column
    entries = [
        (must & site, (allowed ^ must) & site, site)
        for must, allowed in zip(instance.must, instance.allowed, strict=True)
        for site in sites.values()
    ]
    assert all(ones.bit_count() <= 1 and lost in (0, site) for ones, lost, site in entries)
    assert sum(bool(lost) for _, lost, _ in entries) / len(entries) == pytest.approx(0.2, abs=0.01)
    assert max(instance.weights) > 4 * min(instance.weights)


@pytest.mark.parametrize(
    ("family", "settings", "cause"),
    [
        ("nonesuch", {}, "no family"),
        ("uniform", {"penalty": 1}, "no setting penalty"),
        ("uniform", {"taxa": -1}, "taxa must lie"),
        ("uniform", {"density": float("nan")}, "density must lie"),
        ("uniform", {"taxa": 10**6, "characters": 10**6}, "entries"),
        ("evolved", {"penalty": 1, "changes_per_edge": 1}, "not both"),
        ("vertex-cover", {"taxa": 100, "characters": 4}, "1 to 3 taxa"),
        ("lineage", {"unknowns": 0.1}, "dropout"),
    ],
)
def test_bad_settings_are_named(family, settings, cause):
    with pytest.raises(InputError, match=cause):
        generate(family, **settings)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_command_writes_each_family_so_that_it_reads_back(family, tmp_path, capsys):
    path, priors = tmp_path / "matrix", tmp_path / "priors.csv" if family == "lineage" else None
    extra = ["--priors", str(priors)] if priors else []
    assert main(["generate", family, "--seed", "4", "-o", str(path), "--json", *extra]) == 0
    sample = generate(family, seed=4)
    assert read_matrix(path, priors=priors) == sample.instance
    assert json.loads(capsys.readouterr().out)["optimum"] == sample.optimum


def test_the_command_never_drops_weights(tmp_path, capsys):
    arguments = ["generate", "uniform", "--max-weight", "5", "--unknowns", "0.2", "-o"]
    assert main([*arguments, str(tmp_path / "m.csv")]) == 2
    assert "only NEXUS" in capsys.readouterr().err
    assert main([*arguments, str(tmp_path / "m.nex")]) == 0
    expected = generate("uniform", max_weight=5, unknowns=0.2).instance
    assert read_matrix(tmp_path / "m.nex") == expected


@pytest.mark.parametrize("taxa", [1, 2, 60])
def test_the_true_tree_is_written_with_every_division(tmp_path, taxa):
    matrix, tree = tmp_path / "cells.csv", tmp_path / "true.nwk"
    flags = ["--taxa", str(taxa), "--dropout", "0", "-o", str(matrix), "--tree", str(tree)]
    assert main(["generate", "lineage", *flags]) == 0
    sample, text = generate("lineage", taxa=taxa, dropout=0), tree.read_text()
    assert text.count("(") == max(1, taxa - 1)
    units = msadh.score(sample.instance, tree) * sample.instance.scale
    assert round(units) == sample.true_tree.under_new_root().units(sample.instance)
    if taxa == 60:
        assert units < 0.6 * sum(map(sample.instance.units_of, sample.instance.must))


@pytest.mark.parametrize(
    "flags",
    [
        ["uniform", "--tree", "t.nwk"],
        ["lineage", "--tree", "-"],
        ["lineage", "--tree", "t.nwk.gz"],
        ["lineage", "--tree", "same", "-o", "same"],
        ["lineage", "--tree", "t.nwk", "--taxa", "0"],
    ],
)
def test_a_true_tree_that_cannot_be_written_is_refused(tmp_path, monkeypatch, capsys, flags):
    monkeypatch.chdir(tmp_path)
    assert main(["generate", *flags]) == 2
    assert "tree" in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.mark.parametrize("states", [1, 6])
def test_wrong_calls_fall_on_the_same_cells_at_the_rate_asked_for(states):
    def entries(**settings):
        instance = generate("lineage", taxa=200, states=states, **settings).instance
        table = SiteMatrix.of(instance)
        names = np.array([int(instance.characters[j].state) for j in table.columns])
        return np.where(table.entries > 0, names[table.first + table.entries - 1], table.entries)

    right, called = entries(edited=0.9), entries(edited=0.9, error_rate=0.1)
    assert ((right < 0) == (called < 0)).all() and called.max() == states
    assert (right != called)[right >= 0].mean() == pytest.approx(0.1, abs=0.015)
    lost = (called == 0)[(right != called) & (right > 0)].mean()
    assert lost == pytest.approx(0.5 if states > 1 else 1, abs=0.07)
