import json
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from msadh.cli import main
from msadh.model.arborescence import Arborescence
from msadh.model.topology import Topology
from msadh.proofs import sat_proofs
from msadh_oracles import proofs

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


def test_bad_input_writes_nothing(run):
    assert run("proof", "m.txt", "--dimacs", "m.txt", "--drup", "p.drup")[0] == 2
    Path("m.txt").write_text("1?0\n011\n")
    code, report = run("proof", "m.txt", *FILES, "--problem", "cover")
    assert code == 2
    assert "--missing zero" in report["error"]
    assert [path.name for path in Path().iterdir()] == ["m.txt"]


def run_out_of_time(*_):
    raise TimeoutError


def terminate(*_):
    signal.raise_signal(signal.SIGTERM)


@pytest.mark.parametrize(("stop", "expected"), [(run_out_of_time, 3), (terminate, 143)])
@pytest.mark.parametrize(("step", "files"), [("refute", 1), ("confirm", 2)])
def test_a_stopped_run_leaves_what_it_has(run, monkeypatch, stop, expected, step, files):
    with monkeypatch.context() as patch:
        patch.setattr(proofs, step, stop)
        code, report = run("proof", "m.txt", *FILES)
    assert (code, report["status"], report["minimum"]) == (expected, "unknown", None)
    assert "--certificate" in report["message"]
    assert len(report["files"]) == files == len(list(Path().iterdir())) - 1
    drup = "p.drup" if files == 2 else f"{STORED}.drup"
    assert run("check-proof", "m.txt", "f.cnf", drup)[1]["minimum"] == 9


def test_a_proposal_that_is_not_optimal_is_bettered(run, monkeypatch):
    def star(instance, *_):
        return Arborescence.from_topology(instance, Topology.star(instance.num_taxa))

    monkeypatch.setattr(sat_proofs, "propose_tree", star)
    assert run("proof", "m.txt", *FILES)[1]["minimum"] == 9
    assert run("check-proof", "m.txt", "f.cnf", "p.drup")[1]["minimum"] == 9


def test_a_proof_that_the_solver_cut_short_is_not_written(run, monkeypatch):
    monkeypatch.setattr("pysat.solvers.Glucose4.get_proof", lambda solver: [])
    code, report = run("proof", "m.txt", *FILES)
    assert code == 2 and "does not check" in report["error"]
    assert not Path("p.drup").exists()


@pytest.mark.skipif(not shutil.which("cadical"), reason="CaDiCaL is not on the path")
@pytest.mark.parametrize("form", ["--binary", "--no-binary"])
def test_an_outside_solver_may_refute_the_formula(run, form):
    run("proof", "m.txt", *FILES)
    assert subprocess.run(["cadical", "-q", form, "f.cnf", "p.drat"]).returncode == 20
    assert run("check-proof", "m.txt", "f.cnf", "p.drat")[1]["minimum"] == 9
