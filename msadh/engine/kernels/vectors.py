"""Vectors of eight reals or words inside kernels: numba's own vectoriser misses them."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8
_BYTE = ir.IntType(WIDTH)


class _Vector(types.Type):
    def __init__(self, element: Any, llvm_element: Any) -> None:
        super().__init__(f"{element}x{WIDTH}")
        self.llvm = ir.VectorType(llvm_element, WIDTH)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, kind.llvm)


_REALS, _WORDS = _Vector(types.float64, ir.DoubleType()), _Vector(types.uint64, ir.IntType(64))
_VECTOR_OF = {types.float64: _REALS, types.uint64: _WORDS}


def _entry(context: Any, builder: Any, kind: Any, array: Any, place: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [place])


def _assembled(builder: Any, elements: list[Any]) -> Any:
    vector = ir.Constant(ir.VectorType(elements[0].type, WIDTH), ir.Undefined)
    for place, element in enumerate(elements):
        vector = builder.insert_element(vector, element, ir.IntType(32)(place))
    return vector


@intrinsic
def load(_context: Any, array: Any, first: Any) -> Any:
    """`first` counts through all of the array's rows."""
    vector = _VECTOR_OF[array.dtype]

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        entry = _entry(context, builder, array, *args)
        return builder.load(builder.bitcast(entry, vector.llvm.as_pointer()), align=8)

    return vector(array, types.int64), emit


@intrinsic
def store(_context: Any, array: Any, first: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        entry = _entry(context, builder, array, *args[:2])
        builder.store(args[2], builder.bitcast(entry, vector.llvm.as_pointer()), align=8)

    return types.void(array, types.int64, _VECTOR_OF[array.dtype]), emit


@intrinsic
def gather(_context: Any, reals: Any, places: Any, first: Any) -> Any:
    """The reals at `places[first:first + WIDTH]`."""

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        elements = []
        for i in range(WIDTH):
            entry = _entry(context, builder, places, args[1], builder.add(args[2], args[2].type(i)))
            place = builder.zext(builder.load(entry), args[2].type)
            elements.append(builder.load(_entry(context, builder, reals, args[0], place)))
        return _assembled(builder, elements)

    return _REALS(reals, places, types.int64), emit


@intrinsic
def spread(_context: Any, element: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _assembled(builder, [*args] * WIDTH)

    return _VECTOR_OF[element](element), emit


@intrinsic
def if_above(_context: Any, one: Any, other: Any, then: Any, otherwise: Any) -> Any:
    """`then` where one > other, and `otherwise` elsewhere."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *args[:2]), *args[2:])

    return _REALS(*[_REALS] * 4), emit


@intrinsic
def any_above(_context: Any, one: Any, other: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        flags = builder.fcmp_ordered(">", *args)
        return builder.icmp_unsigned("!=", builder.bitcast(flags, _BYTE), _BYTE(0))

    return types.boolean(_REALS, _REALS), emit


@intrinsic
def any_bit(_context: Any, words: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        flags = builder.icmp_unsigned("!=", args[0], ir.Constant(_WORDS.llvm, None))
        return builder.icmp_unsigned("!=", builder.bitcast(flags, _BYTE), _BYTE(0))

    return types.boolean(_WORDS), emit


def _call_llvm(builder: Any, name: str, result: Any, words: Any) -> Any:
    kind, name = ir.FunctionType(result, [_WORDS.llvm]), f"llvm.{name}.v{WIDTH}i64"
    return builder.call(get_or_insert_function(builder.module, kind, name), [words])


@intrinsic
def bit_counts(_context: Any, words: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _call_llvm(builder, "ctpop", _WORDS.llvm, args[0])

    return _WORDS(_WORDS), emit


@intrinsic
def add_up(_context: Any, words: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _call_llvm(builder, "vector.reduce.add", ir.IntType(64), args[0])

    return types.int64(_WORDS), emit


def _define(kind: _Vector, function: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(_context: Any, one: Any, other: Any) -> Any:
        return one(one, other), lambda _c, builder, _s, args: getattr(builder, instruction)(*args)

    @overload(function, jit_options={"forceinline": True})
    def on_vectors(one: Any, other: Any) -> Any:
        def implementation(one: Any, other: Any) -> Any:
            return apply(one, other)

        return implementation if one == other == kind else None


_define(_REALS, operator.add, "fadd")
_define(_REALS, operator.sub, "fsub")
_define(_REALS, operator.mul, "fmul")
_define(_REALS, operator.truediv, "fdiv")
_define(_WORDS, operator.add, "add")
_define(_WORDS, operator.mul, "mul")
_define(_WORDS, operator.and_, "and_")
_define(_WORDS, operator.or_, "or_")
_define(_WORDS, operator.xor, "xor")
