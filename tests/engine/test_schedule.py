from types import SimpleNamespace

from msadh.engine.proof import Piece, PriceProof
from msadh.engine.schedule import graph_share, prices_share, search_share


def block(bound, has_tree=True):
    matrix = SimpleNamespace(num_rows=1000)
    return SimpleNamespace(cost=1000, bound=bound, has_tree=has_tree, matrix=matrix, pieces=[])


def test_the_searchs_share_falls_as_it_has_less_to_offer():
    shares = [
        search_share(block(900, has_tree=False), 0.01, 0),
        search_share(block(900), 0.01, 0),
        search_share(block(900), 10, 10),
        search_share(block(900), 1, 0),
        search_share(block(900), 10, 1),
        search_share(block(999), 1, 0),
    ]
    assert shares == sorted(set(shares), reverse=True) and shares[-1] > 0


def test_row_prices_get_time_with_the_gap_and_take_it_from_the_graph_once_they_lead():
    close, wide, led = block(999), block(800), block(999)
    led.pieces = [Piece(None, None, 999, PriceProof(None, 1, 0))]
    assert prices_share(close) < prices_share(wide) < prices_share(led) == graph_share(wide)
    assert graph_share(led) < prices_share(led)
