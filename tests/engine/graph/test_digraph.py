import networkx as nx
import numpy as np
import pytest

from msadh.engine.graph.digraph import FAR
from msadh.engine.graph.lanes import all_slots, lay_out


@pytest.fixture(params=range(4))
def graph(request, draw, ancestors_of):
    instance = draw(request.param, 12, 14, 0.125 * (request.param % 2), 5, density=0.25)
    return ancestors_of(instance)[1].graph.simplify()


def to_networkx(graph, arcs=slice(None)):
    network = nx.DiGraph()
    network.add_weighted_edges_from(
        np.column_stack([graph.tail, graph.head, graph.cost])[arcs].tolist()
    )
    return network


def test_distances_are_dijkstras(graph):
    network, states = to_networkx(graph), range(graph.sink + 1)
    below = nx.multi_source_dijkstra_path_length(network, set(graph.terminals.tolist()))
    above = nx.shortest_path_length(network, target=graph.sink, weight="weight")
    found = [side.tolist() for side in graph.distances(graph.cost)]
    assert found == [[side.get(state, FAR) for state in states] for side in (below, above)]


def test_parts_are_the_components_without_the_sink(graph):
    network, terminals = to_networkx(graph), set(graph.terminals.tolist())
    network.remove_node(graph.sink)
    components = list(nx.weakly_connected_components(network))
    lone = set().union(*(part for part in components if len(part & terminals) == 1))
    expected = [part for part in components if not part & lone] + [lone] * bool(lone)
    found = [part.state_ids[:-1].tolist() for part in graph.parts()]
    assert sorted(found) == sorted(graph.state_ids[sorted(part)].tolist() for part in expected)


def test_rounding_any_usage_gives_a_tree_whose_leaves_are_terminals(graph):
    for usage in np.random.default_rng(0).random((5, len(graph.tail))):
        tree = to_networkx(graph, graph.round(usage))
        assert nx.is_arborescence(tree.reverse()) and tree.out_degree(graph.sink) == 0
        leaves = {state for state, degree in tree.in_degree if not degree}
        assert leaves <= set(graph.terminals.tolist()) <= set(tree)


def test_a_terminal_with_no_way_out_leaves_no_graph(graph):
    assert graph.simplify(graph.tail != graph.terminals[0]) is None


def test_slots_and_lanes_are_what_each_terminal_can_reach(graph, control):
    lanes, network = lay_out(graph, all_slots(graph, 10**6), control), to_networkx(graph)
    slots = list(zip(lanes.state.tolist(), lanes.owner.tolist(), strict=True))
    assert slots == sorted(
        (state, terminal)
        for terminal in graph.terminals.tolist()
        for state in {terminal} | nx.descendants(network, terminal) - {graph.sink}
    )
    assert [slots[slot] for slot in lanes.layout.own_slots] == [(t, t) for t in graph.terminals]
    assert all_slots(graph, lanes.count - 1) is None
    arcs, below, _ = lanes.list_flows(np.ones(lanes.count))
    assert [(arc, *slots[slot]) for arc, slot in zip(arcs, below, strict=True)] == [
        (arc, *slot) for arc, tail in enumerate(graph.tail) for slot in slots if slot[0] == tail
    ]
    for arc, slot, above in zip(arcs, below, lanes.layout.slot_above, strict=True):
        head = graph.head[arc]
        assert above == (len(slots) if head == graph.sink else slots.index((head, slots[slot][1])))
