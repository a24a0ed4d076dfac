"""Compile afresh just the kernels that an edit can change. The rest come from the cache."""

import ast
import importlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from unittest import mock

_TOP = Path(__file__).parents[2]
_FILES = "msadh/*/kernels/*.py"


def bypass_cache(edits: Sequence[tuple[str, str]]) -> None:
    """Each edit is a module's source, before and after. Nothing is written to the cache."""
    from numba.core.caching import Cache
    from numba.core.dispatcher import Dispatcher

    affected, enable = affected_names(edits), Dispatcher.enable_caching

    def enable_if_unaffected(dispatcher: Any) -> None:
        if dispatcher.py_func.__name__ not in affected:
            enable(dispatcher)

    mock.patch.object(Dispatcher, "enable_caching", enable_if_unaffected).start()
    mock.patch.object(Cache, "save_overload").start()


def import_kernels() -> None:
    for path in sorted(_TOP.glob(_FILES)):
        importlib.import_module(".".join(path.relative_to(_TOP).with_suffix("").parts))


def affected_names(edits: Sequence[tuple[str, str]]) -> set[str]:
    """The top-level names that changed, and those in the kernels that mention one, and so on."""
    affected: set[str] = set()
    for before, after in edits:
        old, new = ({ast.dump(node): node for node in ast.parse(s).body} for s in (before, after))
        for key in old.keys() ^ new.keys():
            affected |= _defined((old | new)[key])
    sources = [path.read_text(encoding="utf-8") for path in _TOP.glob(_FILES)]
    statements = [node for source in sources for node in ast.parse(source).body]
    uses = [(_defined(node), _mentioned(node)) for node in statements]
    while more := {name for names, used in uses if used & affected for name in names} - affected:
        affected |= more
    return affected


def _defined(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _mentioned(statement: ast.stmt) -> set[str]:
    return {
        node.id if isinstance(node, ast.Name) else node.attr
        for node in ast.walk(statement)
        if isinstance(node, ast.Name | ast.Attribute)
    }
