from types import SimpleNamespace

from msadh.engine.schedule import search_share


def block(bound, has_tree=True):
    matrix = SimpleNamespace(num_rows=1000)
    return SimpleNamespace(cost=1000, bound=bound, has_tree=has_tree, matrix=matrix)


def test_the_searchs_share_falls_as_it_has_less_to_offer():
    shares = [
        search_share(block(900, has_tree=False), 0.01, 0),
        search_share(block(900), 0.01, 0),
        search_share(block(900), 10, 20),
        search_share(block(900), 1, 0),
        search_share(block(900), 10, 1),
        search_share(block(999), 1, 0),
    ]
    assert shares == sorted(set(shares), reverse=True) and shares[-1] > 0
