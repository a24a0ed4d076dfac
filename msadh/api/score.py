"""`msadh.score`, `msadh.score_trees` and `msadh.read_trees`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Unpack

from msadh.api import calls
from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.errors import InputError
from msadh.methods.given_trees import TreeLike, given_trees
from msadh.methods.option_checks import check_settings
from msadh.methods.options import DEFAULT_TIME_LIMIT, SolveOptions
from msadh.methods.scores import Scores, on_shared_taxa
from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny
from msadh.runtime.keywords import fields_from, public
from msadh.runtime.progress import Progress


@public
def score(
    matrix: Matrix,
    tree: "TreeLike",
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    shared_taxa: bool = False,
    root: str | None = None,
    **reading: Unpack[Reading],
) -> float:
    """The cost of a tree as it stands. Of several trees, the cheapest counts.

    The edge from the all-zero root is charged once, polytomies stay as they are, and branch
    lengths are ignored.

    Parameters
    ----------
    matrix, priors, weights, missing, **reading
        As for `read`.
    tree
        A `Phylogeny`, `Result` or `Support`; a networkx graph; Newick text; a Newick, NEXUS or
        TNT file; or the key of a tree in the matrix's obst.
    shared_taxa
        Score the taxa that the tree and the matrix have in common, and say what is left out.
    root
        Root the tree at this leaf, such as an outgroup, which stands for the all-zero ancestor.

    Raises
    ------
    InputError
        The tree is malformed, or its leaves are not the matrix's taxa.
    """
    given = dict(locals())
    return score_trees(**given.pop("reading"), **given).cost


@public
def score_trees(
    matrix: Matrix,
    tree: "TreeLike",
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    shared_taxa: bool = False,
    root: str | None = None,
    gap: bool = False,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    **reading: Unpack[Reading],
) -> Scores:
    """All that ``msadh score`` reports: each tree's cost, and how far the best is from optimal.

    Parameters
    ----------
    matrix, priors, weights, missing, **reading
        As for `read`.
    tree, shared_taxa, root
        As for `score`.
    gap
        Also solve, and say how far the tree is from optimal.
    time_limit, memory_limit, threads, seed, progress
        As for `solve`.
    """
    options = fields_from(SolveOptions, locals())
    clock = calls.start_clock(time_limit)
    check_settings(options)
    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    trees = given_trees(tree, instance, reading)
    trees = trees if root is None else trees.rooted_at(root)
    scores = on_shared_taxa(instance, trees) if shared_taxa else Scores(instance)
    calls.announce(scores.instance, instance)
    instance = scores.instance
    try:
        topologies = trees.on(instance.taxa, may_have_more=shared_taxa)
    except InputError as error:
        advice = f"{error.cause}. --shared-taxa scores those that are in both"
        raise InputError(advice, error.source, error.place) from None
    units = [topology.units(instance) for topology in topologies]
    if not gap:
        return replace(scores, _units=units)
    from msadh.methods.dispatch import solve_instance

    options = replace(options, start=topologies[units.index(min(units))])
    return replace(scores, _units=units, best=solve_instance(instance, options, within=clock))


@public
def read_trees(
    tree: "TreeLike", *, taxa: Sequence[str] = (), encoding: str | None = None
) -> list[Phylogeny]:
    """Every tree of a Newick, NEXUS or TNT file or text, or the one that a networkx graph is.

    Parameters
    ----------
    tree
        As for `score`.
    taxa
        The names of leaves that the file only numbers, as TNT does, in the matrix's order.
    encoding
        The code page of a file that is not Unicode.
    """
    names = Instance.from_bits(0, [0] * len(taxa), taxa=taxa)
    return given_trees(tree, names, {"encoding": encoding}).trees
