"""A solver's bound as the paper would write it, such as ``(1 + q) * opt``."""

import ast
import math
from collections.abc import Callable
from functools import cache
from types import CodeType

from msadh.errors import InputError
from msadh.model.instance import Instance

from ..checks import quantities

# Each is a function of the matrix and its optimum.
_SYMBOLS: dict[str, Callable[[Instance, float], float]] = {
    "opt": lambda instance, best: best,
    "q": lambda instance, best: best - instance.to_cost(instance.units_of(instance.present)),
    "p": lambda instance, best: best - (len(instance.terminals) - 1),
    "n": lambda instance, best: len(instance.terminals) - 1,
    "m": lambda instance, best: instance.present.bit_count(),
    "level": lambda instance, best: max(map(int.bit_count, instance.terminals)),
    "cover": lambda instance, best: len(quantities.minimum_cover(instance)),
}
_FUNCTIONS: dict[str, object] = {
    **{name: getattr(math, name) for name in ("log", "log2", "sqrt", "ceil", "floor")},
    "min": min,
    "max": max,
    "harmonic": lambda count: sum(1 / term for term in range(1, count + 1)),
}
_SYNTAX = ast.Expression, ast.BinOp, ast.UnaryOp, ast.Call, ast.Name, ast.Constant, ast.Load
_OPERATORS = ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Pow, ast.USub


@cache
def parse(formula: str) -> CodeType:
    text = formula.strip().lower().replace("^", "**").replace("·", "*")
    try:
        tree = ast.parse(text, mode="eval")
    except (SyntaxError, ValueError, RecursionError):
        raise InputError("write it as in Python, such as (1 + q) * opt", "the bound") from None
    for node in ast.walk(tree):
        is_unknown = isinstance(node, ast.Name) and node.id not in _SYMBOLS | _FUNCTIONS
        is_bad_call = isinstance(node, ast.Call) and ast.unparse(node.func) not in _FUNCTIONS
        if is_unknown or is_bad_call or not isinstance(node, _SYNTAX + _OPERATORS):
            known = ", ".join([*_SYMBOLS, *_FUNCTIONS])
            raise InputError(f"it may have only numbers, + - * / ^ and {known}", "the bound")
    return compile(tree, "the bound", "eval")


def evaluate(formula: str, instance: Instance, best: float) -> float | None:
    """None where it is undefined, as log(0) is."""
    code = parse(formula)
    values = {name: _SYMBOLS[name](instance, best) for name in code.co_names if name in _SYMBOLS}
    try:
        return float(eval(code, {"__builtins__": {}, **_FUNCTIONS}, values))
    except (ArithmeticError, ValueError, TypeError):
        return None
