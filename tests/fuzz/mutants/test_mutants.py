import re
from importlib.util import find_spec
from pathlib import Path

import pytest

from msadh_fuzz import properties
from msadh_fuzz.campaigns.workers import local_workers
from msadh_fuzz.mutants import kernels, planted
from msadh_fuzz.mutants.edits import Drop, Mutant, Replace, StaleMutant
from msadh_fuzz.mutants.hunt import hunt

SOURCE = """
def first(x):
    if x < 0:
        raise ValueError(
            "é is negative"
        )
    return x + 1

def second(x):
    return x + 1
"""


@pytest.mark.parametrize("mutant", planted.select(), ids=lambda mutant: mutant.name)
def test_every_mutant_still_fits_the_code(mutant):
    assert mutant.sources()
    assert properties.select([mutant.suspects])


def test_there_are_enough_mutants_with_names_of_their_own():
    assert len({mutant.name for mutant in planted.select()}) == len(planted.select()) >= 30


def test_edits_change_one_place():
    scope = {}
    edited = Replace("m", "x  +\n1", "x + 2", within="second").apply(SOURCE)
    exec(Drop("m", "is negative").apply(edited), scope)
    assert (scope["first"](-5), scope["second"](0)) == (-4, 2)


@pytest.mark.parametrize(
    "edit",
    [
        Replace("m", "x + 1", "x"),
        Replace("m", "x + 3", "x"),
        Replace("m", "x + 1", "x", within="third"),
        Drop("m", "return"),
        Drop("m", "x < 0"),
    ],
)
def test_an_edit_that_does_not_fit_exactly_once_is_refused(edit):
    with pytest.raises(StaleMutant):
        edit.apply(SOURCE)


def test_a_kill_names_the_property_and_the_shrunk_instance(fuzz_json):
    code, report = fuzz_json("mutants", "-k", "nested-characters-conflict", "--workers", 1)
    assert (code, report["killed"], report["total"]) == (0, 1, 1)
    [verdict] = report["mutants"]
    assert verdict["property"] == "reductions.conflict-graph"
    assert len(verdict["instance"]) == len("10 11")


def test_only_a_real_bug_counts_as_killed():
    def verdict(old, new):
        edit = Replace("msadh.paper.conflicts", old, new)
        mutant = Mutant("trial", "", "reductions.conflict-graph", [edit])
        return workers.submit(hunt, mutant, 0, 60).result().status

    with local_workers(1) as workers:
        assert verdict("no such text", "") == "broken"
        assert verdict("& ~lca(having)", "& (~lca(having))") == "broken"
        assert verdict("& ~lca(having)", "& misspelt") == "broken"


def test_a_harmless_edit_survives(monkeypatch):
    chosen = properties.select(["reductions.conflict-graph"])
    monkeypatch.setattr(properties, "select", lambda patterns=(): chosen)
    monkeypatch.setattr("msadh_fuzz.campaigns.exploration._isolate_hypothesis", lambda: None)
    edit = Replace("msadh.paper.conflicts", "& ~lca(having)", "& ~lca(having) & -1")
    verdict = hunt(Mutant("trial", "", "*", [edit]), 0, 0.2)
    assert verdict.status == "survived" and verdict.tried > 0


def test_only_the_kernels_that_use_an_edit_are_compiled_afresh(monkeypatch, tmp_path):
    edited = "STEP = 1\ndef inner(x): return x + STEP\ndef sibling(x): return x\n"
    callers = "def outer(x): return module.inner(x)\ndef top(x): return outer(sibling(x))\n"
    (folder := tmp_path / "msadh/engine/kernels").mkdir(parents=True)
    (folder / "edited.py").write_text(edited)
    (folder / "callers.py").write_text(callers + "def apart(x): return sibling(x)\n")
    monkeypatch.setattr(kernels, "_TOP", tmp_path)
    affected = kernels.affected_names([(edited, edited.replace("STEP = 1", "STEP = 2"))])
    assert affected == {"STEP", "inner", "outer", "top"}


def test_an_edit_of_a_real_kernel_leaves_most_others_in_the_cache():
    [mutant] = planted.select(["kernel-tile-offset"])
    [(module, edited)] = mutant.sources().items()
    source = (path := Path(find_spec(module).origin)).read_text()
    texts = (other.read_text() for other in path.parent.glob("*.py"))
    defined = {name for text in texts for name in re.findall(r"(?m)^def (\w+)", text)}
    assert 1 < len(kernels.affected_names([(source, edited)]) & defined) < len(defined) / 2
