from collections import Counter
from itertools import combinations
from pathlib import Path
from random import Random

import pytest

import msadh
from msadh.generators import simulated, variations
from msadh.model.instance import Instance
from msadh_fuzz.checks.certified import Interval
from msadh_fuzz.explain import files
from msadh_fuzz.explain.conflict_panel import MOST_SHOWN, choose_characters, conflicts_of
from msadh_fuzz.explain.diagrams import to_diagram
from msadh_fuzz.explain.page import draw_page

MATRIX = Instance.from_strings(["1100", "0110", "1110", "0111"])
WRONG = "((t1,t4),(t2,t3));"


def words_of(figure):
    return [text.get_text() for axes in figure.axes for text in (axes.title, *axes.texts)]


def test_both_trees_and_a_figure_are_saved():
    saved = files.save_explanation(Path("case.csv"), MATRIX, WRONG, "too $dear$")
    assert [path.name for path in saved] == ["case.answer.nwk", "case.optimal.nwk", "case.png"]
    assert [msadh.score(MATRIX, path) for path in saved[:2]] == [6, 5]
    assert saved[2].read_bytes().startswith(b"\x89PNG")


@pytest.fixture
def pages(monkeypatch):
    drawn = []
    monkeypatch.setattr(files, "render", lambda draw, *_, **__: drawn.append(draw()) or b"")
    return drawn


def test_a_tree_is_called_optimal_only_on_the_word_of_an_oracle(monkeypatch, pages):
    monkeypatch.setattr(files, "enclose_optimum", lambda *_: Interval(4, 5))
    saved = files.save_explanation(Path("case.csv"), MATRIX)
    assert [path.name for path in saved] == ["case.best.nwk", "case.png"]
    assert "The best tree found costs 5" in words_of(pages[0])


def test_the_answer_is_saved_even_if_the_engine_crashes(monkeypatch, pages):
    monkeypatch.setattr(files, "solve_instance", lambda *_: 1 / 0)
    arcs, _ = files.save_explanation(Path("case.csv"), MATRIX, [(0, 2), (2, 3), (3, 99)])
    assert arcs.read_text() == "0000 0100\n0100 1100\n1100 0x63\n"
    assert any(word.startswith("The answer is invalid") for word in words_of(pages[0]))


def test_the_figure_shows_what_the_answer_pays_for_twice():
    best = msadh.solve(MATRIX).tree
    trees = {"answer": to_diagram(MATRIX, WRONG), "optimal tree": to_diagram(MATRIX, best)}
    words = words_of(draw_page(MATRIX, trees, ""))
    assert {"The answer costs 6", "The optimal tree costs 5", "1110\nt3", "1111"} <= set(words)
    assert {"c1\n2 | 1", "c1\n2 | 2"} & set(words)


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        ("((t1,t2),t9);", "t9"),
        ("((t1", ""),
        ([(0, 2), (2, 3), (3, 7), (2, 6)], "not reached: 't4'"),
        ([(0, 7), (7, 3), (0, 6), (6, 14)], "do not lead away from the root: 1"),
        ([(0, 3), (3, 7), (0, 6), (6, 14), (-1, 3), (0, 16)], "outside the hypercube: 2"),
    ],
)
def test_an_invalid_answer_is_drawn_with_its_fault(answer, fault):
    diagram = to_diagram(MATRIX, answer)
    assert fault in diagram.faults[0]
    assert sorted(taxon for taxa in diagram.taxa.values() for taxon in taxa) == [0, 1, 2, 3]


@pytest.mark.parametrize(("taxa", "width"), [(1, 1), (6, 9), (12, 70), (90, 400)])
def test_unknowns_weights_and_size_leave_the_cost_and_the_page_in_order(taxa, width):
    rng = Random(taxa)
    instance = variations.with_unknowns(rng, simulated.uniform(rng, taxa, width, 0.5).instance, 0.1)
    instance = instance.with_weights([rng.randint(1, 3) for _ in range(width)])
    newick = "(" * (taxa - 1) + "t1" + "".join(f",{name})" for name in instance.taxa[1:]) + ";"
    diagram = to_diagram(instance, newick)
    assert diagram.units(instance) == msadh.score(instance, newick)
    assert max(draw_page(instance, {"answer": diagram}, "").get_size_inches()) < 25


def test_conflicts_are_those_of_the_known_entries():
    rng = Random(0)
    instance = variations.with_unknowns(rng, simulated.uniform(rng, 7, 30, 0.4).instance, 0.3)
    for one, other in combinations(range(30), 2):
        gametes = {row[one] + row[other] for row in instance.to_strings()}
        assert bool(conflicts_of(instance, one) >> other & 1) == ({"11", "10", "01"} <= gametes)
    dearer, cheaper = (
        Counter(dict.fromkeys(range(30), 2) | {29: 3}),
        Counter(dict.fromkeys(range(30), 2)),
    )
    chosen, is_whole = choose_characters(instance, [dearer, cheaper])
    assert (len(chosen), is_whole) == (MOST_SHOWN, False) and 29 in chosen
