"""What import-linter cannot see of the layout."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = "msadh", "oracles", "fuzz"
# A size in bytes, a rate, and a limit past which we refuse.
NO_THRESHOLD = re.compile(r"BYTES|_PER_|^_?MAX_")


@pytest.mark.parametrize(("folder", "most"), [("msadh", 5), ("fuzz", 8), ("msadh/engine", 12)])
def test_few_modules_lie_loose(folder, most):
    assert len(list((ROOT / folder).glob("*.py"))) <= most


def test_each_folder_says_where_to_start():
    inits = [path for name in PACKAGES for path in (ROOT / name).rglob("__init__.py")]
    texts = {path: ast.get_docstring(ast.parse(path.read_text())) or "" for path in inits}
    assert [path for path, text in texts.items() if not re.search(r"Start\s+with", text)] == []


def test_no_modules_import_each_other_in_a_cycle():
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    # The root names its exports for type checkers, and loads them only when they are used.
    modules = graph.modules - {"msadh", "fuzz"}
    imports = {module: graph.find_modules_directly_imported_by(module) for module in modules}
    assert modules <= set(TopologicalSorter(imports).static_order())


def whole_constants(path):
    for node in ast.parse(path.read_text()).body:
        if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            kinds = {type(part) for part in ast.walk(node.value) if isinstance(part, ast.expr)}
            if kinds <= {ast.Constant, ast.BinOp}:
                value = eval(ast.unparse(node.value))
                if type(value) is int:
                    yield ast.unparse(getattr(node, "target", None) or node.targets[0]), value


def test_no_threshold_lies_outside_its_home_where_the_fuzzer_would_miss_it():
    strays = [
        f"{path.relative_to(ROOT)}: {name}"
        for folder in ("msadh/engine", "msadh/clades", "oracles/certificate")
        for path in (ROOT / folder).rglob("*.py")
        for name, value in whole_constants(path)
        if 10 <= value <= 2**50 and not NO_THRESHOLD.search(name)
    ]
    assert strays == []
