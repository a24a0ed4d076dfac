"""`msadh.score`."""

from typing import TYPE_CHECKING

from msadh.api.read import Matrix, Missing, Priors, Weights, read
from msadh.methods.given_trees import TreeLike, load_tree

if TYPE_CHECKING:
    pass


def score(
    matrix: Matrix,
    tree: TreeLike,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
) -> float:
    """The cost of a tree as it stands: Newick text, a Newick or NEXUS file, or a `Result`.

    The edge from the all-zero root is charged once, polytomies stay as they are, and branch
    lengths are ignored. Of several trees, the cheapest counts.

    Raises
    ------
    InputError
        The tree is malformed, or its leaves are not the matrix's taxa.
    """
    instance = read(matrix, priors=priors, weights=weights, missing=missing)
    return instance.to_cost(load_tree(tree, instance).units(instance))
