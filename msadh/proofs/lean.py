"""Build the verified checker from its Lean sources, once, beside the compiled kernels."""

import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO

from msadh.errors import RefusedError
from msadh.runtime import kernel_store
from msadh.runtime.deadline import NEVER, Deadline
from msadh.runtime.locks import locked

PHASE = "compiling the verified checker (first run only, about two minutes)"
_PROGRAM = "verified-check" + ".exe" * (sys.platform == "win32")
_POLL_SECONDS = 0.1

_started: set[Path] = set()


def version() -> str:
    """The release of Lean that the proof is written for."""
    return _sources()["lean-toolchain"].decode().strip().rpartition(":v")[2]


def is_built() -> bool:
    return _built() is not None


def is_available() -> bool:
    return is_built() or shutil.which("lake") is not None


def program(deadline: Deadline = NEVER, on_building: Callable[[], object] = lambda: None) -> Path:
    """Raises RefusedError if it cannot be built, or TimeoutError. A stopped build is resumed."""
    if built := _built():
        return built
    if (lake := shutil.which("lake")) is None:
        raise RefusedError(
            f"not verified: the verified checker needs Lean {version()}, and lake is not on the "
            f"path. Get it with `micromamba install -c conda-forge lean4={version()}` (or conda), "
            "or with Lean's own installer, elan"
        )
    on_building()
    folder = kernel_store.writable_store() / _name()
    try:
        folder.mkdir(exist_ok=True)
        while _built() is None:
            with locked(folder / kernel_store.LOCK, wait=False) as lock:
                if lock is not None and _built() is None:
                    _build(Path(lake).absolute(), folder, lock, deadline)
                    break
            _wait(deadline)
    except TimeoutError:
        raise
    except OSError as error:
        raise RefusedError(f"not verified: the checker cannot be built: {error}") from None
    return _built() or folder / _PROGRAM


@cache
def _sources() -> dict[str, bytes]:
    from msadh_oracles.verified_check import SOURCES

    files = [*SOURCES.glob("*.lean"), *(SOURCES / "Checker").rglob("*.lean")]
    files += [SOURCES / "lakefile.toml", SOURCES / "lean-toolchain"]
    return {file.relative_to(SOURCES).as_posix(): file.read_bytes() for file in sorted(files)}


@cache
def _name() -> str:
    made_of = repr((sys.platform, platform.machine(), _sources()))
    return f"lean-{hashlib.sha256(made_of.encode()).hexdigest()[:16]}"


def _built() -> Path | None:
    stores = [*kernel_store.stores(), kernel_store.writable_store()]
    places = (store / _name() / _PROGRAM for store in stores)
    return next(filter(_starts, places), None)


def _starts(program: Path) -> bool:
    """It needs Lean's libraries where they were, so one that was built may have to be again."""
    if program not in _started:
        with suppress(OSError, subprocess.CalledProcessError):
            command = [os.fspath(program), "0", "0", "0"]
            subprocess.run(command, input=b"", capture_output=True, check=True)
            _started.add(program)
    return program in _started


def _build(lake: Path, folder: Path, lock: BinaryIO, deadline: Deadline) -> None:
    """Building checks the proof. The program gets its place only once all is done."""
    for name, content in _sources().items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    log = folder / "build.log"
    # conda's Lean keeps its C compiler beside lake.
    path = os.pathsep.join([str(lake.resolve().parent), os.environ.get("PATH", "")])
    with log.open("wb") as output:
        child = subprocess.Popen(
            [lake, "build"],
            cwd=folder,
            env=os.environ | {"PATH": path},
            stdin=lock,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    try:
        while child.poll() is None:
            _wait(deadline)
    finally:
        _stop(child)
    if child.returncode:
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
        cause = next((line for line in lines if line.startswith("error")), "lake failed")
        raise RefusedError(
            f"not verified: the checker did not build ({cause}). It needs Lean {version()}. "
            f"{log} has the whole output"
        )
    (folder / ".lake" / "build" / "bin" / _PROGRAM).replace(folder / _PROGRAM)


def _wait(deadline: Deadline) -> None:
    if deadline.expired:
        raise TimeoutError(
            "the time limit was reached while the checker was compiled, which the next run resumes"
        )
    time.sleep(_POLL_SECONDS)


def _stop(child: "subprocess.Popen[bytes]") -> None:
    """With the compilers that it has started."""
    if child.poll() is None and sys.platform != "win32":
        with suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)
    child.kill()
    child.wait()
