import numpy as np
import pytest

from msadh.engine.subsets.ceilings import Ceilings
from msadh.methods.result import Status
from msadh.proofs.certificate import matrix_of, to_document
from msadh.thresholds import search_sizes
from msadh_fuzz.checks import effort, routes
from msadh_oracles.certificate import check

ALONE = routes.ROUTES["row-prices"]


@pytest.mark.parametrize(("unknowns", "heaviest"), [(0, 1), (0.25, 1), (0.125, 1_000_000)])
def test_prices_alone_prove_what_the_recurrence_does(draw, unknowns, heaviest):
    instance = draw(1, 14, 90, unknowns, heaviest)
    result = routes.run(instance, ALONE, routes.POLLS_TO_FINISH, certify=True)
    optimum = routes.run(instance, routes.ROUTES["recurrence"], routes.POLLS_TO_FINISH).tree.units
    assert (result.status, result.method) == (Status.OPTIMAL, "row prices")
    assert check(matrix_of(instance), to_document(result))[:2] == (optimum, optimum)


@pytest.mark.parametrize("threads", [1, 2])
def test_more_rows_than_a_word_holds_get_a_certified_bound(draw, threads):
    instance = draw(0, 70, 200, 0.125)
    result = effort.run_for(instance, 0.2, ALONE, threads=threads)
    nearest = sum(
        min(instance.units_of(must & ~other) for other in instance.allowed if must & ~other)
        for must in instance.must
    )
    proved = check(matrix_of(instance), document := to_document(result))
    assert nearest < result.bound_units == proved.lower_bound and document["version"] == 2


@pytest.mark.parametrize("words", [1, 400, 4000])
def test_the_route_ends_with_a_true_bound_when_its_sets_do_not_fit(draw, monkeypatch, words):
    monkeypatch.setattr(search_sizes, "MOST_CONTENDER_WORDS", words)
    instance = draw(0, 30, 90)
    result = routes.run(instance, ALONE, 10**6, certify=True)
    assert (result.status, result.stopped) == (Status.FEASIBLE, None)
    assert check(matrix_of(instance), to_document(result)).lower_bound == result.bound_units


def test_fitted_prices_are_the_nearest_under_the_ceilings():
    ceilings = Ceilings(3)
    ceilings.add(np.array([[1, 1, 0], [0, 1, 1]], bool), np.array([1000, 1000]))
    prices = ceilings.fit(np.array([800.0, 800.0, 800.0]), np.full(3, 900))
    assert np.abs(prices - [600, 400, 600]).max() <= 1
    assert prices[:2].sum() <= 1000 and prices[1:].sum() <= 1000
    assert ceilings.fit(np.array([100.0, -5.0, 990.0]), np.full(3, 900)).tolist() == [100, 0, 900]
