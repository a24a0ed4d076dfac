from types import SimpleNamespace

import pytest

from msadh.model import bits
from msadh_fuzz.campaigns import plans, shares
from msadh_fuzz.campaigns.plans import RandomPlan
from msadh_fuzz.campaigns.reach import Tracer
from msadh_fuzz.campaigns.shares import shares_of
from msadh_fuzz.campaigns.tally import Seen, Tally


@pytest.fixture(autouse=True)
def any_name_is_a_property(monkeypatch):
    def resolve(name):
        return SimpleNamespace(at_scale=name == "large", sources=[None], kind=None)

    for module in (shares, plans):
        monkeypatch.setattr(module, "resolve", resolve)


def tally(name, file, when=0.0):
    lines = {(file, number): when for number in range(1000)}
    return Tally(name, 1, {b"one": Seen()}, seconds=1.0, reached=lines)


def test_ten_properties_of_the_same_lines_earn_the_time_of_one_and_their_even_parts():
    found = shares_of([tally("alone", "a.py"), *(tally(f"twin{n}", "b.py") for n in range(10))])
    assert found["alone"] == pytest.approx((0.5 + 0.35 / 11) / 1.35, abs=0.01)


def test_a_property_that_still_finds_lines_gets_more():
    found = shares_of([tally("finding", "a.py", when=0.9), tally("stale", "b.py", when=0.1)])
    assert found["finding"] > 2 * found["stale"]


def test_large_matrices_get_a_fifth_though_they_reach_nothing_new():
    found = shares_of([tally("large", "a.py"), *(tally(f"small{n}", "a.py") for n in range(99))])
    assert found["large"] == pytest.approx(0.21, abs=0.01)


def test_a_plan_spends_its_budget_by_the_shares():
    tallies = {name: tally(name, "b.py") for name in "bcd"} | {"a": tally("a", "a.py")}
    plan = RandomPlan(300, 0, by_cpu=True)
    while task := plan.next_task(list(tallies.values()), 1):
        [batch] = task.args
        tallies[batch.subject].seconds += batch.seconds
        tallies[batch.subject].cpu_seconds += batch.seconds
        plan.finished(task)
    assert sum(one.cpu_seconds for one in tallies.values()) == pytest.approx(300)
    assert tallies["a"].seconds == pytest.approx(300 * (0.5 + 0.35 / 4) / 1.35, rel=0.1)


def test_the_tracer_reports_each_line_of_the_product_once():
    tracer, reports = Tracer(), []
    for _ in range(2):
        with tracer.watching() as lines:
            bits.members(5)
        reports.append(lines)
    assert {file for file, _ in reports[0]} == {"msadh/model/bits.py"}
    assert reports[1] == []
