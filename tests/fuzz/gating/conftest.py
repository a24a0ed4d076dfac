import json

import pytest

from msadh_fuzz.gating import api, regressions, remarks


@pytest.fixture
def corpus(tmp_path):
    folder = tmp_path / "corpus"
    folder.mkdir()
    (folder / "conflict.txt").write_text("10\n01\n11\n")
    return folder


@pytest.fixture
def drawn(monkeypatch):
    """The answers that a figure was asked for."""
    answers = []

    def save(case, instance, answer, title):
        answers.append(answer)
        return [case.with_suffix(".png")]

    monkeypatch.setattr(remarks, "save_explanation", save)
    return answers


@pytest.fixture
def gate(corpus, monkeypatch, drawn):
    """Gate a solver that always gives one cost: the kinds of finding, and the report."""
    # A function's workers are forked, so they have these too, and start no interpreter.
    monkeypatch.setattr(regressions, "_in_sandbox", lambda measure, *task: measure(*task))

    def run(cost, **options):
        options = {"ratio": 2, "seconds": 0} | options
        report = api.gate(corpus, solver=lambda instance: cost, **options)
        return [finding["kind"] for finding in report.to_json()["findings"]], report

    return run


@pytest.fixture
def baseline(corpus):
    return lambda: json.loads((corpus / "baseline.json").read_text())
