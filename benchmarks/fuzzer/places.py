"""Make mutants mechanically: one operator, constant or statement, at a seeded random place.

The edits are made with `ast`. mutmut rewrites each function around a switch, which numba cannot
compile, and cosmic-ray drops no statements.
"""

import ast
import re
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from random import Random
from typing import Any

from msadh_fuzz.mutants.edits import span_of

TOP = Path(__file__).parents[2]
# A file belongs to the first area that it lies in.
AREAS = {
    "paper": "msadh/paper/",
    "kernels": "msadh/engine/kernels/",
    "engine": "msadh/engine/",
    "checker": "oracles/certificate/",
    "oracles": "oracles/",
    "writers": "msadh/writers/",
    "readers": "msadh/readers/",
    "samplers": "msadh/clades/",
}
# Where a picture puts its marks is a matter of taste, a threshold may have any value, and
# `short_names` only serves imports.
_LEFT_OUT = re.compile("plot|thresholds|short_names")

_PAIRS: list[tuple[type[ast.AST], type[ast.AST]]] = [
    (ast.Add, ast.Sub),
    (ast.Mult, ast.FloorDiv),
    (ast.BitAnd, ast.BitOr),
    (ast.LShift, ast.RShift),
    (ast.Lt, ast.LtE),
    (ast.Gt, ast.GtE),
    (ast.Eq, ast.NotEq),
    (ast.In, ast.NotIn),
    (ast.Is, ast.IsNot),
    (ast.And, ast.Or),
]
_SWAPS = dict(_PAIRS) | {second: first for first, second in _PAIRS}
_SWAPS |= {ast.Div: ast.Mult, ast.Mod: ast.FloorDiv, ast.BitXor: ast.BitOr, ast.Pow: ast.Mult}
# Types, decorators, assertions and the wording of messages compute nothing.
_SKIPPED_FIELDS = {"annotation", "returns", "decorator_list", "exc"}
_SKIPPED_NODES = ast.Assert, ast.JoinedStr, ast.Import, ast.ImportFrom


@dataclass(frozen=True)
class Splice:
    """An edit of a file, which keeps the numbers of its lines."""

    file: str
    kind: str
    line: int
    span: tuple[int, int]
    old: str
    new: str
    is_statement: bool
    scope: tuple[int, int] | None
    """The first and the last line of the function around it."""

    @property
    def module(self) -> str:
        return self.file.removesuffix(".py").replace("/", ".").replace("oracles.", "msadh_oracles.")

    @property
    def area(self) -> str:
        return area_of(self.file)

    @property
    def kernels(self) -> str | None:
        """The package of compiled kernels that the file lies in, if any."""
        package = self.module.rpartition(".")[0]
        return package if package.endswith(".kernels") else None

    def apply(self, source: str) -> str:
        breaks = "\n" * self.old.count("\n")
        new = self.new + breaks if self.is_statement else f"({self.new}{breaks})"
        return source[: self.span[0]] + new + source[self.span[1] :]

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {' '.join(self.old.split())} → {self.new}"


def area_of(file: str) -> str:
    return next((area for area, folder in AREAS.items() if file.startswith(folder)), "")


def shuffled_splices(seed: int, areas: Sequence[str]) -> Iterator[Splice]:
    """Every area in turn, and within an area each possible edit is as likely as any other."""
    rng, pools = Random(seed), {area: list[Splice]() for area in areas}
    for path in sorted([*TOP.glob("msadh/**/*.py"), *TOP.glob("oracles/**/*.py")]):
        file = path.relative_to(TOP).as_posix()
        if area_of(file) in pools and not _LEFT_OUT.search(path.name):
            pools[area_of(file)] += splices_of(file, path.read_text(encoding="utf-8"), rng)
    for pool in pools.values():
        rng.shuffle(pool)
    for pool in cycle(pools.values()):
        if not pool:
            return
        yield pool.pop()


def splices_of(file: str, source: str, rng: Random) -> Iterator[Splice]:
    for node, function in _walk(ast.parse(source), None):
        for kind, new in _changes(node, function, rng):
            start, stop = span_of(source, node)
            scope = (function.lineno, function.end_lineno or 0) if function else None
            edit = (start, stop), source[start:stop], new, isinstance(node, ast.stmt)
            yield Splice(file, kind, node.lineno, *edit, scope)


def _walk(node: ast.AST, function: ast.FunctionDef | None) -> Iterator[tuple[Any, Any]]:
    if isinstance(node, _SKIPPED_NODES) or getattr(node, "arg", None) == "strict":
        return
    yield node, function
    function = function or (node if isinstance(node, ast.FunctionDef) else None)
    for field, value in ast.iter_fields(node):
        for child in [] if field in _SKIPPED_FIELDS else value if type(value) is list else [value]:
            if isinstance(child, ast.AST):
                yield from _walk(child, function)


def _changes(node: Any, function: ast.FunctionDef | None, rng: Random) -> Iterator[tuple[str, str]]:
    def with_fields(**fields: object) -> str:
        changed = copy(node)
        vars(changed).update(fields)
        return ast.unparse(changed)

    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign) and type(node.op) in _SWAPS:
        yield "operator", with_fields(op=_SWAPS[type(node.op)]())
    elif isinstance(node, ast.Compare):
        for place, old in enumerate(node.ops):
            swapped = [*node.ops[:place], _SWAPS[type(old)](), *node.ops[place + 1 :]]
            yield "operator", with_fields(ops=swapped)
    elif isinstance(node, ast.UnaryOp):
        yield "operator", ast.unparse(node.operand)
    elif isinstance(node, ast.Name) and node.id in ("min", "max"):
        yield "operator", "max" if node.id == "min" else "min"
    elif isinstance(node, ast.Constant) and type(node.value) in (bool, int, float):
        value: Any = node.value
        changed = {bool: not value, int: value + rng.choice([-1, 1]), float: 2 * value or 1.0}
        yield "constant", repr(changed[type(value)])
    if function and _can_go(node, function):
        yield "statement", "pass"


def _can_go(node: ast.AST, function: ast.FunctionDef) -> bool:
    """Not a name's first assignment, without which any run at all would fail."""
    if isinstance(node, ast.Expr):
        return not isinstance(node.value, ast.Constant)
    if isinstance(node, ast.Assign):
        bound = {name.id for name in _assigned(function) if name.lineno < node.lineno}
        bound.update(argument.arg for argument in function.args.args)
        return all(name.id in bound for name in _assigned(node))
    return isinstance(node, ast.AugAssign | ast.Raise | ast.Break | ast.Continue | ast.Delete)


def _assigned(node: ast.AST) -> list[ast.Name]:
    names = (name for name in ast.walk(node) if isinstance(name, ast.Name))
    return [name for name in names if isinstance(name.ctx, ast.Store)]
