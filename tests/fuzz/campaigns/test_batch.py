import pytest

from msadh.generators import generate
from msadh.model.instance import Instance
from msadh.paper.conflicts import conflict_graph
from msadh_fuzz import properties
from msadh_fuzz.campaigns import exploration
from msadh_fuzz.campaigns.batch import Batch, run_batch, shrink
from msadh_fuzz.campaigns.judge import Fault, Judge, Judgement
from msadh_fuzz.campaigns.tally import Failure
from msadh_fuzz.cases.kinds import BYTES, MATRIX, MATRIX_AND_DATA


class InProcess:
    def call(self, function, *args, time_limit):
        return function(*args)


class FailsWhen:
    def __init__(self, condition):
        self.condition = condition

    def check(self, subject, case, lowered):
        kind = self.condition(case)
        return Judgement(True, fault=Fault(kind, "planted") if kind else None)


@pytest.fixture(autouse=True)
def leave_this_process_alone(monkeypatch):
    monkeypatch.setattr(exploration, "_isolate_hypothesis", lambda: None)


def test_the_smallest_instance_of_a_fault_is_reached_in_any_number_of_turns():
    judge = FailsWhen(lambda case: conflict_graph(case.terminals) and "wrong")
    start = generate("wide", taxa=9, characters=65, unknowns=0.05, max_weight=9).instance
    failure = Failure(start, Fault("wrong", "planted"))
    for _ in range(500):
        failure = failure if failure.is_minimal else shrink("exact.dp", failure, 0, judge)
    assert failure.is_minimal
    assert sorted(failure.case.to_strings()) == ["01", "10", "11"]
    assert failure.case.is_unit_weight


def test_shrinking_does_not_slip_to_another_kind_of_fault():
    judge = FailsWhen(lambda case: "wrong" if case.num_taxa >= 3 else "crash")
    failure = Failure(generate("uniform").instance, Fault("wrong", "planted"))
    assert shrink("exact.dp", failure, 60, judge).case.num_taxa == 3


def test_a_batch_counts_a_repeated_or_unfit_instance_as_nothing():
    class OnlyPairs:
        def check(self, subject, case, lowered):
            seen.append(case)
            return Judgement(case.num_taxa == 2)

    seen = []
    [tally] = run_batch(Batch("exact.dp", 1, 2, 60), OnlyPairs())
    pairs = {(case.num_characters, *sorted(case.must)) for case in seen if case.num_taxa == 2}
    assert 0 < len(tally.met) == len(pairs) < tally.tried == len(seen)


def test_ratios_steer_the_search_and_the_worst_is_kept():
    [tally] = run_batch(Batch("approximations.hitting-search", 1, 6, 60), Judge(InProcess()))
    assert tally.status == "held"
    assert tally.worst["excess/allowed"].ratio == (1, 1)


def test_every_property_names_its_topic():
    for found in properties.select():
        assert properties.named(found.name) is found


@pytest.mark.parametrize(
    ("kind", "case"),
    [
        (MATRIX, Instance.from_strings(["0?1", "110"])),
        (MATRIX, Instance.from_strings(["0?1", "110"], weights=[0, 1.5, 2])),
        (MATRIX, Instance.from_strings(["0"])),
        (MATRIX, Instance.from_bits(3, [])),
        (MATRIX, Instance.from_bits(0, [0, 0])),
        (MATRIX_AND_DATA, (Instance.from_strings(["01"]), [1, "a]b [", {"k": None}])),
        (BYTES, b"\x00\xff"),
    ],
)
def test_a_saved_case_reads_back(kind, case, tmp_path):
    suffix, content = kind.save(case)
    path = tmp_path / f"case{suffix}"
    path.write_bytes(content)
    assert kind.load(path) == case


def test_a_fault_behind_a_threshold_is_found_and_shrunk_to_that_threshold():
    class NeedsSmallChunks:
        def check(self, subject, case, lowered):
            is_shown = case.num_taxa >= 2 and "oracles.PAIRS_AT_ONCE" in lowered
            return Judgement(True, fault=Fault("wrong", "planted") if is_shown else None)

    [tally] = run_batch(Batch("trees.scoring", 1, 0, 60), NeedsSmallChunks())
    assert len(tally.failure.lowered) > 1
    failure = shrink("trees.scoring", tally.failure, 60, NeedsSmallChunks())
    assert (list(failure.lowered), failure.case.num_taxa) == (["oracles.PAIRS_AT_ONCE"], 2)
