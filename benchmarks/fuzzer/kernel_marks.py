"""Branch coverage of the compiled kernels, which coverage.py cannot see into.

Each kernel is compiled with a store at the start of every branch.
"""

import ast
import ctypes
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

TAKEN = (ctypes.c_uint8 * 65_536)()
_COMPILERS = {"kernel", "helper"}


@intrinsic
def mark(_context: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        address = builder.add(ir.Constant(ir.IntType(64), ctypes.addressof(TAKEN)), args[0])
        byte = ir.IntType(8)
        builder.store(ir.Constant(byte, 1), builder.inttoptr(address, byte.as_pointer()))
        return context.get_dummy_value()

    return types.void(types.int64), emit


@dataclass(frozen=True)
class Marks:
    """An edit that numbers a module's branches, from `first` up."""

    module: str
    first: int

    def apply(self, source: str) -> str:
        tree = ast.parse(source)
        for number, (_, branch) in enumerate(branches_in(tree), self.first):
            branch.insert(0, ast.parse(f"_mark_branch({number})").body[0])
        return f"from {__name__} import mark as _mark_branch\n{ast.unparse(tree)}"


def branches_in(tree: ast.Module) -> list[tuple[int, list[ast.stmt]]]:
    """Both ways out of each `if` and loop, as coverage.py counts them, with their lines."""
    functions = (node for node in tree.body if isinstance(node, ast.FunctionDef))
    compiled = (f for f in functions if {*map(ast.unparse, f.decorator_list)} & _COMPILERS)
    return [
        (node.lineno, branch)
        for function in compiled
        for node in ast.walk(function)
        if isinstance(node, ast.If | ast.For | ast.While)
        and not isinstance(getattr(node, "test", None), ast.Constant)
        for branch in (node.body, node.orelse)
    ]
