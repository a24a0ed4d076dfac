"""`msadh.support`."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, Unpack

from msadh.api.read import Matrix, Missing, Priors, Reading, Weights, read
from msadh.clades.dispatch import assess
from msadh.clades.options import SupportOptions
from msadh.clades.result import Support
from msadh.methods.given_trees import TreeLike, load_tree
from msadh.methods.options import DEFAULT_TIME_LIMIT, SolveOptions
from msadh.runtime.deadline import Deadline
from msadh.runtime.progress import Progress
from msadh.runtime.scalars import takes_numpy_scalars


@takes_numpy_scalars
def support(
    matrix: Matrix,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    by: Literal["probability", "ties", "bootstrap"] = "probability",
    min_support: float = 0.0,
    tree: TreeLike | None = None,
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
        A clade's "probability" under a model, its share of the optimal trees ("ties"), or its
        share of "bootstrap" replicates.
    min_support
        Leave out the clades below this.
    tree
        Newick text, a tree file or a `Result`, to annotate in place of the consensus.
    binary
        Resolve what is left of the tree, by the best clades that fit.
    chains, sweeps
        When trees are sampled: how many chains, and how long. By default 4, until they agree.
    replicates
        For the bootstrap. By default 100.
    max_trees
        For ties: the most that `Support.trees` lists. By default 1,000.
    time_limit, memory_limit, threads, seed, progress
        As for `solve`.
    scheduler
        The address of a Dask cluster to run the chains or replicates on.

    Raises
    ------
    InputError
        The input or a setting cannot be used.
    RefusedError
        The matrix does not fit the memory limit.
    """
    stopwatch = Deadline()
    instance = read(matrix, priors=priors, weights=weights, missing=missing, **reading)
    limits = SolveOptions(
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
        progress=progress,
    )
    options = SupportOptions(
        by=by,
        min_support=min_support,
        tree=None if tree is None else load_tree(tree, instance),
        binary=binary,
        chains=chains,
        sweeps=sweeps,
        replicates=replicates,
        max_trees=max_trees,
        scheduler=scheduler,
        limits=limits,
    )
    options.check(instance)
    if time_limit is not None:
        limits = replace(limits, time_limit=max(0.0, time_limit - stopwatch.elapsed))
    result = assess(instance, replace(options, limits=limits))
    for warning in result.warnings:
        warnings.warn(warning, stacklevel=3)
    return result
