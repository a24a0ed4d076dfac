"""A child process that runs calls, so that a hang or a crash costs only that process.

It guards against accidents. It does not confine the code that it runs.
"""

import contextlib
import faulthandler
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NoReturn, Self, TypeVar

from msadh.errors import MsadhError

T = TypeVar("T")

_BOOT = """
import sys
handle, parent, folder, *sys.path[:] = sys.argv[1:]
from msadh_fuzz.sandbox import _serve
_serve(int(handle), int(parent), folder)
"""
_LOG = "stderr"
_LAST_WORDS, _LOG_TAIL = 400, 8000
_FATAL = "Fatal Python error: "
_MACHINERY = tuple(str(Path(__file__).with_name(f)) for f in ("campaigns", "claims", "solvers"))
# A fork between another thread's making and closing its pipe would hold that pipe open.
_starting = threading.Lock()


class Hang(Exception):
    """A call ran past its time limit."""


class Crash(MsadhError):
    """A process died, or a solver gave up. `traceback` says where, if that is known."""

    def __init__(self, message: str, traceback: str = "") -> None:
        super().__init__(message)
        self.traceback = traceback


class Sandbox:
    """The process starts on first use, and again after a hang or a crash.

    Parameters
    ----------
    prepare
        Called first in each new process.
    forked
        Copy this process, so that the child has functions that cannot be imported.
    """

    def __init__(self, prepare: Callable[[], None] | None = None, *, forked: bool = False) -> None:
        self._prepare = prepare
        self._forked = forked
        self._child: _Child | None = None
        self._is_closed = False

    def call(self, function: Callable[..., T], *args: Any, time_limit: float | None = None) -> T:
        """Return or raise what the call does. Starting up and unpickling are not timed."""
        with _starting:
            if self._is_closed:
                raise Crash("the process was stopped")
            child = self._child
            is_new = child is None
            if child is None:
                child = self._child = _Child(self._forked)
        if is_new and self._prepare:
            self.call(self._prepare)
        try:
            child.pipe.send((function, args))
            child.pipe.recv_bytes()
            if not child.pipe.poll(time_limit):
                self._stop()
                raise Hang(f"no answer within {time_limit:g} s")
            has_returned, value = child.pipe.recv()
        except (EOFError, OSError):
            raise self._stop() from None
        if not has_returned:
            raise value
        return value

    def close(self) -> None:
        """End the process and all that it started. Any thread may call this."""
        self._is_closed = True
        self._stop()

    def restart(self) -> None:
        """The next call gets a new process."""
        self._stop()

    def _stop(self) -> Crash:
        with _starting:
            child, self._child = self._child, None
        return child.end() if child else Crash("the process was stopped")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()


def crash_of(code: int, errors: bytes) -> Crash:
    """How a process ended, and the last that it said."""
    how = f"exit code {code}" if code >= 0 else f"killed: {signal.strsignal(-code)}"
    log = errors[-_LOG_TAIL:].decode(errors="replace").partition("\nExtension modules:")[0].strip()
    words = log.partition(_FATAL)[0].strip()
    if "Traceback (most recent call last)" in words:
        words = words.splitlines()[-1]
    said = " ".join(words[-_LAST_WORDS:].split())
    return Crash(f"{how}: {said}" if said else how, log if "\n" in log else "")


def traceback_of(error: BaseException) -> str:
    """As Python prints it, from the first frame that is not the fuzzer's machinery."""
    frames = error.__traceback__
    while frames and frames.tb_next and frames.tb_frame.f_code.co_filename.startswith(_MACHINERY):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


class _Child:
    """A process that leads its own group: Ctrl-C spares it, and one signal ends its offspring."""

    def __init__(self, forked: bool) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="msadh-fuzz-"))
        self.pipe, theirs = Pipe()
        handle, parent, folder = theirs.fileno(), os.getpid(), str(self._folder)
        self._process = None
        with theirs:
            if not forked:
                self._process = subprocess.Popen(
                    [sys.executable, "-c", _BOOT, str(handle), str(parent), folder, *sys.path],
                    pass_fds=[handle],
                    start_new_session=True,
                )
                self._pid = self._process.pid
            elif pid := os.fork():
                self._pid = pid
            else:
                os.setsid()
                _starting.release()
                _serve(handle, parent, folder)

    def end(self) -> Crash:
        for kill in (os.killpg, os.kill):
            with contextlib.suppress(ProcessLookupError, PermissionError):
                kill(self._pid, signal.SIGKILL)
        if self._process:
            code = self._process.wait()
        else:
            code = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
        errors = b""
        with contextlib.suppress(OSError), (self._folder / _LOG).open("rb") as log:
            log.seek(max(0, log.seek(0, os.SEEK_END) - _LOG_TAIL))
            errors = log.read()
        shutil.rmtree(self._folder, ignore_errors=True)
        return crash_of(code, errors)


def _serve(handle: int, parent: int, folder: str) -> NoReturn:
    try:
        os.set_inheritable(handle, False)
        os.environ["TMPDIR"] = tempfile.tempdir = folder
        silence = os.open(os.devnull, os.O_RDWR)
        os.dup2(silence, 0)
        os.dup2(silence, 1)
        os.dup2(os.open(Path(folder, _LOG), os.O_WRONLY | os.O_CREAT | os.O_APPEND), 2)
        sys.stdout, sys.stderr = os.fdopen(silence, "w"), os.fdopen(os.dup(2), "w", buffering=1)
        faulthandler.enable(2, all_threads=False)
        threading.Thread(target=_outlive_nobody, args=(parent, folder), daemon=True).start()
        pipe = Connection(handle)
        while True:
            function, args = pipe.recv()
            os.ftruncate(2, 0)
            pipe.send_bytes(b"started")
            pipe.send_bytes(_attempt(function, args))
    except EOFError:
        _vanish(folder)
    except BaseException:
        traceback.print_exc(limit=0)
    finally:
        os._exit(1)


def _attempt(function: Callable[..., object], args: tuple[object, ...]) -> bytes:
    try:
        return pickle.dumps((True, function(*args)))
    except Exception as error:
        return pickle.dumps((False, error))


def _outlive_nobody(parent: int, folder: str) -> None:
    while os.getppid() == parent:
        time.sleep(0.25)
    _vanish(folder)


def _vanish(folder: str) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    os.killpg(os.getpid(), signal.SIGKILL)
