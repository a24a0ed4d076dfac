from random import Random

from hypothesis import HealthCheck, Phase, find, given, settings

from msadh.paper.conflicts import conflict_graph
from msadh_fuzz import least_penalty, strategies

SEEDED = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
EVERYTHING = strategies.instances(unknowns=True, weights=True, widths=True)


def test_the_mix_keeps_its_limits_and_reaches_every_corner():
    seen = []

    @settings(SEEDED, max_examples=600, phases=[Phase.generate])
    @given(EVERYTHING)
    def collect(instance):
        seen.append(instance)

    collect()
    assert all(one.num_taxa <= 7 and one.present.bit_count() <= 6 for one in seen)
    assert {0, 63, 64, 65, 128} <= {one.num_characters for one in seen}
    assert any(one.num_taxa == 0 for one in seen)
    assert any(0 in one.weights and not one.is_complete for one in seen)
    assert any(one.scale > 1 for one in seen)


@settings(SEEDED, max_examples=30)
@given(strategies.evolved(max_penalty=2), strategies.perfect())
def test_planted_penalties_hold(evolved, perfect):
    assert least_penalty(evolved) <= 2
    assert least_penalty(perfect) == 0


def test_hypothesis_shrinks_a_conflict_to_a_few_entries():
    def has_conflict(instance):
        return bool(conflict_graph(instance.terminals))

    found = find(
        strategies.evolved(),
        has_conflict,
        settings=settings(SEEDED, derandomize=False),
        random=Random(1),
    )
    assert found.num_taxa <= 4 and found.num_characters <= 3
