"""Certificates that claim something false, and that exactly one check stands against."""

from collections.abc import Iterator

from msadh.model import bits

from .drafting import Document, Drafter
from .graphs import Listed, Listing, PlainGraph, merge
from .proving import Step, ascend, with_potentials

Lies = Iterator[tuple[str, Document]]
_HUGE = (1 << 62) - 1
_FEW_TAXA = 6


def lies(drafter: Drafter) -> Lies:
    """Each with the name of its trick."""
    yield from _cheaper_trees(drafter)
    for trick, *blocks in (
        *_about_blocks(drafter),
        *_about_graphs(drafter),
        *_about_prices(drafter),
    ):
        yield trick, drafter.document(*blocks, lower_bound=drafter.optimum + 1)
    for trick, listing, steps in _about_steps(drafter):
        block = drafter.graph_block(listing, steps)
        yield trick, drafter.document(block, lower_bound=drafter.optimum + 1)


def _cheaper_trees(drafter: Drafter) -> Lies:
    instance = drafter.instance
    yield "understate the cost", drafter.document(cost=drafter.optimum - 1)
    for trick, node, num_placed in (
        ("leave the taxa out", 0, 0),
        ("put all taxa at the root", 0, instance.num_taxa),
        ("put all taxa below every gain", instance.present, instance.num_taxa),
    ):
        if (cost := instance.units_of(node)) < drafter.optimum:
            tree = {"parents": [0], "gains": [bits.members(node)], "placement": [1] * num_placed}
            yield trick, drafter.document(tree=tree, cost=cost)


def _about_blocks(drafter: Drafter) -> Iterator[tuple[str, *tuple[Document, ...]]]:
    block, characters = drafter.recurrence_block(), drafter.characters
    yield "overstate the bound", block
    yield "repeat a block", block, block
    yield "repeat a block's characters", drafter.recurrence_block(characters=characters * 2)
    from_the_end = [character - len(characters) for character in characters]
    yield "count from the end", block, drafter.recurrence_block(characters=from_the_end)


def _about_prices(drafter: Drafter) -> Iterator[tuple[str, Document]]:
    whole = [drafter.weigh(must) * drafter.precision for must in drafter.instance.must]
    nothing, too_much = [0] * len(whole), (drafter.optimum // drafter.unit + 1) * drafter.precision
    yield "charge each taxon all its 1s", drafter.prices_block(whole)
    if len(whole) <= _FEW_TAXA:
        yield "pass off the margin as proved", drafter.prices_block(nothing, too_much)


def _about_graphs(drafter: Drafter) -> Iterator[tuple[str, Document]]:
    yield "inflate the radii", drafter.solved_block(drafter.listing(lambda weight: weight + 1))[0]
    whole = drafter.listing()
    merges = [state for state, entry in whole.items() if not isinstance(entry.source, int)]
    for dropped in (merges, drafter.rng.sample(merges, min(1, len(merges)))):
        kept: Listing = {}
        for state, entry in whole.items():
            sources = () if isinstance(entry.source, int) else entry.source
            if state not in dropped and all(source in kept for source in sources):
                kept[state] = entry
        yield "drop states and renumber", drafter.solved_block(kept)[0]


def _about_steps(drafter: Drafter) -> Iterator[tuple[str, Listing, list[Step]]]:
    whole, bare = drafter.listing(), drafter.listing(lambda weight: 0)
    if not whole:
        return
    graph, precision = PlainGraph.of(whole, drafter.weigh).simplify(), drafter.precision
    terminals, nothing = sorted(graph.terminals), with_potentials("bound", {})
    first, too_much = terminals[0], (drafter.optimum // drafter.unit + 1) * precision

    yield "inflate a potential", whole, [with_potentials("bound", {(first, first): too_much})]
    level = {(state, first): too_much for state in range(graph.sink + 1)}
    yield "raise the sink too", whole, [with_potentials("bound", level)]
    wrapping = {(state, owner): _HUGE for state in range(len(bare)) for owner in range(3)}
    yield "overflow the shares", bare, [with_potentials("bound", wrapping)]

    def cutting(value: int, *moats: list[int], times: int = 1) -> list[Step]:
        return [nothing | {"cuts": [{"value": value, "moats": list(moats)}] * times}]

    yield "inflate a cut", whole, cutting(too_much, [first])
    yield "put the sink in a moat", whole, cutting(too_much, [first, *range(graph.sink + 1)])
    yield "leave a moat empty", whole, cutting(too_much, [])
    yield "overflow a cut's shares", bare, cutting(_HUGE, [0], times=4)

    twice = {"rule": "split", "parts": [terminals, terminals]}
    yield "repeat a part", whole, [twice, nothing, nothing]
    apart = {"rule": "split", "parts": [[terminal] for terminal in terminals]}
    alone = [with_potentials("bound", ascend(graph, [one], precision)[0]) for one in terminals]
    yield "overlap the parts", whole, [apart, *alone]
    yield "fix every arc away", whole, [with_potentials("fix", {}, cutoff=0), nothing]
    yield "omit a branch", whole, [{"rule": "branch", "state": first}, nothing]

    # A state that no terminal reaches has no arcs to charge.
    one, other = next(iter(bare)), next(reversed(bare))
    if (merged := merge(one, other)) not in bare:
        padded, idle = bare | {merged: Listed(0, (one, other))}, len(bare)
        yield "invent a terminal", padded, [with_potentials("bound", {(idle, idle): too_much})]
        yield "dig a moat around no terminal", padded, cutting(too_much, [idle])
        hidden = {"states": [idle] * 3 + [0], "terminals": [0] * 4, "values": [0] * 3 + [too_much]}
        yield "hide a potential out of order", padded, [nothing | hidden]
