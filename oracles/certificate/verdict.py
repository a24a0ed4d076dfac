"""The two halves of a certificate: a tree from above, and blocks of characters from below."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from operator import index, or_
from typing import Any, NamedTuple

import numpy as np

from . import ancestors, effort, limits, prices, recurrence, steps
from .document import check_syntax, count_recurrences
from .errors import Malformed, Refuted, expect, require
from .sets import Row, to_bits, to_flags


class Matrix(NamedTuple):
    """For each taxon its 1s, and its 1s and unknowns, with character j at bit j."""

    must: Sequence[int]
    allowed: Sequence[int]
    weights: Sequence[int]
    scale: int = 1

    def lines(self) -> Iterator[bytes]:
        """The canonical form. Whole, it can take hundreds of megabytes."""
        yield f"{len(self.must)} {len(self.weights)} {self.scale}\n".encode()
        yield f"{' '.join(map(str, self.weights))}\n".encode()
        for must, allowed in zip(self.must, self.allowed, strict=True):
            yield f"{must:x} {allowed:x}\n".encode()

    def digest(self) -> str:
        hashed = hashlib.sha256()
        for line in self.lines():
            hashed.update(line)
        return hashed.hexdigest()


class Proved(NamedTuple):
    """lower_bound <= optimum <= cost, in the units of the weights."""

    lower_bound: int
    cost: int
    recomputed_blocks: int


class Admitted(NamedTuple):
    """The matrix in Python's integers, each block's part of it, and a check's least time."""

    matrix: Matrix
    cuts: list[tuple[dict[int, Row], list[int]]]
    seconds: float


def admit(matrix: Matrix, document: Any, digest: str | None = None) -> Admitted:
    """Refuse what is misshapen, has another digest or is past a limit. This proves nothing."""
    matrix = _validated(matrix)
    check_syntax(document)
    require(
        document["matrix_sha256"] == (digest or matrix.digest()),
        "matrix: the certificate is for another matrix, or for other weights",
    )
    width, blocks = len(matrix.weights), document["blocks"]
    covered = [character for block in blocks for character in block["characters"]]
    require(all(0 <= character < width for character in covered), "blocks: no such character")
    require(len(set(covered)) == len(covered), "blocks: a character is counted twice")
    cuts, seconds = [], 0.0
    for number, block in enumerate(blocks):
        with _in_block(number):
            limits.check_block(block, [matrix.weights[j] for j in block["characters"]])
            cuts.append(_cut_down(matrix, block))
            seconds += effort.seconds_for(block, list(cuts[-1][0].values()))
    entries = len(document["tree"]["parents"]) * width
    limits.within(entries, limits.MAX_TREE_ENTRIES, "tree: nodes times characters")
    return Admitted(matrix, cuts, seconds)


def check(
    matrix: Matrix,
    document: Any,
    watcher: effort.Watcher | None = None,
    *,
    digest: str | None = None,
) -> Proved:
    """Raises Malformed or Refuted unless the document proves all that it claims.

    `digest` is the matrix's, if the caller has worked it out.
    """
    matrix, cuts, seconds = admit(matrix, document, digest)
    width, blocks = len(matrix.weights), document["blocks"]
    covered = [character for block in blocks for character in block["characters"]]
    meter = effort.Meter(seconds, watcher)

    cost = _cost_of_tree(matrix, meter.counting(0), **document["tree"])
    require(cost == document["cost"], f"tree: it costs {cost} units, not {document['cost']}")

    # Whatever some taxon has is gained at least once.
    present = np.flatnonzero(to_flags(reduce(or_, matrix.must, 0), width)).tolist()
    bound = sum(matrix.weights[character] for character in set(present) - set(covered))
    for number, block in enumerate(blocks):
        with _in_block(number):
            bound += _bound_of_block(block, *cuts[number], meter)
    claimed = document["lower_bound"]
    require(claimed <= bound, f"lower bound: the blocks prove {bound} units, not {claimed}")
    return Proved(claimed, cost, count_recurrences(document))


def _validated(matrix: Matrix) -> Matrix:
    """In Python's integers, as numpy's would wrap around."""
    must, allowed, weights = ([index(number) for number in numbers] for numbers in matrix[:3])
    fit = (not (m & ~a or a >> len(weights)) for m, a in zip(must, allowed, strict=False))
    expect(len(must) == len(allowed) and all(fit), "matrix: must, allowed and weights do not fit")
    expect(min(weights, default=0) >= 0, "matrix: a weight is negative")
    return Matrix(must, allowed, weights, matrix.scale)


@contextmanager
def _in_block(number: int) -> Iterator[None]:
    try:
        yield
    except (Malformed, Refuted) as error:
        raise type(error)(f"block {number}: {error}") from None


def _cost_of_tree(
    matrix: Matrix,
    tick: effort.Tick,
    parents: list[int],
    gains: list[list[int]],
    placement: list[int],
) -> int:
    """Node 0 is the all-zero root; entry i of `parents` and of `gains` describes node i + 1."""
    width = len(matrix.weights)
    require(len(parents) == len(gains), "tree: parents and gains differ in length")
    require(len(placement) == len(matrix.must), "tree: not every taxon is placed, once")
    nodes, cost = [0], 0
    for parent, gained in zip(parents, gains, strict=False):
        tick(0)
        require(0 <= parent < len(nodes), f"tree: node {len(nodes)} does not follow its parent")
        require(all(0 <= character < width for character in gained), "tree: no such character")
        flags = np.zeros(width, bool)
        flags[gained] = True
        nodes.append(nodes[parent] | to_bits(flags))
        cost += sum(matrix.weights[character] for character in gained)
    for taxon, place in enumerate(placement):
        require(0 <= place < len(nodes), f"tree: taxon {taxon} is at no node")
        require(not matrix.must[taxon] & ~nodes[place], f"tree: taxon {taxon} lacks one of its 1s")
        require(not nodes[place] & ~matrix.allowed[taxon], f"tree: taxon {taxon} has a 1 for a 0")
    return cost


def _cut_down(matrix: Matrix, block: dict[str, Any]) -> tuple[dict[int, Row], list[int]]:
    """The block's rows, by taxon, and its weights."""
    is_graph = block["method"] == "graph"
    taxa = [state[1] for state in block["states"] if len(state) == 2] if is_graph else block["taxa"]
    require(all(0 <= taxon < len(matrix.must) for taxon in taxa), "no such taxon")
    width, columns = len(matrix.weights), np.array(block["characters"], np.int64)

    def cut(bits: int) -> int:
        return to_bits(to_flags(bits, width)[columns])

    rows = {taxon: (cut(matrix.must[taxon]), cut(matrix.allowed[taxon])) for taxon in set(taxa)}
    return rows, [matrix.weights[character] for character in columns.tolist()]


def _bound_of_block(
    block: dict[str, Any], rows: dict[int, Row], weights: list[int], meter: effort.Meter
) -> int:
    if block["method"] == "recurrence":
        tick = meter.counting(effort.SECONDS_PER_SPLIT)
        return recurrence.optimum(list(rows.values()), weights, tick)
    unit, precision = block["unit"], block["precision"]
    require(unit > 0 and precision > 0, "the unit and the precision must be positive")
    if block["method"] == "prices":
        listed = [rows[taxon] for taxon in block["taxa"]]
        return unit * prices.prove(listed, weights, block, meter.counting(0))
    tick = meter.counting(effort.SECONDS_PER_STATE)
    graph = ancestors.build(rows, weights, block["states"], unit, tick)
    tick = meter.counting(effort.SECONDS_PER_STEP)
    return unit * steps.prove(graph, block["steps"], precision, tick)
