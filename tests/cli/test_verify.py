import json
import random

import pytest

import msadh
from msadh.claims import CLAIMS
from msadh.cli import main
from msadh.paper import dp

SMALL = "110\n101\n011\n"


@pytest.fixture
def verify(tmp_path, capsys):
    def run(text, *flags):
        (tmp_path / "matrix.txt").write_text(text)
        code = main(["verify", str(tmp_path / "matrix.txt"), "--json", *flags])
        report = json.loads(capsys.readouterr().out)
        return code, report, {row["name"]: row for row in report["methods"] + report["claims"]}

    return run


def test_a_small_matrix_skips_nothing(verify):
    code, report, rows = verify(SMALL, "--time-limit", "inf")
    assert (code, report["passed"], report["optimum"]) == (0, True, 5)
    assert report["counts"]["skipped"] == report["counts"]["violated"] == 0
    assert set(rows) == {claim.name for claim in CLAIMS}
    assert rows["method-sat"]["cost"] == 5


def test_unknowns_leave_the_three_general_methods(verify):
    code, _, rows = verify("110\n1?1\n011\n")
    held = {name for name, row in rows.items() if row["outcome"] == "held"}
    assert (code, held) == (0, {"method-auto", "method-cpsat", "method-sat"})
    assert rows["theorem-1"]["outcome"] == "not applicable"
    assert "--missing zero" in rows["theorem-1"]["detail"]


def test_a_violation_exits_1_with_a_witness(verify, monkeypatch):
    monkeypatch.setattr(dp, "solve", lambda terminals, _: dict.fromkeys(terminals - {0}, 0))
    code, report, rows = verify(SMALL)
    assert (code, report["passed"]) == (1, False)
    assert "costs 6, not 5: 000>110" in rows["theorem-1"]["detail"]


def test_a_submatrix_can_refute_a_skipped_claim_but_never_pass_it(verify, monkeypatch):
    rows = "".join("1" * ones + "0" * (30 - ones) + "\n" for ones in range(1, 31, 2))
    rows += "".join("0" * (30 - ones) + "1" * ones + "\n" for ones in range(1, 9))
    skipped = verify(rows)[2]["theorem-1"]
    assert skipped["outcome"] == "skipped"
    assert "submatrix" in skipped["detail"]
    real = dp.solve
    monkeypatch.setattr(dp, "solve", lambda terminals, deadline: real(terminals, deadline) and {})
    assert verify(rows)[2]["theorem-1"]["outcome"] == "violated"


def test_ctrl_c_keeps_what_was_judged(verify, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(dp, "fill_table", interrupt)
    code, report, rows = verify(SMALL)
    assert (code, report["stopped"]) == (130, "interrupted")
    assert (rows["remark-3"]["outcome"], rows["theorem-1"]["outcome"]) == ("held", "skipped")


def test_with_no_time_nothing_passes():
    rng = random.Random(1)
    rows = [format(rng.getrandbits(40), "040b") for _ in range(50)]
    verification = msadh.verify(rows, time_limit=0)
    assert (verification.passed, verification.optimum) == (False, None)
    assert verification.summary().endswith(
        f"0 held, 0 violated, 0 not applicable, {len(CLAIMS)} skipped"
    )
