"""The two halves of a certificate: a tree from above, and blocks of characters from below."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from oracles.certificate import ancestors, recurrence, steps
from oracles.certificate.document import Malformed, Matrix, Refuted, check_syntax, require

# With this, no sum in the checker can overflow 64 bits.
MAX_UNITS = 1 << 60


class Proved(NamedTuple):
    """lower_bound <= optimum <= cost, in the units of the weights."""

    lower_bound: int
    cost: int
    recomputed_blocks: int


def check(matrix: Matrix, document: Any) -> Proved:
    """Raises Malformed or Refuted unless the document proves all that it claims."""
    check_syntax(document)
    require(
        document["matrix_sha256"] == matrix.digest(),
        "matrix: the certificate is for another matrix, or for other weights",
    )
    cost = _cost_of_tree(matrix, **document["tree"])
    require(cost == document["cost"], f"tree: it costs {cost} units, not {document['cost']}")

    width, blocks = len(matrix.weights), document["blocks"]
    covered = [character for block in blocks for character in block["characters"]]
    require(all(0 <= character < width for character in covered), "blocks: no such character")
    require(len(set(covered)) == len(covered), "blocks: a character is counted twice")
    present = 0
    for row in matrix.must:
        present |= row
    # Whatever some taxon has is gained at least once.
    bound = sum(matrix.weights[j] for j in set(range(width)) - set(covered) if present >> j & 1)
    for number, block in enumerate(blocks):
        try:
            bound += _bound_of_block(matrix, block)
        except (Malformed, Refuted) as error:
            raise type(error)(f"block {number}: {error}") from None
    claimed = document["lower_bound"]
    require(claimed <= bound, f"lower bound: the blocks prove {bound} units, not {claimed}")
    return Proved(claimed, cost, sum(block["method"] == "recurrence" for block in blocks))


def _cost_of_tree(
    matrix: Matrix, parents: list[int], gains: list[list[int]], placement: list[int]
) -> int:
    """Node 0 is the all-zero root; entry i of `parents` and of `gains` describes node i + 1."""
    require(len(parents) == len(gains), "tree: parents and gains differ in length")
    require(len(placement) == len(matrix.must), "tree: not every taxon is placed, once")
    nodes, cost = [0], 0
    for parent, gained in zip(parents, gains, strict=False):
        require(0 <= parent < len(nodes), f"tree: node {len(nodes)} does not follow its parent")
        node = nodes[parent]
        for character in gained:
            require(0 <= character < len(matrix.weights), "tree: no such character")
            node |= 1 << character
            cost += matrix.weights[character]
        nodes.append(node)
    for taxon, place in enumerate(placement):
        require(0 <= place < len(nodes), f"tree: taxon {taxon} is at no node")
        require(not matrix.must[taxon] & ~nodes[place], f"tree: taxon {taxon} lacks one of its 1s")
        require(not nodes[place] & ~matrix.allowed[taxon], f"tree: taxon {taxon} has a 1 for a 0")
    return cost


def _bound_of_block(matrix: Matrix, block: dict[str, Any]) -> int:
    is_graph = block["method"] == "graph"
    taxa = [state[1] for state in block["states"] if len(state) == 2] if is_graph else block["taxa"]
    require(all(0 <= taxon < len(matrix.must) for taxon in taxa), "no such taxon")
    must = _table([matrix.must[taxon] for taxon in taxa], block["characters"])
    allowed = _table([matrix.allowed[taxon] for taxon in taxa], block["characters"])
    weights = [matrix.weights[character] for character in block["characters"]]
    unit, precision = (block["unit"], block["precision"]) if is_graph else (1, 1)
    require(unit > 0 and precision > 0, "the unit and the precision must be positive")
    require(all(weight % unit == 0 for weight in weights), "the unit does not divide a weight")
    weights = [weight // unit for weight in weights]
    counts = must.sum(axis=0).tolist()
    if precision * sum(w * max(n, 1) for w, n in zip(weights, counts, strict=True)) >= MAX_UNITS:
        raise Malformed("the weight of its 1s, times the precision, is past the limit, 2^60")
    if not is_graph:
        return recurrence.optimum(must, allowed, np.array(weights, np.int64))
    graph = ancestors.build(must, allowed, weights, block["states"])
    return unit * steps.prove(graph, block["steps"], precision)


def _table(rows: list[int], characters: list[int]) -> NDArray[np.bool_]:
    table, columns = np.zeros((len(rows), len(characters)), bool), np.array(characters, np.int64)
    for number, row in enumerate(rows):
        table[number] = ancestors.to_flags(row, int(columns.max(initial=0)) + 1)[columns]
    return table
