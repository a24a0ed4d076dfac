from pathlib import Path

import pytest

from msadh import InputError
from msadh_fuzz.gating.api import gate

CLAIMS = """
from msadh_fuzz import expect, given_that, holds, optimum, strategies

@holds("mine.penalty", strategies.instances(max_taxa=4, max_characters=3))
def penalty_is_small(instance):
    given_that(instance.num_taxa <= {taxa})
    expect(optimum(instance) <= instance.present.bit_count() + {penalty}, "too dear")
"""


def claims(taxa=9, penalty=9):
    (path := Path(f"claims_{taxa}_{penalty}.py")).write_text(
        CLAIMS.format(taxa=taxa, penalty=penalty)
    )
    return path


def test_claims_are_replayed_on_the_corpus_and_may_not_turn_a_matrix_down(
    corpus, baseline, fuzz_json
):
    def findings(path, *more):
        code, report = fuzz_json("gate", corpus, path, "--workers", 1, "--seconds", 0, *more)
        return code, [finding["kind"] for finding in report["findings"]]

    assert findings(claims(), "--update") == (0, ["new matrix"])
    assert baseline()["matrices"]["conflict.txt"]["claims"] == ["mine.penalty"]
    assert findings(claims(penalty=0)) == (1, ["violated claim"])
    assert Path("fuzz-failures/claims_9_0-conflict.txt.png").exists()
    assert findings(claims(taxa=2)) == (1, ["skipped matrix", "unmet claim"])


def test_with_no_corpus_the_campaign_is_the_gate():
    report = gate(claims=claims(penalty=0), seconds=20)
    assert not report.passed and "mine.penalty" in report and "too dear" in report.to_markdown()


@pytest.mark.parametrize(
    "options",
    [{"update": True}, {"baseline": "b.json"}, {"seconds": 0}, {"time_limit": 5}, {"solver": len}],
)
def test_an_option_that_means_nothing_for_claims_is_refused(options):
    with pytest.raises(InputError, match=r"need a corpus|--timeout|not both"):
        gate(claims=claims(), **options)
