import gzip
import io
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import msadh
from msadh.cli import main, outputs
from msadh.methods import dispatch
from msadh.methods.dispatch import solve_instance

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
KINDS = "newick", "nexus", "graphml", "dot", "changes", "ancestors", "imputed", "homoplasy"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))


@pytest.fixture
def solve(capfd):
    def run(*args, code=0):
        assert main(["solve", *args, "--json"]) == code
        return json.loads(capfd.readouterr().out)

    return run


def test_json_report(solve):
    report = solve("lineage.csv", "--priors", "lineage_priors.csv", "--require-optimal")
    assert report["status"] == "optimal"
    assert report["cost"] == report["lower_bound"] == 41.15454
    assert report["num_taxa"] == 12
    assert "12 taxa" in report["notes"][0]
    assert msadh.score("lineage.csv", report["newick"], priors="lineage_priors.csv") == 41.15454


def test_without_an_output_the_tree_is_drawn_and_printed(capfd):
    assert main(["solve", "small.txt"]) == 0
    out, err = capfd.readouterr()
    assert out.startswith("root\n")
    assert "optimal" in out
    assert msadh.score("small.txt", out.splitlines()[-1]) == 10
    assert "7 taxa" in err


def test_newick_alone_on_standard_output(capfd, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("11\n10\n"))
    assert main(["solve", "-", "--newick", "-"]) == 0
    assert capfd.readouterr().out == "((t2:0,t1:1)node1:1)root;\n"


def test_every_output_is_written(solve):
    paths = {kind: f"{kind}.out" for kind in KINDS}
    paths |= {"plot": "{}.SVG", "changes": "changes.tsv.gz", "certificate": "proof.json"}
    report = solve("lineage.csv", *(f"--{kind}={path}" for kind, path in paths.items()))
    assert report["outputs"] == paths | {"plot": "lineage.SVG"}
    assert all(Path(path).stat().st_size for path in report["outputs"].values())
    assert msadh.score("lineage.csv", "newick.out") == msadh.score("lineage.csv", "nexus.out") == 21
    assert gzip.decompress(Path("changes.tsv.gz").read_bytes()).startswith(b"parent\tchild\t")
    assert main(["check", "lineage.csv", "proof.json"]) == 0


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("absent.csv", "absent.csv: cannot read"),
        ("small.txt --nonsense", "--nonsense"),
        ("small.txt --time-limit nan", "above 0"),
        ("small.txt --memory-limit lots", "500M"),
        ("small.txt --newick small.txt", "would overwrite an input"),
        ("small.txt --start t --newick t", "would overwrite an input"),
        ("small.txt --newick a --dot a", "would overwrite the output of --newick"),
        ("small.txt --newick none/a", "there is no folder"),
        ("small.txt --plot a.jpg", ".svg, .png or .pdf"),
        ("small.txt --newick -", "something else goes to standard output"),
        ("small.txt --certificate -", "needs a file's name"),
        ("small.txt traits.phy --newick a.nwk", "as in '{}.nwk'"),
        ("small.txt traits.phy --threads 0", "--threads must be"),
        ("- --start -", "only one file"),
        ("small.txt --start traits.phy", "traits.phy: line"),
    ],
)
def test_bad_usage_is_refused_before_solving(solve, monkeypatch, args, message):
    monkeypatch.setattr(dispatch, "solve_instance", None)
    report = solve(*args.split(), code=2)
    assert message in report["error"]


def test_a_refused_method_exits_2(solve):
    assert "--missing zero" in solve("lineage.csv", "--method", "search-fpt", code=2)["error"]


def test_no_is_an_answer_but_not_an_optimum(solve):
    args = "small.txt", "--method", "search-fpt", "-q", "1", "--newick", "a.nwk"
    report = solve(*args)
    assert (report["status"], report["newick"], report["outputs"]) == ("no", None, {})
    assert solve(*args, "--require-optimal", code=3)["status"] == "no"


@pytest.mark.parametrize("fault", [OSError("disk full"), KeyboardInterrupt()])
def test_a_failed_output_loses_nothing_else(solve, capfd, monkeypatch, fault):
    write = outputs._write

    def fail_on_newick(result, kind, path, name):
        if kind == "newick":
            raise fault
        write(result, kind, path, name)

    monkeypatch.setattr(outputs, "_write", fail_on_newick)
    args = ["small.txt", "--newick", "a.nwk", "--changes", "a.csv"]
    report = solve(*args, code=2)
    assert (report["cost"], report["outputs"]) == (10, {"changes": "a.csv"})
    assert report["error"].startswith("--newick: a.nwk")
    assert main(["solve", *args]) == 2
    assert capfd.readouterr().out.splitlines()[-1] == report["newick"]


def test_settings_reach_the_solver_and_reading_counts_as_time(solve, monkeypatch):
    seen = []

    def spy(instance, options, within):
        seen.append((options, within.remaining))
        os.write(1, b"noise from a native library\n")
        return solve_instance(instance, options)

    monkeypatch.setattr(dispatch, "solve_instance", spy)
    Path("star.nwk").write_text("(t1,t2,t3,t4,t5,t6,t7);")
    flags = "--time-limit 50 --memory-limit 500M --threads 1 --seed 7 --start star.nwk"
    assert solve("small.txt", *flags.split())["cost"] == 10
    ((options, remaining),) = seen
    assert 0 < remaining < 50
    assert (options.memory_limit, options.threads, options.seed) == (0.5, 1, 7)
    assert options.start.parents.tolist() == [-1, 0]


def test_an_interrupted_solve_still_writes(solve, monkeypatch):
    def interrupted(instance, options, within):
        result = solve_instance(instance, options)
        return replace(result, status=msadh.Status.FEASIBLE, bound_units=8, stopped="interrupted")

    monkeypatch.setattr(dispatch, "solve_instance", interrupted)
    report = solve("small.txt", "--newick", "a.nwk", "--require-optimal", code=3)
    assert (report["stopped"], report["gap"]) == ("interrupted", 0.2)
    assert msadh.score("small.txt", "a.nwk") == 10


def test_flags_do_not_need_the_docstrings():
    command = [sys.executable, "-OO", "-m", "msadh", "solve", "small.txt", "--missing", "zero"]
    assert "optimal" in subprocess.check_output(command, text=True)


def test_version(capfd):
    assert main(["--version"]) == 0
    assert capfd.readouterr().out == f"msadh {msadh.__version__}\n"


@pytest.mark.parametrize("args", [["--help"], ["solve", "lineage.csv"]])
def test_quick_commands_load_no_slow_library(args):
    command = [sys.executable, "-X", "importtime", "-m", "msadh", *args]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "networkx", "ortools", "matplotlib", "rich", "pandas", "highspy"}


def test_a_long_tree_goes_to_a_new_file_on_a_terminal_and_is_printed_in_a_pipe(capfd, monkeypatch):
    Path("many.txt").write_text("".join(f"cell{i} {i % 2}1\n" for i in range(400)))
    Path("many.msadh.nwk").write_text("mine")
    assert main(["solve", "many.txt"]) == 0
    newick = capfd.readouterr().out.splitlines()[-1]
    assert newick.endswith("root;")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert main(["solve", "many.txt"]) == 0
    out = capfd.readouterr().out
    assert len(out) < 1000
    assert "wrote many.msadh-2.nwk" in out
    assert Path("many.msadh-2.nwk").read_text() == newick + "\n"
    assert Path("many.msadh.nwk").read_text() == "mine"


def test_split_solves_each_clone_on_its_own_barcodes(solve):
    rows = ["a,X,1,1", "a,Y,0,1", "b,X,2,1", "c,Z,4,../2", "d,Z,0,../2", "e,Z,0,NA"]
    Path("long.csv").write_text("\n".join(["cellBC,intBC,r1,lineageGrp", *rows]))
    flags = ["--split", "lineageGrp", "--jobs", "1", "--summary", "summary.csv"]
    results = solve("long.csv", *flags, "--newick", "{}.nwk")["results"]
    assert [(r["group"], r["cost"], r["outputs"]["newick"]) for r in results] == [
        ("../2", 1, "long_.._2.nwk"),
        ("1", 2, "long_1.nwk"),
    ]
    assert Path("summary.csv").read_text().startswith("matrix,group,")
    assert "no column 'clone' to split by" in solve("long.csv", "--split", "clone", code=2)["error"]
