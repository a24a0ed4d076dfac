"""The library and both commands, in a repository that has a fuzz/ and an oracles/ of its own.

CI runs these against the built wheel too.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

OWN_FILES = {
    "fuzz/harness.py": "from fuzz import cli\nfrom oracles.tree import *\nprint(cli.WHOSE, WHOSE)",
    "fuzz/cli.py": "WHOSE = 'mine'",
    "fuzz/mine.py": "import msadh\nfrom oracles.tree import WHOSE\nsolve = msadh.solve",
    "oracles/tree.py": "WHOSE = 'mine'",
    "corpus/m.txt": "110\n011\n101",
}
LIBRARY = """
import oracles.tree, fuzz.cli, msadh
from msadh_fuzz import fuzz_solver, strategies
from msadh_oracles.certificate import load
print(msadh.solve("corpus/m.txt", certificate="c.json").cost, msadh.check("corpus/m.txt", "c.json"))
print(load("c.json")["cost"], fuzz_solver(msadh.solve, seconds=0.1, timeout=60).passed)
print(oracles.tree.WHOSE, fuzz.cli.WHOSE)
"""
SOLVER = "--callable", "fuzz.mine:solve", "--workers", "1", "--timeout", "60"


@pytest.fixture(params=["packages", "plain folders"])
def repository(request, tmp_path, monkeypatch):
    inits = ["fuzz/__init__.py", "oracles/__init__.py"] if request.param == "packages" else []
    for name, text in (OWN_FILES | dict.fromkeys(inits, "")).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.chdir(tmp_path)


def python(*args):
    return subprocess.check_output([sys.executable, *args], text=True)


def test_their_modules_stay_theirs(repository):
    assert python("-m", "fuzz.harness") == "mine mine\n"


def test_the_library_works(repository):
    assert python("-c", LIBRARY) == "5 optimal: 5\n5 True\nmine mine\n"


def test_both_commands_work_and_find_their_solver(repository, monkeypatch):
    assert "optimal" in python("-m", "msadh", "solve", "corpus/m.txt")
    assert "Wrote" in python("-m", "msadh_fuzz", "gate", "corpus", "--update", *SOLVER)
    # As test runners do, which puts their folders first for the installed scripts too.
    monkeypatch.setenv("PYTHONPATH", ".", prepend=os.pathsep)
    scripts = Path(sys.executable).parent
    assert "optimal" in python(scripts / "msadh", "solve", "corpus/m.txt")
    assert "passed" in python(scripts / "msadh-fuzz", "gate", "corpus", "--seconds", "0.1", *SOLVER)


def test_a_short_name_gives_the_same_module(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("fuzz").mkdir()
    script = """
import fuzz.strategies, oracles.certificate.errors, msadh_fuzz.strategies, msadh_oracles.certificate
print(fuzz.strategies is msadh_fuzz.strategies, fuzz.fuzz_solver is msadh_fuzz.fuzz_solver)
print(oracles.certificate.errors.Refuted is msadh_oracles.certificate.Refuted)
"""
    assert python("-c", script) == "True True\nTrue\n"
    assert "exact.dp" in python("-m", "fuzz", "list")
