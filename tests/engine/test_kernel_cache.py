import os
import subprocess
import sys
import tempfile

import pytest

from msadh.engine.kernel_cache import cache_folder

TINY_SOLVE = """
import sys, msadh
from msadh.generators import generate
result = msadh.solve(generate("uniform", taxa=12, characters=30).instance)
print(result.status, result.method, "numba" in sys.modules)
"""

choose_folder = cache_folder.__wrapped__


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("XDG_CACHE_HOME", "MSADH_CACHE_DIR", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    return tmp_path / "home"


def test_a_tiny_instance_neither_imports_numba_nor_compiles(tmp_path):
    environment = {**os.environ, "MSADH_CACHE_DIR": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", TINY_SOLVE], env=environment)
    assert printed.split() == [b"optimal", b"recurrence", b"False"]
    assert not any(tmp_path.iterdir())


def test_the_cache_is_in_the_home_unless_another_place_is_chosen(home, tmp_path, monkeypatch):
    assert choose_folder().parent == home / ".cache" / "msadh"
    monkeypatch.setenv("MSADH_CACHE_DIR", str(tmp_path / "chosen"))
    assert choose_folder().parent == tmp_path / "chosen"


def test_an_unwritable_home_gives_way_to_a_lasting_private_folder(home, tmp_path):
    # Permissions would not stop root; a file in the way stops anyone.
    home.touch()
    folder = choose_folder()
    assert folder.parent == tmp_path / "temporary" and folder == choose_folder()
    assert folder.stat().st_mode & 0o777 == 0o700
