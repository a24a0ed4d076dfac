from itertools import permutations

import pytest

from msadh_fuzz.campaigns.sweep import Scope


@pytest.mark.parametrize(
    ("scope", "total"),
    [
        (Scope(3), 135),
        (Scope(5, max_taxa=3), 1 + 7 + 63 + 575 + 4991),
        (Scope(2, unknowns=True), 3 + 255),
        (Scope(2, weights=True), 4 + 7 * 16),
    ],
)
def test_each_option_shapes_the_sweep(scope, total):
    matrices = list(scope.matrices())
    assert len(set(matrices)) == len(matrices) == sum(n for *_, n in scope.sizes()) == total


def test_orders_are_all_there_while_they_are_few():
    scope = Scope(3).with_orders_for(2000)
    assert scope.orders == 24 and Scope(3).with_orders_for(20_000).orders == 5040
    assert set(scope.orders_of((1, 2, 3, 4))) == set(permutations((1, 2, 3, 4)))
    many = scope.orders_of((1, 2, 3, 4, 5))
    assert len(set(many)) == 24 and many[1] == (5, 4, 3, 2, 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--exhaustive 3 --unknowns", "--max-taxa 8 or less"),
        ("--exhaustive 999999", "a lower dimension"),
        ("--exhaustive 2 --seed 1", "nothing at random"),
        ("--exhaustive 3 --max-characters 2", "lower --exhaustive"),
        ("--callable a:b --callable c:d", "one solver"),
        ("--orders 2", "needs --exhaustive"),
        ("--unknowns", "--unknowns: the options"),
        ("--callable msadh:solve --solver-format nexus", "is given an Instance"),
        ("--solver cat{} --bound opt+x", "only numbers"),
        ("--solver cat{} --bound opt --ratio 2", "only one of"),
        ("--solver cat{} --bound opt+p --unknowns", "p is defined only"),
    ],
)
def test_an_option_that_cannot_be_obeyed_is_refused(fuzz_json, arguments, cause):
    code, report = fuzz_json("run", *arguments.split())
    assert code == 2 and cause in report["error"]
