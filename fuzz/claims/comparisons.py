"""Make each ``a <= b`` of a user's claim report its two sides.

A condition reaches `expect` as a bare truth value, which tells a search nothing. So the source is
rewritten as it is loaded, as pytest does for `assert`. The gap between the sides is what
search-based testing calls a branch distance.
"""

import ast
import math
import operator
import threading
from collections.abc import Callable
from numbers import Real
from types import CodeType
from typing import Any

from msadh.text.display import shorten

from ..checks.margins import Margin, notes

_HOOK = "__msadh_comparer__"
_IMPORT = f"from {__name__} import comparer as {_HOOK}"
_LONGEST_LABEL = 90
_OPERATORS: dict[str, tuple[str, Callable[[Any, Any], Any]]] = {
    "Lt": ("<", operator.lt),
    "LtE": ("<=", operator.le),
    "Gt": (">", operator.gt),
    "GtE": (">=", operator.ge),
    "Eq": ("==", operator.eq),
    "NotEq": ("!=", operator.ne),
}
# Whether each says that its left side is the lower.
_ORDERS = {"Lt": True, "LtE": True, "Gt": False, "GtE": False}


class _Comparer(threading.local):
    """`right` is the last right side, which the next link of a chain starts from."""

    right: Any = None

    def __call__(
        self, label: str, name: str, wanted: bool, is_precondition: bool, left: Any, right: Any
    ) -> Any:
        """The comparison `name`, which the claim needs to come out as `wanted`."""
        symbol, function = _OPERATORS[name]
        outcome, self.right = function(left, right), right
        if not (_is_number(left) and _is_number(right)):
            return outcome
        if name in _ORDERS:
            low, high = map(float, (left, right) if _ORDERS[name] == wanted else (right, left))
            if is_precondition:
                notes.hints[label] = Margin(high, low)
            else:
                notes.measure(label, Margin(low, high))
        elif is_precondition and (name == "Eq") == wanted:
            notes.hints[label] = Margin(*sorted([float(left), float(right)]))
        if not is_precondition and bool(outcome) == wanted:
            notes.comparison = ""
        elif not is_precondition:
            notes.comparison = f"in `{label}`, {left} {symbol} {right} is {str(not wanted).lower()}"
        return outcome


comparer = _Comparer()


def _is_number(value: object) -> bool:
    try:
        return isinstance(value, int | float | Real) and math.isfinite(value)
    except OverflowError:
        return False


def compile_with_margins(source: bytes, path: str) -> CodeType:
    tree = ast.parse(source, path)
    _Rewriter(tree).visit(tree)
    # Only a docstring and imports from __future__ may come before ours.
    first = int(ast.get_docstring(tree) is not None)
    first += sum(isinstance(n, ast.ImportFrom) and n.module == "__future__" for n in tree.body)
    tree.body.insert(first, ast.parse(_IMPORT).body[0])
    return compile(ast.fix_missing_locations(tree), path, "exec", dont_inherit=True, optimize=0)


class _Rewriter(ast.NodeVisitor):
    """Finds the conditions: of `expect`, `given_that`, `assert`, a claim's `return`, and `if`s
    that raise."""

    def __init__(self, tree: ast.Module) -> None:
        aliases = (node for node in ast.walk(tree) if isinstance(node, ast.alias))
        self._real_names = {alias.asname: alias.name for alias in aliases}
        self._scope: ast.AST = tree
        self._is_claim = False

    def _called(self, node: ast.AST) -> str | None:
        function = node.func if isinstance(node, ast.Call) else None
        name = getattr(function, "id", None) or getattr(function, "attr", None)
        return name and self._real_names.get(name, name)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> None:
        outer = self._scope, self._is_claim
        self._scope = node
        self._is_claim = "holds" in map(self._called, node.decorator_list)
        self.generic_visit(node)
        self._scope, self._is_claim = outer

    def visit_Call(self, node: ast.Call) -> None:
        self.generic_visit(node)
        name = self._called(node)
        if name in ("expect", "given_that", "assume"):
            is_precondition = name != "expect"
            node.args[:1] = [self._watched(arg, True, is_precondition) for arg in node.args[:1]]
            for keyword in node.keywords:
                if keyword.arg in ("condition", "hypothesis"):
                    keyword.value = self._watched(keyword.value, True, is_precondition)

    def visit_Assert(self, node: ast.Assert) -> None:
        self.generic_visit(node)
        node.test = self._watched(node.test, True)

    def visit_Return(self, node: ast.Return) -> None:
        self.generic_visit(node)
        if self._is_claim and node.value:
            node.value = self._watched(node.value, True)

    def visit_If(self, node: ast.If) -> None:
        self.generic_visit(node)
        last = node.body[-1]
        call = last.value if isinstance(last, ast.Expr) else last
        is_hopeless = self._called(call) == "expect" and ast.unparse(call).count("(False")
        if self._is_claim and (isinstance(last, ast.Raise) or is_hopeless):
            node.test = self._watched(node.test, False)

    def _watched(self, node: ast.expr, wanted: bool, is_precondition: bool = False) -> ast.expr:
        def watch(part: ast.expr, wanted: bool = wanted) -> ast.expr:
            return self._watched(part, wanted, is_precondition)

        match node:
            case ast.Compare() if all(type(op).__name__ in _OPERATORS for op in node.ops):
                return _hooked(node, wanted, is_precondition)
            case ast.UnaryOp(op=ast.Not()):
                node.operand = watch(node.operand, not wanted)
            case ast.BoolOp():
                node.values = list(map(watch, node.values))
            case ast.IfExp():
                node.body, node.orelse = watch(node.body), watch(node.orelse)
            case ast.GeneratorExp() | ast.ListComp():
                node.elt = watch(node.elt)
            case ast.Call() if self._called(node) in ("all", "any", "bool"):
                node.args = list(map(watch, node.args))
            case ast.Name():
                for part in list(ast.walk(self._scope)):
                    is_its_value = isinstance(part, ast.Assign) and [node.id] == [
                        getattr(target, "id", None) for target in part.targets
                    ]
                    if isinstance(part, ast.Assign) and is_its_value:
                        # Taken out meanwhile, since the value may mention the name itself.
                        value, part.value = part.value, ast.Constant(None)
                        part.value = watch(value)
        return node


def _hooked(node: ast.Compare, wanted: bool, is_precondition: bool) -> ast.expr:
    """As in Python, each side is evaluated once, and only if the links before it hold."""
    sides, hook = [node.left, *node.comparators], ast.Name(_HOOK, ast.Load())
    links: list[ast.expr] = []
    for left, op, right in zip(sides, node.ops, sides[1:], strict=False):
        label = shorten(ast.unparse(ast.Compare(left, [op], [right])), _LONGEST_LABEL)
        settings = [ast.Constant(label), ast.Constant(type(op).__name__)]
        settings += map(ast.Constant, (wanted, is_precondition))
        start = ast.Attribute(hook, "right", ast.Load()) if links else left
        links.append(ast.copy_location(ast.Call(hook, [*settings, start, right], []), node))
    return ast.copy_location(ast.BoolOp(ast.And(), links), node) if links[1:] else links[0]
