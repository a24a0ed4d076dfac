import ast
from random import Random

from numba import njit

from benchmarks.fuzzer import kernel_marks, kills
from benchmarks.fuzzer.places import TOP, area_of, splices_of

SOURCE = """\
def total(rows: list[int], é: bool = True) -> int:
    "Not code."
    found = 0
    for row in rows:
        if not (row <
                9):
            raise ValueError(f"{row + 1} is too large")
        found += min(row, 2)
    return found
"""
SPLICES = list(splices_of("msadh/paper/dp.py", SOURCE, Random(0)))


def test_every_operator_constant_and_statement_gives_one_mutant():
    kinds = [splice.kind for splice in SPLICES]
    assert [kinds.count(kind) for kind in ("operator", "constant", "statement")] == [4, 4, 2]


def test_each_mutant_is_another_program_with_the_same_lines():
    sources = [SOURCE, *(splice.apply(SOURCE) for splice in SPLICES)]
    assert len({ast.dump(ast.parse(source)) for source in sources}) == len(sources)
    assert {source.count("\n") for source in sources} == {SOURCE.count("\n")}


def test_a_mutant_goes_to_the_properties_that_come_nearest():
    reached = {"in": [("msadh/paper/dp.py", 4)], "by": [("msadh/paper/dp.py", 40)], "far": []}
    for expected in (["in"], ["by"], ["far"]):
        assert kills.within_reach(SPLICES[-1], reached) == expected
        del reached[expected[0]]


def test_a_samplers_kernel_goes_to_the_properties_that_reach_its_callers():
    splice = next(splices_of("msadh/clades/kernels/places.py", SOURCE, Random(0)))
    files = [path.relative_to(TOP).as_posix() for path in TOP.glob("msadh/clades/ways/*.py")]
    reached = {"sampler": [(file, 1) for file in files], "paper": [("msadh/paper/dp.py", 4)]}
    assert (splice.area, kills.within_reach(splice, reached)) == ("samplers", ["sampler"])
    assert (area_of("msadh/readers/vcf.py"), SPLICES[0].kernels) == ("readers", None)


def test_a_survivor_is_a_miss_until_it_is_labelled_harmless():
    statuses = ["killed", "killed", "killed", "broken", "survived"]
    records = [{"area": "paper", "status": status} for status in statuses]
    assert "| all | 4 | 3 | 0 | 1 | 75% |" in kills.to_table(records)
    records[-1]["label"] = "harmless"
    assert "| all | 4 | 3 | 1 | 0 | 100% |" in kills.to_table(records)


def test_a_compiled_function_marks_the_branches_that_it_takes():
    source = "@helper\ndef sign(x):\n if x < 0:\n  return -1\n return 1"
    scope = {"helper": njit}
    exec(kernel_marks.Marks("any", 10).apply(source), scope)
    assert scope["sign"](5) == 1
    assert kernel_marks.TAKEN[10:12] == [0, 1]
