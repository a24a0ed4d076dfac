import os
import subprocess
import sys

import msadh
from msadh.cli import main
from msadh.generators import generate
from msadh.runtime import compiler

TINY_SOLVE = """
import sys, msadh
from msadh.generators import generate
result = msadh.solve(generate("uniform", taxa=12, characters=30).instance)
print(result.status, result.method, "numba" in sys.modules)
"""


def test_a_tiny_instance_neither_imports_numba_nor_compiles(tmp_path):
    environment = {**os.environ, "MSADH_CACHE_DIR": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", TINY_SOLVE], env=environment)
    assert printed.split() == [b"optimal", b"recurrence", b"False"]
    assert not any(tmp_path.iterdir())


def test_a_limit_that_went_on_compiling_says_so(monkeypatch):
    monkeypatch.setattr(compiler, "_ready", set())
    monkeypatch.setattr(compiler, "missing_modules", lambda package: ["regraft"])
    monkeypatch.setattr(compiler, "_is_at_work", lambda package, seat: True)
    instance = generate("uniform", taxa=40, characters=30).instance
    result = msadh.solve(instance, time_limit=1)
    assert result.stopped == "time limit" and result.details["compiling_seconds"] > 0


def test_the_compile_command(capsys):
    assert main(["compile", "--json"]) == 0
    assert not any(map(compiler.missing_modules, compiler.kernel_packages()))
    assert main(["compile"]) == 0
    assert "compiled already" in capsys.readouterr().out


def test_the_compile_command_can_build_the_verified_checker(monkeypatch):
    builds = []
    monkeypatch.setattr("msadh.proofs.lean.program", lambda: builds.append("built"))
    assert main(["compile", "--verified"]) == main(["compile"]) == 0
    assert builds == ["built"]
