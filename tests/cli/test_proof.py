import json
from pathlib import Path

import pytest

from msadh.cli import main

FILES = ["--dimacs", "f.cnf", "--drup", "p.drup"]
STORED = Path(__file__).parents[1] / "released" / "proof_v1"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("m.txt").write_text("1100\n1010\n0110\n1001\n0101\n0011\n")

    def call(*args):
        code = main([*args, "--json"])
        return code, json.loads(capsys.readouterr().out)

    return call


@pytest.mark.parametrize(("problem", "minimum"), [("tree", 9), ("cover", 3), ("hitting-set", 3)])
def test_a_proof_checks(run, problem, minimum):
    written = run("proof", "m.txt", *FILES, "--problem", problem)
    assert (written[0], written[1]["minimum"]) == (0, minimum)
    assert run("check-proof", "m.txt", "f.cnf", "p.drup") == written


def test_a_stored_version_1_proof_still_checks(run):
    code, report = run("check-proof", "m.txt", f"{STORED}.cnf", f"{STORED}.drup")
    assert (code, report["minimum"]) == (0, 9)


def test_a_false_proof_exits_1_and_a_malformed_one_2(run):
    run("proof", "m.txt", *FILES)
    Path("other.txt").write_text("1100\n1010\n")
    assert run("check-proof", "other.txt", "f.cnf", "p.drup")[0] == 1
    Path("p.drup").write_text("0\n")
    code, report = run("check-proof", "m.txt", "f.cnf", "p.drup")
    assert (code, report["status"], report["minimum"]) == (1, "rejected", None)
    Path("p.drup").write_text("one 0\n")
    code, report = run("check-proof", "m.txt", "f.cnf", "p.drup")
    assert (code, report["error"]) == (2, "p.drup: line 1: expected whole numbers")
    assert run("check-proof", "m.txt", "p.drup", "f.cnf")[0] == 2


def test_nothing_is_written_without_a_proof(run):
    assert run("proof", "m.txt", *FILES, "--time-limit", "1e-9")[0] == 3
    assert run("proof", "m.txt", "--dimacs", "m.txt", "--drup", "p.drup")[0] == 2
    Path("m.txt").write_text("1?0\n011\n")
    code, report = run("proof", "m.txt", *FILES, "--problem", "cover")
    assert code == 2
    assert "--missing zero" in report["error"]
    assert [path.name for path in Path().iterdir()] == ["m.txt"]
