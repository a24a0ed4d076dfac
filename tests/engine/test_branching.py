from collections import Counter
from dataclasses import replace

import pytest

from fuzz import forcing, truth
from msadh.engine.proof import Claim
from msadh.result import Status


@pytest.mark.parametrize("route", ["graph", "branching", "grown-branching", "flow-mip"])
def test_a_real_gap_is_closed_by_fixing_and_branching(draw, route, monkeypatch):
    rules, finish = Counter(), Claim.finish

    def counting_finish(claim, keep_cases):
        rules[type(claim.cases).__name__] += 1
        finish(claim, keep_cases)

    monkeypatch.setattr(Claim, "finish", counting_finish)
    tuning = replace(forcing.ROUTES[route], split=False)
    for seed in range(8):
        instance = draw(seed, 11, 12, heaviest=1 + seed % 2 * 99)
        result = forcing.run(instance, tuning, 100_000)
        assert result.status is Status.OPTIMAL
        assert result.bound_units == truth.optimum_of_many(instance)
    assert rules["Fix"] and rules["Branch"]
