from collections import Counter
from dataclasses import replace

import pytest

from msadh.engine.proof import Argument
from msadh.methods.result import Status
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
