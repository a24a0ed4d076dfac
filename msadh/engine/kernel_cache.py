"""Compile the kernels once, in other processes, so that a time limit or Ctrl-C still holds."""

import functools
import hashlib
import importlib.util
import os
import platform
import subprocess
import sys
import time
from pathlib import Path

from msadh.engine.control import Control

_KERNELS = Path(__file__).with_name("kernels")
# Two lists that take about equally long.
_BATCHES = (
    ("closure", "subsets", "paths", "layout"),
    ("regraft", "potentials", "primal_dual", "dominance"),
)


@functools.cache
def cache_folder() -> Path:
    """A writable folder for this version of the kernels, outside the installed package."""
    numba = importlib.util.find_spec("numba")
    assert numba is not None and numba.origin is not None
    digest = hashlib.sha256(f"{sys.version} {platform.machine()} {_processor()}".encode())
    # numba drops its cache when a file is touched, and does not notice a changed helper.
    for path in [*sorted(_KERNELS.glob("*.py")), Path(numba.origin)]:
        status = path.stat()
        digest.update(f"{path} {status.st_mtime_ns} {status.st_size}".encode())
    name = digest.hexdigest()[:16]
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    chosen = os.environ.get("MSADH_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    for base in (chosen, Path(user_cache, "msadh") if Path(user_cache).is_absolute() else None):
        if base and _is_writable(Path(base, name)):
            return Path(base, name)
    return _temporary_folder(name)


def _processor() -> str:
    """Machines that share a home folder may need different code."""
    try:
        with Path("/proc/cpuinfo").open() as lines:
            return next((line for line in lines if line.startswith(("flags", "Features"))), "")
    except OSError:
        return ""


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _temporary_folder(name: str) -> Path:
    import tempfile

    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir(), f"msadh-{os.getuid()}-{name}")
        # The cache is code, so a folder that someone else made will not do.
        if _is_writable(folder) and folder.lstat().st_uid == os.getuid():
            return folder
    return Path(tempfile.mkdtemp(prefix="msadh-"))


def are_kernels_loaded() -> bool:
    return "msadh.engine.kernels.jit" in sys.modules


def ensure_compiled(control: Control) -> None:
    """Wait until the kernels load at once. If the run stops first, compiling goes on alone."""
    compilers = _start_compilers()
    # After a failure the imports compile in this process, and show what is wrong.
    while any(compiler.poll() is None for compiler in compilers):
        control.phase = "compiling (first run only, under a minute)"
        control.check()
        time.sleep(0.05)
    control.phase = "loading"


def compile_kernels() -> None:
    """Compile now, so that no timed work pays for it."""
    for compiler in _start_compilers():
        compiler.wait()


def _start_compilers() -> list[subprocess.Popen[bytes]]:
    return [_start_compiler(batch) for batch in _BATCHES if not _stamp(batch).exists()]


def _stamp(modules: tuple[str, ...]) -> Path:
    return cache_folder() / f"{modules[0]}.compiled"


@functools.cache
def _start_compiler(modules: tuple[str, ...]) -> subprocess.Popen[bytes]:
    imports = ", ".join(f"msadh.engine.kernels.{module}" for module in modules)
    script = f"import sys, {imports}; open(sys.argv[1], 'w').close()"
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    quiet = subprocess.DEVNULL
    return subprocess.Popen(
        [sys.executable, "-P", "-c", script, _stamp(modules)],
        env=environment,
        stdin=quiet,
        stdout=quiet,
        stderr=quiet,
        start_new_session=True,
    )
