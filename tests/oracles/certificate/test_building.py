"""Getting the verified checker, and doing without it. A script stands in for lake."""

import json
import sys
from pathlib import Path

import pytest

import msadh
from msadh.cli import main
from msadh.errors import RefusedError
from msadh.proofs import lean
from msadh.runtime import kernel_store

RELEASED = Path(__file__).parents[2] / "released"
FILES = [str(RELEASED / name) for name in ("certificate_v1.nex", "certificate_v1.json")]

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """An empty cache, and a path with only what is installed."""
    (store := tmp_path / "cache").mkdir()
    monkeypatch.setattr(kernel_store, "stores", lambda: [store])
    monkeypatch.setattr(kernel_store, "writable_store", lambda: store)
    monkeypatch.setenv("PATH", str(tmp_path))

    def lake(script):
        (tmp_path / "lake").write_text(f"#!/bin/sh\nPATH=/bin:/usr/bin\n{script}\n")
        (tmp_path / "lake").chmod(0o755)

    return lake


def building(program):
    place = ".lake/build/bin/verified-check"
    script = f"printf '#!/bin/sh\\n%s\\n' '{program}' > {place}"
    return f"test -f Checker/Check.lean && mkdir -p .lake/build/bin && {script}; chmod +x {place}"


def test_without_lean_it_says_how_to_get_it(install, capsys):
    assert main(["check", *FILES, "--verified"]) == 2
    out, err = capsys.readouterr()
    assert not out and "not verified" in err and "conda-forge lean4=4." in err
    assert main(["check", *FILES]) == 0


def test_it_builds_once_and_then_needs_no_lake(install, tmp_path):
    install(building("true"))
    told = []
    built = lean.program(on_building=lambda: told.append(1))
    (tmp_path / "lake").unlink()
    assert lean.program(on_building=lambda: told.append(2)) == built
    assert told == [1] and built.is_relative_to(tmp_path / "cache")


def test_a_program_that_does_not_start_is_built_again(install):
    install(building("exit 127"))
    broken = lean.program().read_text()
    install(building("true"))
    assert lean.program().read_text() != broken


def test_a_proof_that_does_not_build_is_an_error(install):
    install("echo 'error: Checker/Check.lean:1:1: unsolved goals'; exit 1")
    with pytest.raises(RefusedError, match=r"not verified.*unsolved goals.*build\.log"):
        msadh.check(*FILES, verified=True)


def test_the_time_limit_holds_while_it_builds_and_the_next_run_goes_on(install):
    install("exec sleep 600")
    found = msadh.check(*FILES, verified=True, time_limit=1)
    assert not found and found.stopped == "time limit" and str(found).startswith("not verified")
    install(building("true"))
    assert lean.program().is_file()


@pytest.mark.parametrize("program", ["true", "echo nonsense", "echo {}", "exit 1", "kill -9 $$"])
def test_a_program_that_gives_no_verdict_verifies_nothing(install, capsys, program):
    install(building(program))
    assert main(["check", *FILES, "--verified", "--json"]) == 3
    report = json.loads(capsys.readouterr().out)
    assert (report["status"], report["valid"], report["checker"]) == ("unknown", False, "lean")
    assert "gave no verdict" in report["failure"]
