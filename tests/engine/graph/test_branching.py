from collections import Counter
from dataclasses import replace

import pytest

from msadh.engine.proof import Argument
from msadh.methods.result import Status
from msadh.proofs.certificate import to_document
from msadh.thresholds import graph_sizes
from msadh_fuzz.checks import routes, truth


@pytest.mark.parametrize("route", ["graph", "branching", "grown-branching", "flow-mip"])
def test_a_real_gap_is_closed_by_fixing_and_branching(draw, route, monkeypatch):
    rules, finish = Counter(), Argument.finish

    def counting_finish(argument, keep_cases):
        rules[type(argument.cases).__name__] += 1
        finish(argument, keep_cases)

    monkeypatch.setattr(Argument, "finish", counting_finish)
    tuning = replace(routes.ROUTES[route], split=False)
    for seed in range(8):
        instance = draw(seed, 11, 12, heaviest=1 + seed % 2 * 99)
        result = routes.run(instance, tuning, 100_000)
        assert result.status is Status.OPTIMAL
        assert result.bound_units == truth.optimum(instance)
    assert rules["Fix"] and rules["Branch"]


def test_an_open_gap_is_certified_though_the_search_outgrows_the_certificate(draw, monkeypatch):
    monkeypatch.setattr(graph_sizes, "MOST_POTENTIALS", 0)
    tuning, instance = replace(routes.ROUTES["branching"], split=False), draw(1, 13, 14, 0, 100)
    hidden = 0
    for polls in range(10, 400, 20):
        result = routes.run(instance, tuning, polls, certify=True)
        if result.status is not Status.OPTIMAL:
            assert to_document(result)["lower_bound"] == result.bound_units
            hidden += routes.run(instance, tuning, polls).bound_units > result.bound_units
    assert hidden
