import pytest

from msadh import Instance
from msadh.proofs import lean
from msadh_fuzz import properties
from msadh_fuzz.checks import routes
from msadh_fuzz.checks.property import Violation

SLOW_TO_GROW = Instance.from_strings(
    ["01010001111?0", "1110101110111", "?010100001111", "1111?10110001", "00?0011110?11"],
    weights=[1, 4, 7, 1, 5, 1, 1, 3, 1, 1, 6, 5.889421, 1],
)


def test_a_tiny_matrix_must_be_proved_and_is_given_the_time(monkeypatch):
    check = properties.named("engine.grown-graph").check
    check(SLOW_TO_GROW)
    monkeypatch.setattr(routes, "POLLS_TO_FINISH", 100)
    with pytest.raises(Violation, match="runs out of 100 polls"):
        check(SLOW_TO_GROW)


@pytest.mark.parametrize("is_built", [False, True])
def test_a_campaign_needs_no_lean_unless_it_asks_for_it(monkeypatch, is_built):
    monkeypatch.setattr(lean, "is_built", lambda: is_built)

    def has_verified(patterns):
        return any(each.name.startswith("verified.") for each in properties.select(patterns))

    assert has_verified([]) == has_verified(["partners"]) == is_built
    assert has_verified(["verified.forged"])
