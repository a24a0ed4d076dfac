import os
import shlex
import shutil
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh_fuzz import fuzz_solver
from msadh_fuzz.checks import truth
from msadh_fuzz.checks.property import Violation
from msadh_fuzz.cli import main
from msadh_fuzz.solvers.solver import Solver

EXAMPLE = Path(__file__).parents[3] / "examples" / "phylip_solver.py"
COUNT_COLUMNS = "print(sum('1' in column for column in zip(*rows)))"
needs_phylip = pytest.mark.skipif(not shutil.which("phylip"), reason="PHYLIP is not installed")


def phylip(program):
    return shlex.join([sys.executable, str(EXAMPLE), program]) + " {}"


def test_a_wrong_program_is_shrunk_saved_and_replayed(script, fuzz_json, capsys):
    arguments = ["--solver", script(COUNT_COLUMNS), "--junit", "out.xml", "--workers", 1]
    code, report = fuzz_json("run", *arguments, "--seed", 1, "--seconds", 300)
    [failure] = report["failures"]
    assert (code, report["passed"], failure["kind"]) == (1, False, "wrong")
    assert set(map(str, Path("fuzz-failures").iterdir())) == {
        failure["file"],
        *failure["explanation"],
    }
    assert sorted(read_matrix(failure["file"]).to_strings()) == ["01", "10", "11"]
    assert failure["replay"] in ElementTree.parse("out.xml").find(".//failure").text
    assert main(shlex.split(failure["replay"])[1:]) == 1
    assert "its cost is 2, but the optimum is 3" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("kind", "misbehave"),
    [("crash", lambda: 1 / 0), ("crash", lambda: os._exit(3)), ("hang", lambda: time.sleep(600))],
)
def test_crashes_and_hangs_of_a_function_are_shrunk(kind, misbehave):
    def solve(instance):
        return misbehave() if instance.num_taxa >= 2 else instance.present.bit_count()

    [failure] = fuzz_solver(solve, seed=1, seconds=300, timeout=0.5).to_json()["failures"]
    assert (failure["kind"], failure["instance"]) == (kind, "0 0")


def test_a_ratio_is_held_to_its_claim():
    def doubled(instance):
        return 2 * instance.to_cost(truth.optimum(instance))

    kept = fuzz_solver(doubled, ratio=2, seed=1, seconds=1, unknowns=True, weights=True)
    assert kept.passed, kept
    assert "claims a ratio of 1.9" in str(fuzz_solver(doubled, ratio=1.9, seed=1, seconds=300))


@pytest.mark.parametrize(("cost", "ratio"), [(2, 1), (2, 5), (3.0001, 1), (7, 2)])
def test_no_cost_passes_outside_the_claim(cost, ratio):
    with pytest.raises(Violation):
        Solver(ratio=ratio).judge(Instance.from_strings(["1"]), cost, 3)


def test_no_shell_reads_the_command(script, fuzz_json):
    Path("m.txt").write_text("11\n10\n")
    command = script("print(2 if sys.argv[2:] == [';', 'touch', '$X'] else 0)") + " ; touch $X"
    assert fuzz_json("replay", "m.txt", "--solver", command)[0] == 0


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("print(3, '(t1,t2);', sep='\\n')", "it says 3, but its tree costs 2"),
        ("print(2); sys.exit('out of luck')", "exit code 1: out of luck"),
        ("while True: print('x' * 100_000)", "printed more than"),
    ],
)
def test_misbehaviour_is_named(script, fuzz_json, code, cause):
    Path("m.txt").write_text("11\n10\n")
    exit_code, report = fuzz_json("replay", "m.txt", "--solver", script(code))
    assert exit_code == 1 and cause in report["properties"][0]["message"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--solver", "cat"], "needs {}"),
        (["--solver", "./nonesuch {}"], "no program"),
        (["--solver", "cat '{}"], "quotation"),
        (["--solver", "cat {}", "--ratio", "0.5"], "from 1 up"),
        (["--solver", "cat {}", "--weighted"], "NEXUS"),
        (["--callable", "nonesuch:solve"], "cannot import"),
        (["--ratio", "2"], "need --solver"),
        (["--solver", "cat {}", "--ratio", "2", "--heuristic"], "not both"),
        (["--solver", "cat {} {priors}"], "needs --solver-format lineage"),
        (["--solver", "cat {}", "--max-taxa", "2001"], "1 to 2,000 taxa"),
    ],
)
def test_a_solver_that_cannot_start_is_bad_usage(fuzz_json, arguments, cause):
    code, report = fuzz_json("run", *arguments)
    assert code == 2 and cause in report["error"]


@needs_phylip
def test_penny_passes(fuzz_json):
    options = ["--seed", 1, "--seconds", 1.5, "--workers", 1, "--unknowns", "--timeout", 60]
    code, report = fuzz_json("run", "--solver", phylip("penny"), *options)
    assert code == 0, report


@needs_phylip
def test_mix_is_not_exact(fuzz_json):
    Path("m.txt").write_text("01101\n11110\n10010\n10101\n")
    code, report = fuzz_json("replay", "m.txt", "--solver", phylip("mix"))
    assert code == 1 and "but the optimum is" in report["properties"][0]["message"]
    assert fuzz_json("replay", "m.txt", "--solver", phylip("penny"))[0] == 0
