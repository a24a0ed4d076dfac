import re
from xml.etree import ElementTree

import pytest
from matplotlib.colors import to_hex

from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny
from msadh.model.topology import Topology
from msadh.writers import plot_matrix
from msadh.writers.pictures import to_picture
from msadh.writers.plot_branches import UNRESOLVED
from msadh.writers.plot_matrix import ONCE, REPEATED, UNEDITED, UNKNOWN, MatrixPanel
from msadh.writers.plot_order import by_likeness
from tests.sample_trees import AWKWARD_NAMES, chain, lineage_tree, star


def svg_texts(tree, title="title"):
    root = ElementTree.fromstring(to_picture(tree, "svg", title))
    return [element.text for element in root.iter("{http://www.w3.org/2000/svg}text")]


def test_entries_are_coloured_by_how_often_they_are_gained():
    tree = lineage_tree()
    panel = MatrixPanel.of(tree)
    rows = zip(panel.rows, panel.pixels, strict=True)
    colours = {tree.instance.taxa[taxon]: list(map(to_hex, row)) for (_, taxon), row in rows}
    assert colours["b"] == [ONCE[0], REPEATED[0], REPEATED[0]]
    assert colours["c"] == [ONCE[1], REPEATED[0], UNEDITED]
    assert colours["d"][1:] == [UNEDITED, UNKNOWN]
    assert colours["d"][0] not in (*ONCE, *REPEATED, UNEDITED, UNKNOWN)


@pytest.mark.parametrize(("format", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_formats_are_reproducible(format, start):
    picture = to_picture(lineage_tree(), format, "title", dpi=30)
    assert picture.startswith(start)
    assert picture == to_picture(lineage_tree(), format, "title", dpi=30)


def test_names_stay_text():
    texts = svg_texts(chain([*AWKWARD_NAMES, "bell\a"]), "$\\bad{$")
    assert {*AWKWARD_NAMES, "bell\\x07", "$\\bad{$"} <= set(texts)


@pytest.mark.parametrize("rows", [[], [""], ["00"], ["?"]])
def test_degenerate_matrices(rows):
    assert "title" in svg_texts(star(rows))


def test_a_sampled_matrix_says_so(monkeypatch):
    monkeypatch.setattr(plot_matrix, "MOST_ROWS", 100)
    monkeypatch.setattr(plot_matrix, "MOST_COLUMNS", 200)
    texts = svg_texts(chain([f"t{i}" for i in range(2600)]))
    assert "100 of 2,600 taxa × 200 of 2,600 characters" in texts


def test_a_polytomy_is_sorted_by_likeness_whatever_the_files_order():
    rows = {
        "a": "1000",
        "b": "0100",
        "c": "1010",
        "d": "0101",
        "e": "1010",
        "f": "0000",
        "g": "0000",
    }
    orders = set()
    for names in ("abcdefg", "gfedcba"):
        instance = Instance.from_strings([rows[name] for name in names], taxa=names)
        tree = by_likeness(Phylogeny.from_topology(instance, Topology.star(7)))
        orders.add("".join(tree.names[1:]))
    (order,) = orders
    assert [rows[name] for name in order] == ["0000"] * 2 + ["1000", "1010", "1010", "0100", "0101"]


@pytest.mark.parametrize(("rows", "is_marked"), [(["1"] * 3, True), (["1"] * 2, False)])
def test_a_polytomy_has_a_bar_of_its_own_that_the_legend_explains(rows, is_marked):
    picture = to_picture(star(rows), "svg", "title").decode()
    assert ("unresolved" in picture) == is_marked
    assert bool(re.search(rf'<path d="M [^"]*L[^>]*stroke: {UNRESOLVED}', picture)) == is_marked
