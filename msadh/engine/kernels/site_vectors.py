"""Vector operations on 32 sites of a node at once. A set of those sites is the bits of an int."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

SITES_PER_VECTOR = 32
ALL_SITES = (1 << SITES_PER_VECTOR) - 1
CODES_PER_SITE = 256
# The codes between these two are the site's characters.
UNEDITED, UNKNOWN = 0, CODES_PER_SITE - 1

Codes = Annotated[NDArray[np.uint8], "uint8", 2]
SmallTable = Annotated[NDArray[np.int32], "int32", 2]

# A node, and the first of the sites.
_PLACE = (types.int64, types.int64)


def _address(context: Any, builder: Any, kind: Any, table: Any, node: Any, first: Any) -> Any:
    array = context.make_array(kind)(context, builder, table)
    offset = builder.add(builder.mul(node, builder.extract_value(array.shape, 1)), first)
    vector = ir.VectorType(context.get_data_type(kind.dtype), SITES_PER_VECTOR)
    return builder.bitcast(builder.gep(array.data, [offset]), vector.as_pointer())


def _load(builder: Any, address: Any) -> Any:
    return builder.load(address, typ=address.type.pointee, align=1)


def _all(like: Any, value: int) -> Any:
    return ir.Constant(like.type, [value] * SITES_PER_VECTOR)


def _sites(builder: Any, relation: str, one: Any, other: Any) -> Any:
    holds = builder.icmp_unsigned(relation, one, other)
    return builder.zext(builder.bitcast(holds, ir.IntType(SITES_PER_VECTOR)), ir.IntType(64))


def _on_two_nodes(operation: Callable[..., Any]) -> Any:
    """An intrinsic (table, node, other, first site), from what it does with the two vectors."""

    def typed(_context: Any, table: Any, node: Any, other: Any, first: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            places = [_address(context, builder, table, args[0], n, args[3]) for n in args[1:3]]
            return operation(builder, places[0], *(_load(builder, place) for place in places))

        return types.int64(table, types.int64, *_PLACE), emit

    typed.__name__, typed.__doc__ = operation.__name__, operation.__doc__
    return intrinsic(typed)


@_on_two_nodes
def equal(builder: Any, _place: Any, one: Any, other: Any) -> Any:
    return _sites(builder, "==", one, other)


@_on_two_nodes
def overlapping(builder: Any, _place: Any, one: Any, other: Any) -> Any:
    return _sites(builder, "!=", builder.and_(one, other), _all(one, 0))


@_on_two_nodes
def copy_into(builder: Any, place: Any, one: Any, other: Any) -> Any:
    """This and the next two change the first node, and give the sites that changed."""
    builder.store(other, place, align=1)
    return _sites(builder, "!=", one, other)


@_on_two_nodes
def unite_into(builder: Any, place: Any, one: Any, other: Any) -> Any:
    union = builder.or_(one, other)
    builder.store(union, place, align=1)
    return _sites(builder, "!=", one, union)


@_on_two_nodes
def merge_into(builder: Any, place: Any, one: Any, other: Any) -> Any:
    """An unknown gives way, equal codes stay, and any others make the site unedited."""
    agree = builder.icmp_unsigned("==", one, other)
    for side in (one, other):
        agree = builder.or_(agree, builder.icmp_unsigned("==", side, _all(side, UNKNOWN)))
    merged = builder.select(agree, builder.and_(one, other), _all(one, UNEDITED))
    builder.store(merged, place, align=1)
    return _sites(builder, "!=", one, merged)


@intrinsic
def holding(_context: Any, codes: Any, node: Any, first: Any, code: Any) -> Any:
    """The sites at which the node has one code."""

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        vector = _load(builder, _address(context, builder, codes, *args[:3]))
        seed = builder.insert_element(_all(vector, 0), args[3], ir.IntType(32)(0))
        firsts = ir.Constant(ir.VectorType(ir.IntType(32), SITES_PER_VECTOR), None)
        return _sites(builder, "==", vector, builder.shuffle_vector(seed, seed, firsts))

    return types.int64(codes, *_PLACE, types.uint8), emit


@intrinsic
def total(_context: Any, weights: Any, row: Any, first: Any, sites: Any) -> Any:
    """The sum of a row of 32-bit weights over some sites."""

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        vector = _load(builder, _address(context, builder, weights, *args[:3]))
        bits = builder.trunc(args[3], ir.IntType(SITES_PER_VECTOR))
        is_chosen = builder.bitcast(bits, ir.VectorType(ir.IntType(1), SITES_PER_VECTOR))
        kind = ir.FunctionType(ir.IntType(32), [vector.type])
        name = f"llvm.vector.reduce.add.v{SITES_PER_VECTOR}i32"
        add_up = cgutils.get_or_insert_function(builder.module, kind, name)
        chosen = builder.select(is_chosen, vector, _all(vector, 0))
        return builder.sext(builder.call(add_up, [chosen]), ir.IntType(64))

    return types.int64(weights, *_PLACE, types.int64), emit
