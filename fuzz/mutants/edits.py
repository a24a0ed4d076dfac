"""Plant a bug by editing a module's source as it is imported. No file is changed."""

import ast
import importlib
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Protocol

from .kernels import bypass_cache, import_kernels


class StaleMutant(Exception):
    """An edit no longer fits the code."""


class Edit(Protocol):
    @property
    def module(self) -> str: ...

    def apply(self, source: str) -> str: ...


@dataclass(frozen=True)
class Replace:
    """Replace the one occurrence of `old`, in the whole module or `within` a function or class.

    Any run of whitespace matches any other.
    """

    module: str
    old: str
    new: str
    within: str | None = None

    def apply(self, source: str) -> str:
        start, stop = _scope(source, self.within)
        matches = list(_pattern(self.old).finditer(source, start, stop))
        if len(matches) != 1:
            raise StaleMutant(f"{self.old!r} occurs {len(matches)} times")
        return source[: matches[0].start()] + self.new + source[matches[0].end() :]


@dataclass(frozen=True)
class Drop:
    """Turn the one simple statement that contains `text` into ``pass``: a raise, say, or a call."""

    module: str
    text: str
    within: str | None = None

    def apply(self, source: str) -> str:
        first, last = _scope(source, self.within)
        spans = [
            span_of(source, node)
            for node in ast.walk(ast.parse(source))
            if isinstance(node, ast.stmt) and not hasattr(node, "body")
        ]
        spans = [
            (start, stop)
            for start, stop in spans
            if first <= start < last and _pattern(self.text).search(source, start, stop)
        ]
        if len(spans) != 1:
            raise StaleMutant(f"{len(spans)} statements contain {self.text!r}")
        return source[: spans[0][0]] + "pass" + source[spans[0][1] :]


@dataclass(frozen=True)
class Mutant:
    """A planted bug.

    Attributes
    ----------
    suspects
        A pattern for the properties to try first. The rest follow if it survives them.
    compiled
        numba compiles the edited code, so the kernels that use it are compiled afresh.
    """

    name: str
    description: str
    suspects: str
    edits: Sequence[Edit]
    compiled: bool = False

    def sources(self) -> dict[str, str]:
        """The edited source of each module. Raises StaleMutant."""
        sources: dict[str, str] = {}
        for edit in self.edits:
            try:
                if ".kernels." in edit.module and not self.compiled:
                    raise StaleMutant("an edit of a kernel needs compiled=True")
                before = sources.get(edit.module) or _source_of(edit.module)
                sources[edit.module] = edit.apply(before)
                if ast.dump(ast.parse(sources[edit.module])) == ast.dump(ast.parse(before)):
                    raise StaleMutant("the edit changes no code")
            except (StaleMutant, SyntaxError) as error:
                raise StaleMutant(f"{edit.module}: {error}") from None
        return sources

    def plant(self) -> None:
        """Make this process import the edited modules. It must not have imported them yet."""
        sources = self.sources()
        if loaded := sources.keys() & sys.modules.keys():
            raise StaleMutant(f"{min(loaded)} is imported before it can be edited")
        if self.compiled:
            bypass_cache([(_source_of(module), source) for module, source in sources.items()])
        sys.meta_path.insert(0, _EditFinder(sources))

    def load(self) -> None:
        """Import the edited modules, and compile what that takes, before any check is timed."""
        for edit in self.edits:
            importlib.import_module(edit.module)
        if self.compiled:
            import_kernels()


class _EditFinder(MetaPathFinder):
    def __init__(self, sources: dict[str, str]) -> None:
        self._sources = sources

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in self._sources else None
        if spec and spec.origin:
            spec.loader = _Loader(name, spec.origin, self._sources[name])
        return spec


class _Loader(SourceFileLoader):
    """Compiles the edited text, without reading or writing bytecode files."""

    def __init__(self, name: str, path: str, source: str) -> None:
        super().__init__(name, path)
        self._source = source

    def get_code(self, name: str) -> CodeType:
        return compile(self._source, self.path, "exec", dont_inherit=True)


def _source_of(module: str) -> str:
    """Found without importing its package, which might import the module."""
    base = Path(__file__).parents[2].joinpath(*module.removeprefix("msadh_").split("."))
    for path in (base.with_suffix(".py"), base / "__init__.py"):
        if path.is_file():
            return path.read_text(encoding="utf-8")
    raise StaleMutant("there is no such module")


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(r"\s+".join(map(re.escape, text.split())))


def _scope(source: str, name: str | None) -> tuple[int, int]:
    if name is None:
        return 0, len(source)
    definitions = [
        node
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name == name
    ]
    if len(definitions) != 1:
        raise StaleMutant(f"{name} is defined {len(definitions)} times")
    return span_of(source, definitions[0])


def span_of(source: str, node: ast.stmt | ast.expr) -> tuple[int, int]:
    lines = source.split("\n")

    def offset(line: int, byte: int) -> int:
        before = sum(map(len, lines[: line - 1])) + line - 1
        return before + len(lines[line - 1].encode()[:byte].decode())

    assert node.end_lineno is not None and node.end_col_offset is not None
    return offset(node.lineno, node.col_offset), offset(node.end_lineno, node.end_col_offset)
