import json
from pathlib import Path

import pytest

from msadh.engine import kernel_cache
from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh_fuzz.cli.run import await_kernels
from msadh_fuzz.gating import corpus_files, regressions
from msadh_fuzz.gating.baselines import BaselineEntry, digest_of, read_baseline, write_baseline
from msadh_oracles import brute_force

CONFLICT = Instance.from_strings(["10", "01", "11"])


@pytest.fixture
def in_process(monkeypatch):
    class InProcess:
        def call(self, function, *args, time_limit):
            return function(*args)

    monkeypatch.setattr(regressions, "own_sandbox", InProcess)


def test_our_baseline_has_the_true_optimum_of_each_matrix():
    matrices = corpus_files.read_corpus(corpus_files.OWN_CORPUS).matrices
    records = read_baseline(corpus_files.OWN_CORPUS / "baseline.json").entries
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


def test_a_violated_claim_is_named(in_process, monkeypatch):
    monkeypatch.setattr("msadh.paper.cover_approx.proves_no", lambda *args: True)
    findings = regressions.measure_msadh(CONFLICT, 60).findings
    assert {finding.kind for finding in findings} == {"violated claim"}
    assert any(finding.message.startswith("theorem-3") for finding in findings)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not JSON"),
        ("[]", "not a baseline"),
        ('{"version": 3, "matrices": {}}', "version 3"),
        ('{"version": 1, "matrices": {"a": {"digest": "", "optimum": NaN, "costs": {}}}}', "a: "),
    ],
)
def test_a_damaged_baseline_is_refused(text, cause):
    Path("baseline.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_baseline(Path("baseline.json"))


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
    records = {"m.csv": BaselineEntry(digest_of(former), best, {})}
    write_baseline(corpus / "baseline.json", records)
    options = ["--solver", script(f"print({best})"), "--workers", 1, "--seconds", 0]
    code, report = fuzz_json("gate", corpus, *options)
    assert code == 0 and "0.1's reading" in report["notes"][0]
