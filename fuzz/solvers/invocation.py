"""Start someone else's solver on one matrix."""

import os
import pkgutil
import selectors
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from msadh.errors import InputError
from msadh.model.instance import Instance

from ..checks.property import Violation
from ..sandbox import Crash, Hang, Sandbox, crash_of, traceback_of
from .answers import Reply, read_object
from .lineage_files import PRIORS_ENDING, to_table

SUFFIXES = {"csv": ".csv", "bits": ".txt", "phylip": ".phy", "nexus": ".nex", "lineage": ".csv"}
PRIORS = "{priors}"
MAX_OUTPUT = 16 << 20
_IMPORT_SECONDS = 300.0
_POLL_SECONDS = 0.05

Function = Callable[[Instance], Any]
_inherited: dict[int, Function] = {}


@dataclass(frozen=True)
class Inherited:
    """Stands for a function that forked processes have without importing it."""

    key: int

    def __call__(self, instance: Instance) -> Any:
        return _inherited[self.key](instance)


@contextmanager
def bequeath(function: Function) -> Iterator[Inherited]:
    _inherited[id(function)] = function
    try:
        yield Inherited(id(function))
    finally:
        del _inherited[id(function)]


def to_file(instance: Instance, format: str) -> tuple[str, bytes]:
    """The suffix and the content of a solver's input."""
    from msadh.writers.matrices import to_matrix_text

    text = to_table(instance) if format == "lineage" else to_matrix_text(instance, format=format)
    return SUFFIXES[format], text.encode()


def expect_runnable(command: str) -> None:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(str(error).lower(), "the solver command") from None
    if not any("{}" in word for word in words):
        raise InputError("it needs {} where the matrix file goes", "the solver command")
    if not shutil.which(words[0]):
        raise InputError(f"there is no program {words[0]!r} to run", "the solver command")


def run_command(command: str, suffix: str, content: bytes, priors: bytes | None = None) -> str:
    """What the command prints. The sandbox that this runs in keeps the time limit."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, f"matrix{suffix}")
        path.write_bytes(content)
        places = {"{}": path, PRIORS: Path(folder, f"matrix{PRIORS_ENDING}")}
        if priors is not None:
            places[PRIORS].write_bytes(priors)
        words = shlex.split(command)
        for mark, place in places.items():
            words = [word.replace(mark, str(place)) for word in words]
        try:
            process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        except OSError as error:
            raise Crash(f"cannot run {words[0]}: {error.strerror}") from None
        with process:
            output, errors = _collect(process)
    if process.returncode:
        raise crash_of(process.returncode, errors)
    return output.decode("utf-8-sig", errors="replace")


def _collect(process: "subprocess.Popen[bytes]") -> tuple[bytes, bytes]:
    """Like communicate(), but a flood is cut off and a child left behind is not waited for."""
    assert process.stdout and process.stderr
    output, errors = bytearray(), bytearray()
    with selectors.DefaultSelector() as selector:
        selector.register(process.stdout, selectors.EVENT_READ, output)
        selector.register(process.stderr, selectors.EVENT_READ, errors)
        while selector.get_map():
            has_ended = process.poll() is not None
            ready = selector.select(0 if has_ended else _POLL_SECONDS)
            if has_ended and not ready:
                break
            for key, _ in ready:
                if chunk := os.read(key.fd, 1 << 16):
                    key.data.extend(chunk)
                else:
                    selector.unregister(key.fileobj)
            del errors[:-MAX_OUTPUT]
            if len(output) > MAX_OUTPUT:
                process.kill()
                raise Crash(f"it printed more than {MAX_OUTPUT >> 20} MB")
    return bytes(output), bytes(errors)


def expect_importable(sandbox: Sandbox, name: str) -> None:
    try:
        sandbox.call(load, name, time_limit=_IMPORT_SECONDS)
    except (Crash, Hang) as error:
        raise InputError(f"cannot import it: {error}", name) from None


def call_function(
    sandbox: Sandbox, function: str | Inherited, instance: Instance, timeout: float
) -> Reply:
    if isinstance(function, str):
        expect_importable(sandbox, function)
    return sandbox.call(call_here, function, instance, time_limit=timeout)


def load(name: str) -> None:
    _import(name)


@cache
def _import(name: str) -> Function:
    sys.path.insert(0, str(Path.cwd()))
    try:
        function = pkgutil.resolve_name(name)
    except Exception as error:
        raise Crash(f"{type(error).__name__}: {error}") from None
    if not callable(function):
        raise Crash("it is not a function; write module:function")
    return function


def call_here(function: str | Inherited, instance: Instance) -> Reply:
    solve = _import(function) if isinstance(function, str) else function
    try:
        return read_object(solve(instance), instance)
    except Violation:
        raise
    except BaseException as error:
        raise Crash(f"{type(error).__name__}: {error}", traceback_of(error)) from None
