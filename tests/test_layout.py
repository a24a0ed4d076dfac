"""What import-linter cannot see of the layout."""

import ast
import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = "msadh", "oracles", "fuzz"
# A size in bytes, a rate, and a limit past which we refuse.
NO_THRESHOLD = re.compile(r"BYTES|_PER_|^_?MAX_")
# Where the fuzzer must be able to lower every threshold, so that naming one is not enough.
LOWERED = "msadh/engine", "msadh/clades", "oracles/certificate"
# Their numbers are lengths on a page or a terminal.
DISPLAY = "msadh/writers", "msadh/cli"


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


def sources(*folders):
    paths = sorted(path for folder in folders for path in (ROOT / folder).rglob("*.py"))
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text()) for path in paths}


def whole_number(node):
    """The value of an expression such as ``1 << 20`` or ``5e6``, and 0 for any other."""
    kinds = {type(part) for part in ast.walk(node) if isinstance(part, ast.expr)}
    value = eval(ast.unparse(node)) if kinds <= {ast.Constant, ast.BinOp} else None
    return int(value) if type(value) in (int, float) and value % 1 == 0 else 0


def named_sizes(tree):
    """Constants, local variables, fields and defaults that hold a size."""
    pairs = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            target = getattr(node, "target", None) or node.targets[0]
            if isinstance(target, ast.Tuple) and isinstance(node.value, ast.Tuple):
                pairs += zip(target.elts, node.value.elts, strict=False)
            else:
                pairs.append((target, node.value))
        elif isinstance(node, ast.arguments):
            pairs += zip(reversed(node.args), reversed(node.defaults), strict=False)
            pairs += zip(node.kwonlyargs, node.kw_defaults, strict=True)
    for target, value in pairs:
        is_size = value and 10 <= whole_number(value) <= 2**50 and "." not in ast.unparse(value)
        if is_size and not NO_THRESHOLD.search(name := ast.unparse(target)):
            yield name


def literal_sizes(tree):
    """Comparisons, caps and strides that hold a size with no name."""
    for node in ast.walk(tree):
        called = ast.unparse(node.func) if isinstance(node, ast.Call) else None
        operands = node.args if called in ("min", "max") else []
        if called == "range":
            operands = node.args[2:]
        elif any(
            isinstance(op, ast.Lt | ast.LtE | ast.Gt | ast.GtE) for op in getattr(node, "ops", ())
        ):
            operands = node.left, *node.comparators
        if any(5 <= whole_number(operand) < 2**31 - 1 for operand in operands):
            yield ast.unparse(node)


@pytest.mark.parametrize(
    "line",
    [
        "if len(rows) > 5000: pass",
        "fits = 0 < width <= 1 << 20",
        "is_large = 5e6 < entries",
        "chunk = min(count, 4096)",
        "starts = range(0, count, 256)",
        "CHUNK = 4 * 1024",
        "FEW, MANY = 3, 300",
        "def split(rows):\n    chunk = 512",
        "def split(rows, chunk=512): pass",
    ],
)
def test_a_stray_threshold_is_seen_however_it_is_written(line):
    assert len([*named_sizes(ast.parse(line)), *literal_sizes(ast.parse(line))]) == 1


def test_no_threshold_lies_outside_its_home_where_the_fuzzer_would_miss_it():
    trees = sources(*LOWERED)
    # The fuzzer sets the fields of its Tuning itself.
    control = trees["msadh/engine/control.py"]
    control.body = [node for node in control.body if getattr(node, "name", "") != "Tuning"]
    assert [f"{path}: {name}" for path, tree in trees.items() for name in named_sizes(tree)] == []


def test_no_threshold_is_written_as_a_literal():
    trees = {
        k: tree for k, tree in sources("msadh", "oracles").items() if not k.startswith(DISPLAY)
    }
    assert [f"{path}: {text}" for path, tree in trees.items() for text in literal_sizes(tree)] == []


def test_no_class_name_means_two_things():
    homes = defaultdict(list)
    for path, tree in sources(*PACKAGES).items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                homes[node.name.lstrip("_")].append(path)
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
