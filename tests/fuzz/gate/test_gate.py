import json
from pathlib import Path

import pytest

from msadh.engine import kernel_cache
from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh_fuzz.cli.run import await_kernels
from msadh_fuzz.gate import corpus_files, regressions
from msadh_fuzz.gate.corpus_files import Record, digest_of
from msadh_oracles import brute_force

CONFLICT = Instance.from_strings(["10", "01", "11"])


@pytest.fixture
def corpus(tmp_path):
    folder = tmp_path / "corpus"
    folder.mkdir()
    (folder / "conflict.txt").write_text("10\n01\n11\n")
    (folder / "README.md").write_text("Not a matrix.")
    return folder


@pytest.fixture
def in_process(monkeypatch):
    class InProcess:
        def call(self, function, *args, time_limit):
            return function(*args)

    monkeypatch.setattr(regressions, "own_sandbox", InProcess)


def test_our_baseline_has_the_true_optimum_of_each_matrix():
    matrices = corpus_files.read_corpus(corpus_files.OWN_CORPUS)
    records = corpus_files.read_baseline(corpus_files.OWN_CORPUS / "baseline.json")
    assert records.keys() == matrices.keys()
    for name, instance in matrices.items():
        assert records[name].digest == digest_of(instance)
        best = brute_force.optimum(instance.must, instance.allowed, instance.weights)
        assert records[name].optimum == instance.to_cost(best)


def test_update_then_gate_then_a_changed_optimum(corpus, fuzz_json):
    options = [corpus, "--workers", 1, "--seconds", 0]
    assert fuzz_json("gate", *options)[0] == 2
    assert fuzz_json("gate", *options, "--update")[0] == 0
    baseline = json.loads((corpus / "baseline.json").read_text())
    entry = baseline["matrices"]["conflict.txt"]
    entry["optimum"] = 4
    entry["costs"]["cover-approx-fpt"] = 2
    baseline["matrices"]["gone.csv"] = entry
    (corpus / "baseline.json").write_text(json.dumps(baseline))
    code, report = fuzz_json("gate", *options, "--junit", "out.xml")
    assert code == 1
    assert [tuple(finding.values())[:2] for finding in report["findings"]] == [
        ("conflict.txt", "changed optimum"),
        ("conflict.txt", "worsened approximation"),
        ("gone.csv", "missing matrix"),
    ]
    assert "was 4, is now 3" in Path("out.xml").read_text()


def test_a_solver_may_improve_but_not_worsen_or_break_its_claim(corpus, script, fuzz_json):
    def gate(cost, *extra):
        options = ["--ratio", 2, "--workers", 1, "--seconds", 0, *extra]
        code, report = fuzz_json("gate", corpus, "--solver", script(f"print({cost})"), *options)
        return code, [finding["kind"] for finding in report["findings"]]

    assert gate(4, "--update") == (0, ["new matrix"])
    written = (corpus / "baseline.json").read_text()
    assert gate(3) == (0, [])
    assert gate(5) == (1, ["worsened approximation"])
    assert gate(7, "--update") == (1, ["violated claim"])
    assert (corpus / "baseline.json").read_text() == written


def test_a_violated_claim_is_named(in_process, monkeypatch):
    monkeypatch.setattr("msadh.paper.cover_approx.proves_no", lambda *args: True)
    record = Record(digest_of(CONFLICT), 3, {})
    findings = regressions.replay_matrix(CONFLICT, record, None, 60, False).findings
    assert {finding.kind for finding in findings} == {"violated claim"}
    assert any(finding.message.startswith("theorem-3") for finding in findings)


def test_an_edited_matrix_is_not_blamed_on_the_solver(in_process):
    record = Record(digest_of(Instance.from_strings(["10"])), 1, {})
    findings = regressions.replay_matrix(CONFLICT, record, None, 60, False).findings
    assert [finding.kind for finding in findings] == ["changed matrix"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not JSON"),
        ("[]", "not a baseline"),
        ('{"version": 2, "matrices": {}}', "version 2"),
        ('{"version": 1, "matrices": {"a": {"digest": "", "optimum": NaN, "costs": {}}}}', "a: "),
    ],
)
def test_a_damaged_baseline_is_refused(text, cause):
    Path("baseline.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        corpus_files.read_baseline(Path("baseline.json"))


@pytest.mark.parametrize(
    ("subjects", "is_compiled"), [(["exact.dp", "engine.graph"], True), (["exact.dp"], False)]
)
def test_a_campaign_that_needs_the_kernels_compiles_them_first(monkeypatch, subjects, is_compiled):
    calls = []
    monkeypatch.setattr(kernel_cache, "compile_kernels", lambda: calls.append(None))
    await_kernels(subjects)
    assert bool(calls) == is_compiled


def test_a_baseline_of_a_former_reading_passes_with_a_note(corpus, script, fuzz_json):
    (corpus / "conflict.txt").unlink()
    (corpus / "m.csv").write_text("cell,r1,r2,cluster\na,1,0,1\nb,2,3,2\nc,1,3,2\n")
    former = read_matrix(corpus / "m.csv", legacy_reading=True)
    assert former != read_matrix(corpus / "m.csv")
    best = brute_force.optimum(former.must, former.allowed, former.weights)
    records = {"m.csv": Record(digest_of(former), best, {})}
    corpus_files.write_baseline(corpus / "baseline.json", records)
    options = ["--solver", script(f"print({best})"), "--workers", 1, "--seconds", 0]
    code, report = fuzz_json("gate", corpus, *options)
    assert code == 0 and "0.1's reading" in report["notes"][0]
