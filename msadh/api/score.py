"""`msadh.score`."""

from typing import Unpack

from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.methods.given_trees import TreeLike, load_tree
from msadh.runtime.scalars import takes_numpy_scalars


@takes_numpy_scalars
def score(
    matrix: Matrix,
    tree: TreeLike,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    **reading: Unpack[Reading],
) -> float:
    """The cost of a tree as it stands: Newick text, a Newick or NEXUS file, or a `Result`.

    The edge from the all-zero root is charged once, polytomies stay as they are, and branch
    lengths are ignored. Of several trees, the cheapest counts.

    Raises
    ------
    InputError
        The tree is malformed, or its leaves are not the matrix's taxa.
    """
    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    topology = load_tree(tree, instance, None, reading.get("legacy_reading", False))
    return instance.to_cost(topology.units(instance))
