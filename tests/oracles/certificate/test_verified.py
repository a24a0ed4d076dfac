"""The checker in Lean. Without Lean these skip, unless MSADH_REQUIRE_LEAN=1."""

import json
import os
import random
import re
import shutil
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest

import msadh
from msadh.cli import main
from msadh.proofs import lean
from msadh_fuzz import properties
from msadh_fuzz.cases import hard_matrices, large_matrices
from msadh_fuzz.certificates.drafting import Drafter
from msadh_fuzz.checks.property import NotApplicable, Violation
from msadh_oracles.certificate import Malformed, Proved, limits, steps, verdict
from msadh_oracles.clock import Clock
from msadh_oracles.verified_check import SOURCES, judge

RELEASED = Path(__file__).parents[2] / "released"
VERSION_1 = [str(RELEASED / name) for name in ("certificate_v1.nex", "certificate_v1.json")]
VERSION_2 = [str(RELEASED / name) for name in ("certificate_v2.txt", "certificate_v2.json")]
TRIANGLE = ["110", "011", "101"]

# The first test to run builds the proof.
pytestmark = pytest.mark.timeout(1200)


@pytest.fixture(scope="module")
def program():
    if shutil.which("lake") is None:
        (pytest.fail if os.environ.get("MSADH_REQUIRE_LEAN") == "1" else pytest.skip)(
            "Lean's lake is not on the path"
        )
    return lean.program()


def test_the_theorems_rest_on_the_three_standard_axioms_alone(program, tmp_path):
    (asking := tmp_path / "Axioms.lean").write_text(
        "import Checker.Check\nimport Checker.Example\n"
        "example : Sound check := check_sound\n"
        "#print axioms check_sound\n#print axioms triangle_optimum\n"
    )
    command = ["lake", "env", "lean", asking]
    run = subprocess.run(command, cwd=program.parent, capture_output=True, text=True)
    print(run.stdout, run.stderr)
    found = dict(re.findall(r"'(\w+)' depends on axioms: \[(.*?)\]", run.stdout, re.DOTALL))
    assert run.returncode == 0 and found.keys() == {"check_sound", "triangle_optimum"}
    for axioms in found.values():
        assert set(re.split(r",\s*", axioms)) <= {"propext", "Classical.choice", "Quot.sound"}


def test_the_sources_use_no_way_around_the_kernel_or_the_compiler():
    banned = (
        r"\b(sorry|admit|axiom|native_decide|bv_decide|unsafe|partial|opaque|implemented_by|extern"
        r"|csimp|set_option)\b|\+native"
    )
    sources = {file.name: file.read_text("utf-8") for file in SOURCES.rglob("*.lean")}
    assert "Check.lean" in sources
    assert not {name for name, text in sources.items() if re.search(banned, text)}
    assert not re.search(r"^(import|open) ", sources["Statement.lean"], re.MULTILINE)


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2], ids=["version 1", "version 2"])
def test_released_certificates_are_verified_without_the_python_rules(
    program, files, capsys, monkeypatch
):
    assert main(["check", *files, "--json"]) == 0
    plain = json.loads(capsys.readouterr().out)
    monkeypatch.delattr(verdict, "_cost_of_tree")
    monkeypatch.delattr(verdict, "_bound_of_block")
    assert main(["check", *files, "--verified", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == plain | {"checker": "lean"}
    assert main(["check", *files, "--verified"]) == 0
    assert capsys.readouterr().out.endswith("proved sound in Lean.\n")


@pytest.mark.parametrize(
    ("changes", "code", "said"),
    [
        ({"lower_bound": 20_000_000}, 0, "between 20 and 23.5"),
        ({"blocks": []}, 1, "refuted: lower bound: the blocks prove 10500000 units, not 23500000"),
        ({"cost": 1}, 1, "refuted: tree: it costs 23500000 units, not 1"),
        ({"matrix_sha256": ""}, 1, "another matrix"),
        ({"cost": 1.0}, 2, "expected an integer"),
    ],
)
def test_exit_codes(program, tmp_path, capsys, changes, code, said):
    document = json.loads(Path(VERSION_1[1]).read_text()) | changes
    (proof := tmp_path / "proof.json").write_text(json.dumps(document))
    assert main(["check", VERSION_1[0], str(proof), "--verified"]) == code
    assert said in "".join(capsys.readouterr())


@pytest.mark.parametrize("rows", [["0"], ["?"], ["1"], ["1" * 300, "0" * 150 + "1" * 150]])
def test_the_smallest_matrices_and_rows_of_many_words(program, tmp_path, rows):
    result = msadh.solve(rows, certificate=tmp_path / "proof.json")
    found = msadh.check(rows, tmp_path / "proof.json", verified=True)
    assert (found.is_optimal, found.cost, found.checker) == (True, result.cost, "lean")


def test_a_long_check_is_ended_at_the_time_limit(program, tmp_path):
    """Under so wide a margin every set of these taxa is built, which the file does not show."""
    drafter = Drafter(msadh.read(TRIANGLE), 0)
    block = drafter.prices_block([0] * 30, 1 << 40, taxa=[0, 1, 2] * 10)
    (proof := tmp_path / "proof.json").write_text(json.dumps(drafter.document(block)))
    start = time.monotonic()
    found = msadh.check(TRIANGLE, proof, verified=True, time_limit=0.3)
    assert (str(found), found.stopped) == ("not verified: the time limit was reached", "time limit")
    assert time.monotonic() - start < 60


@pytest.mark.parametrize("limit", ["MAX_ARCS", "MAX_DEPTH", "MAX_VERIFIED_SETS"])
def test_the_limits_that_are_counted_on_the_way(program, monkeypatch, limit):
    drafter = Drafter(msadh.read(TRIANGLE), 0)
    nothing = {"rule": "bound", "terminals": [], "states": [], "values": []}
    graph = drafter.graph_block(drafter.listing(), [{"rule": "branch", "state": 0}, *[nothing] * 2])
    documents = [drafter.document(graph, drafter.prices_block([0] * 3, 9, characters=[]))]
    assert judge(program, drafter.matrix, documents, Clock()) == [Proved(0, 6, 0)]
    monkeypatch.setattr(limits, limit, 0)
    [answer] = judge(program, drafter.matrix, documents, Clock())
    assert isinstance(answer, Malformed) and "past the limit" in str(answer)


def cases_for(name):
    for seed in range(20):
        rng = random.Random(seed)
        is_large = name == "verified.partners"
        yield large_matrices.lineage(rng, 70) if is_large else (hard_matrices.draw_tiny(rng), seed)


@pytest.mark.parametrize("found", properties.select(["verified.*"]), ids=lambda p: p.name)
def test_the_two_checkers_agree(program, found):
    applied = 0
    for case in cases_for(found.name):
        with suppress(NotApplicable):
            found.check(case)
            applied += 1
        if applied == 3:
            break
    assert applied == 3


def test_the_fuzzer_sees_a_python_checker_that_lacks_a_test(program, monkeypatch):
    monkeypatch.setattr(steps, "_split", lambda graph, parts, place: [graph] * len(parts))
    with pytest.raises(Violation, match=r"Python says .* Lean Refuted.*each terminal once"):
        properties.named("verified.forged").check((msadh.read(TRIANGLE), 0))
