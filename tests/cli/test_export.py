"""Each model is solved by the kind of tool that it is meant for."""

import gzip
import json
import random
from pathlib import Path

import highspy
import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Cadical153

import msadh
from msadh.cli import main
from msadh.model.instance import Instance
from msadh_oracles import flow, network, tree_sat
from msadh_oracles.brute_force import optimum
from msadh_oracles.tree import check_tree

PAIRS = "1100\n1010\n0110\n1001\n0101\n0011\n"


def drawn(seed):
    rng = random.Random(seed)
    width, symbols = rng.randint(3, 11), rng.choice(["01", "0011?"])
    rows = ["".join(rng.choices(symbols, k=width)) for _ in range(rng.randint(2, 6))]
    weights = rng.choice([[1], [0, 2, 7], [0.25, 1.000001, 3.3]])
    return Instance.from_strings(rows).with_weights(rng.choices(weights, k=width))


MATRICES = [
    *map(drawn, range(12)),
    *map(Instance.from_strings, (["000"], ["111"], ["1?", "??", "1?"], PAIRS.split())),
    Instance.from_strings(["10" * 300, "110" * 200, "011" * 200]),
]


def solve_with_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highs.run() == highspy.HighsStatus.kOk
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getObjectiveValue(), {name for name, value in values if value > 0.5}, highs


def solve_with_sat(path):
    with Cadical153(bootstrap_with=CNF(from_file=str(path))) as solver:
        return set(map(str, solver.get_model())) if solver.solve() else None


def cost_of_tree(instance, text, true):
    """Follow the map as a reader would, and have the tree validated."""
    comments = "\n".join(line[2:] for line in text.splitlines() if line[0] in "c*\\")
    records = [line.split() for line in comments.replace("\n+", "").splitlines()]
    digits = {words[1]: int(words[2][::-1], 2) for words in records if words[0] == "vertex"}
    vertex, parent = {"1": 0}, {}
    for kind, *words in records:
        if kind == "arc" and words[0] in true and words[1] in vertex and words[2] not in vertex:
            vertex[words[2]] = vertex[words[1]] | digits[words[2]]
            if vertex[words[2]] != vertex[words[1]]:
                parent.setdefault(vertex[words[2]], vertex[words[1]])
    taxa = [words[2:] for words in records if words[0] == "taxon"]
    places = [next(vertex[at] for at in seats if at in vertex) for seats in taxa]
    edges = [(tail, head) for head, tail in parent.items()]
    return check_tree(instance.must, instance.allowed, instance.weights, edges, places)


@pytest.mark.parametrize("instance", MATRICES)
def test_every_format_has_the_optimum_and_maps_back_to_a_tree(instance, tmp_path):
    units = optimum(instance.must, instance.allowed, instance.weights)
    cost = instance.to_cost(units)

    def written(format, **settings):
        model = msadh.export(instance, to=format, **settings)
        model.save(tmp_path / f"m.{format}")
        assert max(map(len, model.text.splitlines())) < 255 or "cnf" in format
        return model, tmp_path / f"m.{format}"

    for model, path in map(written, ("lp", "mps")):
        value, true, highs = solve_with_highs(path)
        assert value == pytest.approx(cost, abs=1e-7)
        assert (highs.getNumCol(), highs.getNumRow()) == (
            model.num_variables,
            model.num_constraints,
        )
        assert cost_of_tree(instance, model.text, true) == units
    model, path = written("wcnf")
    with RC2(WCNF(from_file=str(path))) as solver:
        true = set(map(str, solver.compute()))
        assert (solver.cost, model.scale) == (units, instance.scale)
    assert cost_of_tree(instance, model.text, true) == units
    model, path = written("cnf", max_cost=cost)
    assert cost_of_tree(instance, model.text, solve_with_sat(path)) == units
    model, path = written("cnf")
    assert (solve_with_sat(path), model.best_cost) == (None, cost)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("m.txt").write_text(PAIRS)

    def call(*args):
        code = main(["export", *args, "--json"])
        return code, json.loads(capsys.readouterr().out)

    return call


def test_the_name_or_a_flag_gives_the_format(run, capsys):
    assert run("m.txt", "-o", "m.LP.gz")[1]["format"] == "lp"
    assert main(["export", "m.txt", "-o", "-", "--to", "lp"]) == 0
    assert capsys.readouterr().out == gzip.decompress(Path("m.LP.gz").read_bytes()).decode()
    for bound, is_satisfiable in (("8.9", False), ("9", True)):
        assert run("m.txt", "-o", "m.cnf", "--max-cost", bound)[0] == 0
        assert (solve_with_sat("m.cnf") is not None) == is_satisfiable


def test_names_stay_comments(run):
    Path("m.csv").write_text(f'cell,é /* End,{"s" * 2000}\n"a\\ p cnf",1,0\nMinimize,1,1\n')
    for name in ("m.lp", "m.mps"):
        assert run("m.csv", "-o", name)[0] == 0
        assert solve_with_highs(name)[0] == 2


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["-o", "m.model"], 2, "must end in .lp"),
        (["-o", "m.txt", "--to", "lp"], 2, "overwrite an input"),
        (["-o", "-", "--to", "lp"], 2, "--json"),
        (["-o", "m.lp", "--max-cost", "3"], 2, "is for cnf"),
        (["-o", "m.cnf", "--max-cost", "nan"], 2, "finite"),
        (["-o", "m.lp", "--time-limit", "1e-9"], 3, "time limit"),
    ],
)
def test_what_cannot_be_done_writes_nothing(run, arguments, code, cause):
    found, report = run("m.txt", *arguments)
    assert found == code and cause in report["error"]
    assert [path.name for path in Path().iterdir()] == ["m.txt"]


@pytest.mark.parametrize(
    ("name", "home", "limit"),
    [
        ("m.mps", flow, "MAX_FLOW_VARIABLES"),
        ("m.cnf", tree_sat, "MAX_ARCS"),
        ("m.wcnf", network, "MAX_CLOSURE_NODES"),
    ],
)
def test_a_large_model_is_refused(run, monkeypatch, name, home, limit):
    monkeypatch.setattr(home, limit, 5)
    code, report = run("m.txt", "-o", name)
    assert code == 2 and "too large" in report["error"] and "over 5" in report["error"]
