import json
import pickle
from pathlib import Path
from xml.etree import ElementTree

import pytest

from msadh import InputError
from msadh_fuzz.gating import api, run


def junit_counts(report):
    suite = ElementTree.fromstring(report.to_junit())[0]
    return [int(suite.get(count)) for count in ("tests", "failures", "skipped")]


def test_a_solver_may_improve_but_not_worsen_or_break_its_claim(gate, baseline):
    kinds, report = gate(4, update=True)
    assert (kinds, report.passed) == (["new matrix"], True)
    written = baseline()
    assert gate(3)[1].passed
    kinds, report = gate(5)
    assert (kinds, report.passed) == (["worsened approximation"], False)
    assert "solver: was 4, is now 5" in repr(pickle.loads(pickle.dumps(report)))
    kinds, report = gate(7, update=True)
    assert (kinds, report.passed, baseline()) == (["violated claim"], False, written)


def test_a_crash_shows_its_traceback_and_a_changing_answer_is_called_flaky(gate, corpus):
    def crashing(instance):
        return {}["lacking"]

    gate(3, update=True)
    report = api.gate(corpus, solver=crashing, seconds=0)
    assert "failed run" in report
    assert 'return {}["lacking"]' in report and 'return {}["lacking"]' in report.to_junit()
    costs = iter([4, 4, 3])
    report = api.gate(corpus, solver=lambda instance: next(costs), ratio=2, seconds=0)
    assert "flaky solver: its cost was 4, and then 3" in report and not report.passed


def test_an_edited_matrix_is_not_blamed_on_the_solver(gate, corpus):
    gate(3, update=True)
    (corpus / "conflict.txt").write_text("100\n011\n111\n")
    kinds, report = gate(4)
    assert kinds == ["changed matrix"] and "may now read the file differently" in report


@pytest.mark.parametrize("version", [1, 2])
def test_a_matrix_that_gains_an_unknown_fails_until_its_skip_is_accepted(
    gate, corpus, baseline, version
):
    (corpus / "other.txt").write_text("10\n01\n11\n")
    gate(3, update=True)
    (corpus / "baseline.json").write_text(json.dumps(baseline() | {"version": version}))
    (corpus / "other.txt").write_text("10\n01\n1?\n")
    kinds, report = gate(3)
    assert (kinds, report.passed, junit_counts(report)) == (["changed matrix"], False, [2, 1, 0])
    gate(3, update=True)
    _, report = gate(3)
    assert (report.passed, junit_counts(report)) == (True, [2, 0, 1])
    assert "skipped other.txt: it has unknown entries" in report
    assert "1 replayed, 1 skipped" in report


def test_the_only_matrix_may_not_gain_an_unknown_either(gate, corpus):
    gate(3, update=True)
    (corpus / "conflict.txt").write_text("10\n01\n1?\n")
    assert gate(3)[0] == ["changed matrix"]
    with pytest.raises(InputError, match=r"takes none of the matrices.*--unknowns"):
        gate(3, update=True)


def test_a_matrix_is_not_lost_with_a_flag_nor_added_unseen(gate, corpus, baseline):
    (corpus / "unknown.txt").write_text("10\n0?\n01\n11\n")
    gate(3, update=True, unknowns=True)
    assert gate(3)[0] == ["skipped matrix"]
    (corpus / "new.txt").write_text("1?\n01\n")
    assert gate(3)[0] == ["new matrix", "skipped matrix"]
    # Version 1 has no entry for what was skipped.
    (corpus / "baseline.json").write_text(json.dumps(baseline() | {"version": 1}))
    assert gate(3)[1].to_json()["skipped"] == ["new.txt", "unknown.txt"]
    assert gate(3)[0] == ["skipped matrix"]


def test_each_named_solver_is_held_to_its_own_costs(gate, baseline):
    gate(3, name="good", update=True)
    gate(5, name="poor", update=True)
    assert baseline()["matrices"]["conflict.txt"]["costs"] == {"solver:good": 3, "solver:poor": 5}
    kinds, report = gate(4, name="poor")
    assert kinds == [] and "not part of this run: 'solver:good'" in report
    assert gate(4, name="good")[0] == ["worsened approximation"]
    assert gate(3, name="misspelt")[0] == gate(3)[0] == ["new cost"]


def test_other_files_are_named_and_weights_are_read(gate, corpus, baseline):
    (corpus / "conflict.weights.csv").write_text("2\n2\n")
    (corpus / "gone.priors.csv").write_text("")
    (corpus / "m.xlsx").write_text("")
    _, report = gate(6, weights=True, update=True)
    assert baseline()["matrices"]["conflict.txt"]["optimum"] == 6
    assert all(name in report.to_json()["notes"][0] for name in ("gone.priors.csv", "m.xlsx"))


def test_an_interrupted_run_has_not_passed_and_writes_no_baseline(gate, corpus, monkeypatch):
    def interrupt(futures):
        raise KeyboardInterrupt

    monkeypatch.setattr(run, "as_completed", interrupt)
    _, report = gate(3, update=True, junit="gate.xml")
    assert not report.passed and "unfinished" in report
    assert 'errors="1"' in Path("gate.xml").read_text()
    assert not (corpus / "baseline.json").exists()


def test_an_update_with_a_campaign_waits_for_its_verdict(gate, corpus):
    _, report = gate(3, update=True, seconds=20)
    assert report.to_json()["campaign"]["failures"] and not report.passed
    assert not (corpus / "baseline.json").exists()


def test_the_summary_is_markdown_in_which_names_stay_text(gate, corpus):
    markdown_it = pytest.importorskip("markdown_it")
    gate(3, update=True)
    name = "<img src=x>|`*a*`[b](c).txt"
    (corpus / name).write_text("10\n01\n11\n")
    gate(3, markdown="gate.md")
    html = markdown_it.MarkdownIt().enable("table").render(Path("gate.md").read_text())
    page = ElementTree.fromstring(f"<page>{html}</page>")
    assert "".join(page[0].itertext()) == "Gate on solver: FAILED"
    assert [cell[0].text for cell in page.iter("td")][:2] == [name, "new matrix"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"seed": 1}, "need a campaign"),
        ({"keep_going": True}, "need a campaign"),
        ({"max_taxa": 20}, "need a campaign"),
        ({"seconds": float("nan")}, "--seconds"),
        ({"time_limit": 0}, "--time-limit"),
        ({"name": "a b"}, "a solver's name"),
        ({"only": "exact"}, "--property"),
        ({"ration": 2}, "no keyword 'ration'"),
        ({"junit": "out", "markdown": "out"}, "would overwrite"),
        ({"markdown": "corpus/conflict.txt"}, "would overwrite an input"),
    ],
)
def test_an_option_that_cannot_be_obeyed_is_refused(gate, options, cause):
    with pytest.raises(InputError, match=cause):
        gate(3, update=True, **options)


@pytest.mark.parametrize(
    "options", [{"name": "a"}, {"ratio": 2}, {"only": "exact.dp"}, {"solver": len, "name": "a"}]
)
def test_an_option_needs_what_it_describes(options):
    with pytest.raises(InputError, match=r"needs|none was given|baseline file of your own"):
        api.gate(seconds=0, **options)


def test_the_command_saves_a_figure_of_a_wrong_tree(corpus, script, fuzz_json, gate, drawn):
    gate(3, name="mine", update=True)
    solver = ["--solver", script("print('(t1,t2,t3);')"), "--name", "mine"]
    code, report = fuzz_json("gate", corpus, *solver, "--workers", 1, "--seconds", 0)
    assert (code, report["findings"][0]["kind"]) == (1, "changed optimum")
    assert report["notes"] == ["conflict.txt: see fuzz-failures/mine-conflict.txt.png"]
    assert drawn == ["(t1,t2,t3);"]
    assert fuzz_json("gate", corpus, *solver, "--name", "other")[0] == 2
