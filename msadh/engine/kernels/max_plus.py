"""The recurrence's innermost loop, written in LLVM vectors: numba's own vectoriser misses it."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 8


@intrinsic
def best_over_subsets(_context: Any, one: Any, other: Any, whole: Any, best: Any) -> Any:
    """In each lane, best = the maximum of one[part] + other[whole - part] over subsets of whole.

    `one` and `other` are int64 tables with LANES columns, and `best` is one such row.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        integer = ir.IntType(64)
        vector = ir.VectorType(integer, LANES)
        first, second, result = (
            builder.bitcast(
                context.make_array(signature.args[i])(context, builder, args[i]).data,
                vector.as_pointer(),
            )
            for i in (0, 1, 3)
        )
        whole, before = args[2], builder.block
        loop, after = builder.append_basic_block("subsets"), builder.append_basic_block("done")
        builder.branch(loop)

        builder.position_at_end(loop)
        part, so_far = builder.phi(integer), builder.phi(vector)
        total = builder.add(
            builder.load(builder.gep(first, [part]), align=8),
            builder.load(builder.gep(second, [builder.xor(whole, part)]), align=8),
        )
        greater = builder.select(builder.icmp_signed(">", total, so_far), total, so_far)
        part.add_incoming(whole, before)
        part.add_incoming(builder.and_(builder.sub(part, integer(1)), whole), loop)
        so_far.add_incoming(vector([0] * LANES), before)
        so_far.add_incoming(greater, loop)
        builder.cbranch(builder.icmp_signed("==", part, integer(0)), after, loop)

        builder.position_at_end(after)
        builder.store(greater, result, align=8)

    return types.void(one, other, types.int64, best), emit
