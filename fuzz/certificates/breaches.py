"""Certificates that claim nothing false, but break one rule of the format or pass one limit."""

import gzip
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from msadh_oracles.certificate import Malformed, Matrix, Refuted, limits

from .drafting import Document, Drafter
from .graphs import PlainGraph, spell
from .proving import with_potentials
from .tampering import places, replaced


class Breach(NamedTuple):
    """`lowered` replaces constants of the checker's `limits`, so that a small case passes them."""

    name: str
    refusal: type[Exception]
    subject: Any
    matrix: Matrix | None = None
    lowered: dict[str, int] | None = None


def in_documents(drafter: Drafter) -> Iterator[Breach]:
    """The matrix must have a taxon and a character."""
    for name, document in _of_rules(drafter):
        yield Breach(name, Refuted, document)
    for name, document in _of_syntax(drafter):
        yield Breach(name, Malformed, document)
    yield from _of_matrices(drafter)
    yield from _of_limits(drafter)


def _of_rules(drafter: Drafter) -> Iterator[tuple[str, Document]]:
    honest = drafter.document()
    tree, width = honest["tree"], len(drafter.characters)
    parents, gains, placement = tree["parents"], tree["gains"], tree["placement"]
    yield "another digest", honest | {"matrix_sha256": "0" * 64}
    for name, changes in {
        "a parent too many": {"parents": [*parents, 0]},
        "a negative parent": {"parents": [-1, *parents[1:]]},
        "a negative node": {"placement": [*placement[:-1], -1]},
        "an unknown gain": {"parents": [*parents, 0], "gains": [*gains, [width]]},
    }.items():
        yield name, honest | {"tree": tree | changes}
    yield "a negative taxon", drafter.document(drafter.recurrence_block(taxa=[-1]))
    absent = drafter.recurrence_block(taxa=[drafter.instance.num_taxa])
    yield "a taxon past the last", drafter.document(absent)
    free = [0] * drafter.instance.num_taxa
    yield "a negative price", drafter.document(drafter.prices_block([-1, *free[1:]]))
    yield "a price too few", drafter.document(drafter.prices_block([0], taxa=[0, 0]))
    yield "a negative margin", drafter.document(drafter.prices_block(free, -1))
    if any(drafter.instance.weights):
        block = drafter.prices_block(free, unit=sum(drafter.instance.weights) + 1)
        yield "a unit above all weights", drafter.document(block)

    bare, nothing = drafter.listing(lambda weight: 0), with_potentials("bound", {})
    states, one = spell(bare), with_potentials("bound", {(0, 0): 0})
    in_blocks: dict[str, Document] = {
        "a precision of 0": {"precision": 0},
        "a repeated state": {"states": [*states, states[0]]},
        "a merge of later states": {"states": [[0, 1, 1], *states]},
        "a step too many": {"steps": [nothing, nothing]},
        "a step too few": {"steps": []},
        "a branch on the sink": {"steps": [{"rule": "branch", "state": len(bare)}, one, one]},
        "a value too many": {"steps": [one | {"values": [0, 0]}]},
        "a negative cut": {"steps": [nothing | {"cuts": [{"value": -1, "moats": []}]}]},
        "a moat with a negative state": {"steps": [_cutting([0, -1])]},
        "a negative potential": {"steps": [one | {"values": [-1]}]},
        "a repeated potential": {"steps": [one | {key: [0, 0] for key in one.keys() - {"rule"}}]},
    }
    for name, change in in_blocks.items():
        yield name, drafter.document(drafter.graph_block(bare, [nothing]) | change)

    # With these radii the partners are the same in units of two, but some arc may cost half of one.
    even = drafter.listing(lambda weight: weight - weight % 2)
    if any(cost % 2 for cost in PlainGraph.of(even, drafter.weigh).arcs.values()):
        halved = {state: entry._replace(radius=entry.radius // 2) for state, entry in even.items()}
        block = drafter.graph_block(halved, [nothing], unit=2 * drafter.unit)
        yield "too large a unit", drafter.document(block)

    whole = drafter.listing()
    graph, order = PlainGraph.of(whole, drafter.weigh), list(whole)
    if heads := sorted({head for _, head in graph.arcs} & graph.terminals):
        early = {order[heads[0]]: whole[order[heads[0]]]} | whole
        yield "a merge before its partners", drafter.document(drafter.graph_block(early, [nothing]))


def _cutting(moat: list[int]) -> Document:
    return with_potentials("bound", {}, cuts=[{"value": 0, "moats": [moat]}])


def _of_syntax(drafter: Drafter) -> Iterator[tuple[str, Document]]:
    graph_block = drafter.solved_block(drafter.listing())[0]
    honest = drafter.document(graph_block, drafter.recurrence_block(characters=[]))
    yield "another format", honest | {"format": "msadh"}
    yield "another version", honest | {"version": 3}
    with_cuts = drafter.graph_block({}, [with_potentials("bound", {}, cuts=[])])
    yield "cuts in version 1", drafter.document(with_cuts, version=1)
    yield "prices in version 1", drafter.document(drafter.prices_block([], taxa=[]), version=1)
    yield "a digest that is a number", honest | {"matrix_sha256": 0}
    yield "another method", drafter.document(drafter.recurrence_block(method="trust"))
    yield "a state of one number", drafter.document(graph_block | {"states": [[0]]})
    for kind in (int, list, dict):
        path, value = drafter.rng.choice([at for at in places(honest) if type(at[1]) is kind])
        if kind is int:
            strays = [float(value), bool(value), str(value), None, 1 << 62, -1 << 62]
        else:
            strays = [{}, "", 0] if kind is list else [value | {"note": 0}, [], {}]
        for stray in strays:
            yield f"{stray!r} at {path}", replaced(honest, path, stray)


def _of_matrices(drafter: Drafter) -> Iterator[Breach]:
    must, allowed, weights, scale = drafter.matrix
    for name, matrix in {
        "a 1 that is not allowed": Matrix([must[0] | 1, *must[1:]], [0, *allowed[1:]], weights),
        "a row wider than the weights": Matrix(must, [-1, *allowed[1:]], weights),
        "a negative weight": Matrix(must, allowed, [*weights, -1]),
    }.items():
        yield Breach(name, Malformed, drafter.document(matrix_sha256=matrix.digest()), matrix)
    heavy = Matrix(must, allowed, [*weights, limits.MAX_UNITS + 1], scale)
    nothing = with_potentials("bound", {})
    for block in (drafter.recurrence_block(), drafter.graph_block({}, [nothing], unit=1)):
        block["characters"] = [len(weights)]
        document = drafter.document(block, matrix_sha256=heavy.digest())
        yield Breach(f"too heavy a {block['method']}", Malformed, document, heavy)


def _of_limits(drafter: Drafter) -> Iterator[Breach]:
    crowd = drafter.recurrence_block(taxa=[0] * (limits.MAX_RECURRENCE_TAXA + 1))
    yield Breach("too many taxa", Malformed, drafter.document(crowd))
    dear = drafter.prices_block([limits.MAX_UNITS + 1], taxa=[0])
    yield Breach("too high a price", Malformed, drafter.document(dear))
    # With so wide a margin, the two taxa are sisters.
    twins = drafter.document(drafter.prices_block([0, 0], limits.MAX_UNITS, taxa=[0, 0]))
    for limit in ("MAX_PRICED_TAXA", "MAX_CONTENDER_WORDS", "MAX_FORKS"):
        yield Breach(f"past {limit}", Malformed, twins, lowered={limit: 0})
    whole, nothing = drafter.listing(), with_potentials("bound", {})
    deep = [with_potentials("fix", {}, cutoff=0)] * (limits.MAX_DEPTH + 1) + [nothing]
    yield Breach("too deep", Malformed, drafter.document(drafter.graph_block(whole, deep)))

    moated = drafter.document(drafter.graph_block(whole, [_cutting([0])]))
    if not isinstance(next(iter(whole.values())).source, tuple):
        yield Breach("too many arcs in moats", Malformed, moated, lowered={"MAX_MOAT_ARCS": 0})

    blocks = drafter.graph_block(whole, [nothing]), drafter.recurrence_block(characters=[])
    honest, width = drafter.document(*blocks), len(drafter.characters)
    graph = PlainGraph.of(whole, drafter.weigh)
    for limit, size in {
        "MAX_TREE_ENTRIES": drafter.instance.num_taxa * width,
        "MAX_RECURRENCE_BITS": 64 << drafter.instance.num_taxa,
        "MAX_GRAPH_BITS": len(whole) * width,
        "MAX_ARCS": sum(head != graph.sink for _, head in graph.arcs),
    }.items():
        if size:
            yield Breach(f"past {limit}", Malformed, honest, lowered={limit: size - 1})


def in_files(document: Document) -> Iterator[Breach]:
    """Contents that must not even load."""
    text = json.dumps(document).encode()
    packed = gzip.compress(text + b" " * 1000, mtime=0)
    size = len(text) + 1000
    for name, content, lowered in (
        ("cut short", text[:-1], None),
        ("not UTF-8", b'"\xff"', None),
        ("a key twice", b'{"cost": 0, ' + text[1:], None),
        ("deep brackets", b"[" * 100_000, None),
        ("cut short in gzip", packed[:-1], None),
        ("too large packed", packed.ljust(size + 1, b"\0"), {"MAX_BYTES": size}),
        ("too large unpacked", packed, {"MAX_BYTES": size - 1}),
        ("too many lists", text, {"MAX_MARKS": text.count(b"[")}),
    ):
        yield Breach(name, Malformed, content, lowered=lowered)
