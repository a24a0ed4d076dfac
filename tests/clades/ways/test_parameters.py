import numpy as np
import pytest

import msadh
from msadh.clades.ways.parameters import Parameters, watched_sites
from msadh.clades.ways.sites import SiteMatrix
from msadh.model.instance import Character, Instance


def evolve(silencing, dropout, editing=0.1):
    """128 cells after 7 divisions."""
    rng, cells = np.random.default_rng(0), np.zeros((1, 30), int)
    for _ in range(7):
        cells = cells.repeat(2, 0)
        is_edited = (cells == 0) & (rng.random(cells.shape) < editing)
        cells = np.where(is_edited, rng.integers(1, 20, cells.shape), cells)
        cells[rng.random(cells.shape) < silencing] = -1
    cells[rng.random(cells.shape) < dropout] = -1
    return cells


def estimate(cells):
    return Parameters.estimate(SiteMatrix.of(msadh.read(cells, states="lineage")))


def test_silencing_is_told_from_dropout():
    silenced, dropped = estimate(evolve(0.04, 0)), estimate(evolve(0, 0.25))
    assert 0.015 < silenced.silencing < 0.06 and silenced.dropout < 0.05
    assert dropped.silencing < 0.002 and dropped.dropout == pytest.approx(0.25, abs=0.03)


def test_rarer_edits_are_dearer():
    common, rare = estimate(evolve(0, 0, 0.1)), estimate(evolve(0, 0, 0.01))
    assert rare.edit_price - common.edit_price == pytest.approx(np.log(10), abs=0.5)


def test_sites_that_go_missing_together_are_watched_once():
    sites = SiteMatrix.of(msadh.read(["??1?1", "11?01", "00001"]))
    assert watched_sites(sites).tolist() == [True, False, True, False, False]


def test_an_ambiguous_entry_splits_its_site_unless_it_may_be_blurred():
    plain = Instance.from_strings(["100", "010", "??0", "000"])
    instance = Instance(
        plain.taxa, tuple(Character("s", c) for c in "abc"), plain.must, plain.allowed, (1, 1, 1)
    )
    assert SiteMatrix.of(instance).entries[2].tolist() == [-1, -1, 0]
    assert SiteMatrix.of(instance, blur=True).entries.ravel().tolist() == [1, 2, -1, 0]
