"""Compile kernels in other processes, so that a time limit or Ctrl-C still holds.

However many runs start at once on one store, at most two compilers work, and the rest wait.
"""

import hashlib
import math
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from msadh.runtime import kernel_store
from msadh.runtime.deadline import Deadline
from msadh.runtime.kernel_store import folder_of, is_whole
from msadh.runtime.locks import locked
from msadh.runtime.machine import num_cores

PHASE = "compiling (first run only, about a minute)"
_COMPILERS = 2
_POLL_SECONDS = 0.1
_BOOT = f"import sys; from {__name__} import _serve; _serve(sys.argv[1])"

_ready: set[str] = set()
_last_waited = -math.inf
_started: dict[Path, "subprocess.Popen[bytes]"] = {}


def kernel_packages() -> list[str]:
    folders = sorted(kernel_store.PACKAGES.glob("msadh/*/kernels"))
    return [f"msadh.{folder.parent.name}.kernels" for folder in folders]


def _sources_of(package: str) -> list[Path]:
    return sorted(kernel_store.PACKAGES.joinpath(*package.split(".")).glob("*.py"))


def missing_modules(package: str) -> list[Path]:
    """The largest first, so that two compilers end at about the same time."""
    sources = _sources_of(package)
    missing = [s for s in sources if kernel_store.has_kernels(s) and not is_whole(folder_of(s))]
    return sorted(missing, key=lambda source: (-source.stat().st_size, source))


def compiling(package: str) -> Iterator[None]:
    """Yield now and then, until the package's kernels load at once. Compiling outlives a stop."""
    global _last_waited
    while package not in _ready and missing_modules(package):
        # After a failure the imports compile in this process, and show what is wrong.
        if not sum(_is_at_work(package, seat) for seat in range(min(_COMPILERS, num_cores()))):
            break
        _last_waited = time.monotonic()
        yield
        time.sleep(_POLL_SECONDS)
    _ready.add(package)


def seconds_waited(clock: Deadline) -> float:
    """How long after the clock's start this process was still waiting for a compiler."""
    return max(0.0, clock.elapsed - (time.monotonic() - _last_waited))


def _is_at_work(package: str, seat: int) -> bool:
    """Whether a compiler has this seat. If it is free, this process fills it, once."""
    sources = _sources_of(package)
    version = hashlib.sha256(" ".join(map(kernel_store.name_of, sources)).encode()).hexdigest()
    path = kernel_store.writable_store() / f"compiler-{version[:16]}-{seat}.lock"
    if path in _started:
        return _started[path].poll() is None
    with suppress(OSError), locked(path, wait=False) as lock:
        if lock is not None:
            _started[path] = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, package],
                env=_environment(),
                stdin=lock,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        return True
    return False


def _environment() -> dict[str, str]:
    # Imports pass over whatever in sys.path is not a string.
    search_path = [entry for entry in sys.path if entry and isinstance(entry, str)]
    return {
        **os.environ,
        **kernel_store.numba_settings(),
        "NUMBA_DISABLE_JIT": "0",
        "MSADH_CACHE_DIR": str(kernel_store.writable_store()),
        "PYTHONPATH": os.pathsep.join([str(kernel_store.PACKAGES), *search_path]),
    }


def _serve(package: str) -> None:
    """Its end tells the run that there is no more to wait for, so it waits for the others."""
    for wait in (False, True):
        for source in missing_modules(package):
            _compile(source, wait)


def _compile(source: Path, wait: bool) -> None:
    folder = folder_of(source)
    folder.mkdir(exist_ok=True)
    with locked(folder / kernel_store.LOCK, wait=wait) as lock:
        if lock is None or is_whole(folder):
            return
        for imported in _kernels_under(source):
            _compile(imported, wait=True)
        import_module(".".join(source.relative_to(kernel_store.PACKAGES).with_suffix("").parts))
        kernel_store.stamp(folder)


def _kernels_under(source: Path) -> Iterator[Path]:
    for imported in kernel_store.imports_of(source):
        yield from [imported] if kernel_store.has_kernels(imported) else _kernels_under(imported)
