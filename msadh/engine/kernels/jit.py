"""Compile annotated functions with numba, and the few machine operations that they need."""

import sys
import typing
from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from msadh.runtime import numba_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


def _numba_type(annotation: Any) -> Any:
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if typing.get_origin(annotation) is typing.Annotated:
        element, dimensions = annotation.__metadata__
        return types.Array(getattr(types, element), dimensions, "C")
    fields = [_numba_type(field) for field in annotation.__annotations__.values()]
    return types.BaseTuple.from_types(fields, annotation)


def kernel(function: Function) -> Function:
    """A function that Python calls: compiled at import for its annotations, and cached."""
    arguments = [kind for name, kind in function.__annotations__.items() if name != "return"]
    return numba_cache.compile_cached(function, tuple(map(_numba_type, arguments)))


def helper(function: Function) -> Function:
    """A function that only kernels call. It allocates nothing, so it counts no references."""
    return numba_cache.compile_inline(function)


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
