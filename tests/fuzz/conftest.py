import json
import shlex
import sys

import pytest

from msadh_fuzz.cli import main


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def fuzz_json(capsys):
    """Run msadh-fuzz with --json: the exit code and the object."""

    def run(*arguments):
        code = main([*map(str, arguments), "--json"])
        return code, json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def script(tmp_path):
    """Make a solver command from Python code, which finds the bit strings in `rows`."""

    def make(code):
        path = tmp_path / "my solver.py"
        reading = "rows = [''.join(x.split(',')[1:]) for x in open(sys.argv[1]).read().split()[1:]]"
        path.write_text(f"import sys\n{reading}\n{code}\n")
        return shlex.join([sys.executable, "-IS", str(path)]) + " {}"

    return make
