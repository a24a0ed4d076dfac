"""The store and its compilers, on a copy of the runtime with two kernels that compile quickly."""

import os
import shutil
import subprocess
import sys
import tempfile

import pytest

from msadh.runtime import kernel_store

KERNELS = {
    "__init__": "",
    "doubling": "@helper\ndef double(x: int) -> int:\n    return 2 * popcount(numpy.uint64(x))",
    "toy": "from msadh.toy.kernels.doubling import double\n"
    "@kernel\ndef answer(x: int) -> int:\n    return double(x)",
}
HEAD = """
import numpy, os, sys
from msadh.engine.kernels.jit import helper, kernel, popcount
if __name__.endswith("toy") and "-P" in sys.orig_argv:
    os.close(os.open(f"compiled-by-{os.getpid()}", os.O_CREAT))
"""
RUN = """
import pathlib, sys
sys.path.append(pathlib.Path("not a string"))
from msadh.runtime import compiler
has_waited = bool(list(compiler.compiling("msadh.toy.kernels")))
from msadh.toy.kernels.toy import answer
print(has_waited, sum(answer.stats.cache_misses.values()), answer(7))
"""
COLD, WARM = "True 0 6", "False 0 6"

choose_store = kernel_store.writable_store.__wrapped__


def start(install, script=RUN, **settings):
    environment = {**os.environ, "MSADH_CACHE_DIR": str(install / "store"), **settings}
    return subprocess.Popen(
        [sys.executable, "-c", script], cwd=install, env=environment, stdout=-1, text=True
    )


def run(install, script=RUN, **settings):
    return start(install, script, **settings).communicate()[0].strip()


@pytest.fixture(scope="module")
def first_install(tmp_path_factory):
    """Compiled by a job array of three."""
    install = tmp_path_factory.mktemp("install")
    shutil.copytree(kernel_store.PACKAGES / "msadh", install / "msadh")
    (install / "msadh/toy/kernels").mkdir(parents=True)
    for name, text in KERNELS.items():
        (install / f"msadh/toy/kernels/{name}.py").write_text(text and HEAD + text)
    jobs = [start(install) for _ in range(3)]
    assert {job.communicate()[0].strip() for job in jobs} - {WARM} == {COLD}
    return install


@pytest.fixture
def install(first_install, tmp_path):
    return shutil.copytree(first_install, tmp_path / "install", copy_function=shutil.copyfile)


def test_a_job_array_compiles_once(first_install):
    assert len(list(first_install.glob("compiled-by-*"))) == 1


def test_a_read_only_store_serves_another_install_even_with_jit_disabled(install):
    # Permissions would not stop root.
    read_only = "import os; os.access = lambda path, mode: 'store' not in str(path)\n"
    settings = {"NUMBA_DISABLE_JIT": "1", "XDG_CACHE_HOME": str(install / "cache")}
    assert run(install, read_only + RUN, **settings) == WARM


def test_another_processor_is_compiled_for_apart(install):
    assert run(install, NUMBA_CPU_NAME="generic", NUMBA_DISABLE_JIT="1") == COLD
    assert len(list(install.glob("store/toy-*"))) == 2


def test_a_changed_helper_is_noticed(install):
    helper = install / "msadh/toy/kernels/doubling.py"
    helper.write_text(helper.read_text().replace("2 *", "30 *"))
    assert run(install) == "True 0 90"


def test_a_damaged_store_is_mended(install):
    [index] = install.glob("store/toy-*/*.nbi")
    index.write_bytes(b"")
    assert run(install) == COLD
    assert kernel_store.is_whole(index.parent)


def test_damage_from_a_compiler_that_never_finished_costs_only_time(install):
    [index] = install.glob("store/toy-*/*.nbi")
    index.write_bytes(b"")
    index.with_name("compiled").unlink()
    assert run(install).endswith(" 6")
    assert run(install) in (COLD, WARM)


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("XDG_CACHE_HOME", "MSADH_CACHE_DIR", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    return tmp_path / "home"


def test_the_store_is_in_the_home_unless_another_place_is_chosen(home, tmp_path, monkeypatch):
    assert choose_store() == home / ".cache" / "msadh"
    monkeypatch.setenv("MSADH_CACHE_DIR", str(tmp_path / "chosen"))
    assert choose_store() == tmp_path / "chosen"


def test_an_unwritable_home_gives_way_to_a_lasting_private_folder(home, tmp_path):
    # Permissions would not stop root; a file in the way stops anyone.
    home.touch()
    folder = choose_store()
    assert folder.parent == tmp_path / "temporary" and folder == choose_store()
    assert folder.stat().st_mode & 0o777 == 0o700


def test_numbas_public_cache_serves_when_its_private_parts_change(install):
    shutil.rmtree(install / "store")
    adapter = install / "msadh/runtime/numba_cache.py"
    text = adapter.read_text().replace("def get_source_stamp", "def unasked")
    adapter.write_text(text.replace("numba.core.cpu", "numba.core.moved"))
    assert [run(install), run(install)] == [COLD, WARM]
    assert list(install.glob("store/toy-*/*/*.nbi"))
