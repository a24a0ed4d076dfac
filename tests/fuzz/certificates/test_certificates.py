import ast
import random
from contextlib import suppress
from pathlib import Path

import pytest

from msadh import Instance
from msadh.engine.control import Tuning
from msadh.methods import auto
from msadh.methods.options import SolveOptions
from msadh.proofs.certificate import matrix_of, to_document
from msadh.runtime.deadline import Deadline
from msadh_fuzz import properties
from msadh_fuzz.campaigns.workers import local_workers
from msadh_fuzz.certificates import proving
from msadh_fuzz.certificates.drafting import Drafter
from msadh_fuzz.certificates.tampering import places, tampered
from msadh_fuzz.checks.property import NotApplicable
from msadh_fuzz.mutants.edits import Drop
from msadh_fuzz.mutants.hunt import hunt
from msadh_fuzz.mutants.planted.certificates import MUTANTS
from msadh_oracles import certificate

MODULES = sorted(Path(certificate.__file__).parent.glob("*.py"))


def checks_in(source):
    """The statements that can turn a certificate down."""
    for node in ast.walk(ast.parse(source)):
        is_call = isinstance(node, ast.Expr) and isinstance(node.value, ast.Call)
        name = ast.unparse(node.value.func).split(".")[-1] if is_call else None
        if isinstance(node, ast.Raise | ast.Assert) or name in ("require", "expect", "within"):
            yield ast.unparse(node)


def random_instance(seed):
    rng = random.Random(seed)
    rows = ["".join(rng.choices("01?", [5, 5, seed % 2], k=6)) for _ in range(7)]
    return Instance.from_strings(rows, weights=[rng.choice([0, 1, 1, 2.5]) for _ in range(6)])


def test_every_check_has_a_mutant_that_removes_it_alone():
    checks = {
        f"msadh_oracles.certificate.{path.stem}": list(checks_in(path.read_text()))
        for path in MODULES
    }
    removed = []
    for mutant in MUTANTS:
        if isinstance(mutant.edits[0], Drop):
            [(module, source)] = mutant.sources().items()
            [check] = set(checks[module]) - set(checks_in(source))
            removed.append((module, check))
    assert sorted(removed) == sorted((module, one) for module in checks for one in checks[module])


@pytest.mark.parametrize("found", properties.select(["certificates.*"]), ids=lambda p: p.name)
def test_the_properties_hold(found):
    applied = 0
    for seed in range(20):
        with suppress(NotApplicable):
            found.check((random_instance(seed), seed))
            applied += 1
        if applied == 4:
            break
    assert applied == 4


def test_the_drafter_uses_every_rule_and_whole_graphs_reach_the_optimum(monkeypatch):
    monkeypatch.setattr(proving, "_MOST_STEPS", 1000)
    rules = set()
    for seed in range(20):
        drafter = Drafter(random_instance(seed), seed)
        block, bound = drafter.solved_block(drafter.listing())
        rules |= {step["rule"] for step in block["steps"]}
        assert bound == drafter.optimum
    assert rules == {"bound", "fix", "split", "branch"}


def test_tampering_reaches_every_field_and_leaves_the_original():
    document, rng = {"a": [1, 2], "b": {"c": "text", "d": 5}}, random.Random(0)
    before = repr(document)
    altered = [dict(places(tampered(document, rng))) for _ in range(200)]
    for path, value in places(document):
        assert any(one.get(path, value) != value for one in altered)
    assert repr(document) == before


def test_without_the_completeness_check_a_false_bound_passes():
    [mutant] = [mutant for mutant in MUTANTS if mutant.name == "unchecked-complete-graph"]
    with local_workers(1) as workers:
        verdict = workers.submit(hunt, mutant, 0, 60).result()
    assert verdict.status == "killed" and "drop states and renumber" in verdict.message


@pytest.mark.parametrize(
    ("rows", "weights"),
    [(["010", "111", "101"], [1, 2, 1]), (["101001", "010110", "111111"], None)],
)
def test_a_unit_may_divide_only_the_sums_of_equal_columns(rows, weights):
    instance = Instance.from_strings(rows, weights=weights)
    tuning = Tuning(quick_recurrence_rows=0, recurrence_rows=0, split=False, priced_rows=0)
    result = auto.solve(instance, SolveOptions(certify=True, threads=1), Deadline(), tuning)
    proved = certificate.check(matrix_of(instance), to_document(result))
    assert proved.lower_bound == proved.cost
