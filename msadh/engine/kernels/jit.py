"""Compile annotated functions with numba, and the few machine operations that they need."""

import sys
import typing
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from threading import RLock
from typing import Any, Self, TypeVar

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from msadh.runtime import kernel_store

Function = TypeVar("Function", bound=Callable[..., Any])

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_configuring = RLock()


def _numba_type(annotation: Any) -> Any:
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if typing.get_origin(annotation) is typing.Annotated:
        element, dimensions = annotation.__metadata__
        return types.Array(getattr(types, element), dimensions, "C")
    fields = [_numba_type(field) for field in annotation.__annotations__.values()]
    return types.BaseTuple.from_types(fields, annotation)


class Locator:
    """Tells numba where a kernel is kept. The folder's name stands for the source's version."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @classmethod
    def from_function(cls, _function: Any, source: str) -> Self:
        return cls(_sound_folder(Path(source)))

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return "kernel"


@cache
def _sound_folder(source: Path) -> Path:
    folder = kernel_store.folder_of(source)
    with suppress(OSError):
        kernel_store.clear_if_damaged(folder)
    return folder


@contextmanager
def _own_settings() -> Iterator[None]:
    """The kernels use machine operations, so they cannot run with compiling switched off."""
    config: Any = numba.config
    with _configuring:
        users = config.DISABLE_JIT, config.CACHE_LOCATOR_CLASSES
        config.DISABLE_JIT, config.CACHE_LOCATOR_CLASSES = 0, f"{__name__}.Locator"
        try:
            yield
        finally:
            config.DISABLE_JIT, config.CACHE_LOCATOR_CLASSES = users


def kernel(function: Function) -> Function:
    """A function that Python calls: compiled at import for its annotations, and cached."""
    arguments = [kind for name, kind in function.__annotations__.items() if name != "return"]
    signature = tuple(map(_numba_type, arguments))
    with _own_settings():
        try:
            return numba.njit(signature, cache=True, **_OPTIONS)(function)
        except numba.NumbaError:
            raise
        except Exception:
            # A full disk, or a damaged file, which can make unpickling raise anything.
            _forget(function)
            return numba.njit(signature, **_OPTIONS)(function)


def _forget(function: Callable[..., Any]) -> None:
    folder = kernel_store.folder_of(Path(function.__code__.co_filename))
    with suppress(OSError):
        for file in folder.glob(f"*.{function.__name__}-*"):
            file.unlink()


def helper(function: Function) -> Function:
    """A function that only kernels call. It allocates nothing, so it counts no references."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "forceinline": True}
    with _own_settings():
        return numba.njit(**_OPTIONS, **options)(function)


@intrinsic
def popcount(_context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _c, builder, _s, args: builder.ctpop(args[0])


@intrinsic
def lowest_bit(_context: Any, word: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.Constant(ir.IntType(1), 0))

    return types.int64(types.uint64), emit


@intrinsic
def atomic_add(_context: Any, counters: Any, index: Any, amount: Any) -> Any:
    """Add to an int64 that threads share, and give its old value."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        return builder.atomic_rmw("add", builder.gep(data, [args[1]]), args[2], "seq_cst")

    return types.int64(counters, types.int64, types.int64), emit


@intrinsic
def atomic_read(_context: Any, counters: Any, index: Any) -> Any:
    """Read an int64 that another thread writes; the compiler may not reuse an old value."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        return builder.load_atomic(builder.gep(data, [args[1]]), "acquire", 8)

    return types.int64(counters, types.int64), emit


yield_core = types.ExternalFunction(
    "SwitchToThread" if sys.platform == "win32" else "sched_yield", types.int32()
)
