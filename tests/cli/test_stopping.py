"""Whole commands, with real signals, pipes and limits."""

import json
import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import msadh

# The search signals its own process, or process group, as soon as it has a tree.
SIGNALLED = """
import os, sys, time
from msadh.cli import main
from msadh.methods import oracle_methods

def solve(network, clock, report, budget):
    report(network.first_solution(clock))
    os.kill(os.getpid(), int(sys.argv[1]))
    time.sleep(600)

oracle_methods.tree_sat.solve = solve
sys.exit(main(sys.argv[2:]))
"""
SOLVE = ["solve", "m.txt", "--method", "sat"]
GENERATE = ["generate", "uniform", "--taxa", "3000", "--characters", "100"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(msadh.__file__).parents[1]))
    Path("m.txt").write_text("1100\n1010\n0110\n1001\n0101\n0011\n")

    def call(*args, number=None, prepare=lambda: None, **streams):
        start = ["-m", "msadh"] if number is None else ["-c", SIGNALLED, str(int(number))]

        def preexec():
            signal.signal(signal.SIGHUP, signal.SIG_DFL)
            prepare()

        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        command = [sys.executable, *start, *args]
        return subprocess.run(command, preexec_fn=preexec, text=True, **streams)

    return call


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


def is_a_tree(newick):
    return msadh.score("m.txt", newick) >= 9


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_gives_the_best_tree_even_in_a_background_job(run, number):
    def ignore_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_IGN)

    done = run(*SOLVE, "--newick", "t.nwk", "--json", number=number, prepare=ignore_ctrl_c)
    report = json.loads(done.stdout)
    assert (done.returncode, report["stopped"], report["signal"]) == (0, "interrupted", number.name)
    assert is_a_tree("t.nwk") and f"stopped by {number.name}" in done.stderr


def test_ctrl_c_that_also_ends_the_reader_loses_nothing(run, closed_pipe):
    Path("msadh-output.txt").write_text("older")
    streams = {"stdout": closed_pipe, "stderr": closed_pipe}
    done = run(*SOLVE, "--newick", "t.nwk", "--json", number=signal.SIGINT, **streams)
    assert done.returncode == 141 and is_a_tree("t.nwk")
    assert json.loads(Path("msadh-output-2.txt").read_text())["stopped"] == "interrupted"
    assert Path("msadh-output.txt").read_text() == "older"


def test_a_closed_pipe_is_quiet_and_keeps_only_what_cannot_be_made_again(run, closed_pipe):
    done = run(*GENERATE, stdout=closed_pipe)
    assert done.returncode == 141 and "error" not in done.stderr.lower()
    assert not Path("msadh-output.txt").exists()
    done = run("solve", "m.txt", "--newick", "-", stdout=closed_pipe)
    assert "msadh-output.txt" in done.stderr and is_a_tree("msadh-output.txt")


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        (["convert", "m.txt"], "1,1,0,0"),
        (["proof", "m.txt", "--dimacs", "/dev/stdout", "--drup", "p.drup"], "c msadh-proof"),
    ],
)
def test_what_a_call_writes_is_not_diverted_with_the_solvers_output(run, arguments, start):
    done = run(*arguments)
    assert start in done.stdout and start not in done.stderr


def test_output_that_is_cut_short_is_an_error(run, monkeypatch):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))

    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    # Under the limit, Python would leave its own cache cut short.
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    with Path("out.csv").open("w") as output:
        done = run("convert", "m.txt", stdout=output, prepare=limit_files)
    assert done.returncode == 2 and "standard output: File too large" in done.stderr


def test_output_that_was_closed_from_the_start_reaches_no_file(run):
    done = run("solve", "m.txt", "--newick", "t.nwk", prepare=lambda: os.close(1))
    assert done.returncode == 2 and "cannot write standard output" in done.stderr
    assert is_a_tree("t.nwk")


def test_a_pipe_that_does_not_block_gets_everything(run):
    done = run(*GENERATE, prepare=lambda: os.set_blocking(1, False))
    assert done.returncode == 0 and done.stdout.count("\n") >= 3000
