"""`msadh.support`."""

from collections.abc import Callable
from typing import Literal, Unpack

from msadh.api import calls
from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.clades.dispatch import assess
from msadh.clades.options import SupportOptions
from msadh.clades.result import Support
from msadh.methods.given_trees import TreeLike, load_tree
from msadh.methods.options import DEFAULT_TIME_LIMIT, SolveOptions
from msadh.runtime.keywords import fields_from, public
from msadh.runtime.progress import Progress
from msadh.writers.tree_files import KEY


@public
def support(
    matrix: Matrix,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    by: Literal["probability", "ties", "bootstrap"] = "probability",
    error_rate: float | None = None,
    min_support: float = 0.0,
    label: Literal["support", "transfer"] = "support",
    tree: "TreeLike | None" = None,
    binary: bool = False,
    chains: int | None = None,
    sweeps: int | None = None,
    replicates: int | None = None,
    max_trees: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: float | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    key_added: str | None = KEY,
    **reading: Unpack[Reading],
) -> Support:
    """Say which clades to trust, and give the tree of the best supported ones.

    The time limit or Ctrl-C gives what the trees seen by then support. Chains that do not agree
    are a warning.

    Parameters
    ----------
    matrix, priors, weights, missing, **reading
        As for `read`.
    by
        A clade's probability under a model, its share of the optimal trees (ties), or its share
        of bootstrap replicates.
    error_rate
        For probability: the share of calls that are wrong, where 0 allows none. By default it is
        estimated.
    min_support
        Leave out the clades below this, from 0 to 1.
    label
        What the tree's labels, the plot and `min_support` go by: the support for exactly a
        clade's taxa, or transfer support, which forgives a few that stray.
    tree
        Annotate this tree, in place of the consensus.

        It may be anything that `score` takes.
    binary
        Resolve what is left of the tree by the best clades that fit, as LAML needs.
    chains
        How many chains sample trees. By default 4.
    sweeps
        Each chain's length. By default they run until they agree.
    replicates
        For the bootstrap. By default 100.
    max_trees
        The most trees to list. By default 1,000.
    time_limit, memory_limit, threads, seed, progress, key_added
        As for `solve`.
    scheduler
        Run the chains or replicates on this Dask cluster.

    Raises
    ------
    InputError
        The input or a setting cannot be used.
    RefusedError
        The matrix does not fit the memory limit.
    """
    given = dict(locals())
    clock = calls.start_clock(time_limit)
    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    topology = None if tree is None else load_tree(tree, instance, reading)
    search = calls.until_writing(clock, instance)
    # The samplers share out the limit, so they need to know what is left of it.
    left = time_limit and search.remaining
    limits = fields_from(SolveOptions, given, time_limit=left, scheduler=None)
    options = fields_from(SupportOptions, given, tree=topology, limits=limits)
    result = assess(instance, options, within=search)
    if calls.is_from_python():
        calls.tell(f"warning: {warning}" for warning in result.warnings)
    calls.put_in_obst(matrix, result, key_added)
    return result
