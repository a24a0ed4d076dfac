"""Run each solver on an input, and score what it found by our convention."""

import json
import math
import shutil
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from benchmarks.peers.inputs import Input
from benchmarks.peers.results import OURS, Outcome, Run
from benchmarks.peers.workers import GRACE_SECONDS, Json
from benchmarks.process import Finished, measure
from examples.phylip_solver import KEYS
from msadh.errors import InputError
from msadh.methods.given_trees import TreeLike, load_tree
from msadh.model.instance import Instance
from msadh.writers.matrices import to_matrix_text
from msadh_oracles.tree import TreeError, check_tree

_START_UP_SECONDS = 120
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "NUMBA")}
_PUBLISHED = {"Star-CDP": "star_cdp_one_sol.tre", "Startle": "startle_nni_cpp.tre"}
_PRUNED = "pruned_character_matrix.csv"


@dataclass(frozen=True)
class Setup:
    """A peer's memory cap, and the Python that has each peer."""

    gigabytes: float
    pythons: dict[str, str]


def is_installed(solver: str, setup: Setup) -> bool:
    if solver in KEYS:
        return bool(shutil.which("phylip") or shutil.which(solver))
    if solver in setup.pythons:
        probe = [setup.pythons[solver], "-c", f"import {solver}"]
        return measure(probe, _START_UP_SECONDS).exit_code == 0
    return True


def _score(tree: TreeLike, instance: Instance) -> float:
    return instance.to_cost(load_tree(tree, instance).units(instance))


def _measured(process: Finished, limit: float) -> Run:
    """The run, if it left no answer."""
    run = Run(Outcome.FAILED, None, None, None, process.seconds, process.megabytes, limit)
    if process.timed_out:
        return replace(run, outcome=Outcome.TIMED_OUT, solving_seconds=limit)
    return replace(run, note=process.complaint)


def _run_worker(
    python: str, worker: str, job: Json, source: Input, limit: float, gigabytes: float | None
) -> Run:
    process = measure(
        [python, "-m", f"benchmarks.peers.workers.{worker}"],
        limit + GRACE_SECONDS + _START_UP_SECONDS,
        gigabytes=gigabytes,
        stdin=json.dumps({**job, "limit": limit}),
        environment=_ONE_THREAD if gigabytes else None,
    )
    run = _measured(process, limit)
    if process.exit_code:
        return run
    found = json.loads(process.stdout.splitlines()[-1])
    outcome, note = Outcome(found["outcome"]), found.get("note", "")
    if outcome is Outcome.CANNOT_TAKE:
        return Run(outcome, note=note)
    try:
        cost = _cost_of(found, source.distinct)
    except (InputError, TreeError) as error:
        return replace(run, note=f"its tree is not valid: {error}")
    run = replace(run, outcome=outcome, note=note, cost=cost, bound=found.get("bound"))
    return replace(run, solving_seconds=found["seconds"], history=found.get("history", []))


def _cost_of(found: Json, instance: Instance) -> float | None:
    if "newick" in found:
        return _score(found["newick"], instance)
    if "edges" in found:
        edges = [(int(tail, 16), int(head, 16)) for tail, head in found["edges"]]
        units = check_tree(instance.must, instance.allowed, instance.weights, edges)
        return instance.to_cost(units)
    return found.get("cost")


def _own(method: str, source: Input, limit: float, setup: Setup) -> Run:
    priors = str(source.priors) if source.priors else None
    job = {"method": method, "matrix": str(source.matrix), "priors": priors}
    gigabytes = None if method == "auto" else setup.gigabytes
    return _run_worker(sys.executable, "own", job, source, limit, gigabytes)


def _steinerpy(source: Input, limit: float, setup: Setup) -> Run:
    instance = source.distinct
    if not instance.is_complete:
        return Run(Outcome.CANNOT_TAKE, note="unknowns")
    job = {
        "rows": [f"{row:x}" for row in instance.must],
        "weights": [instance.to_cost(weight) for weight in instance.weights],
    }
    return _run_worker(setup.pythons["steinerpy"], "steiner", job, source, limit, setup.gigabytes)


def to_sites(instance: Instance) -> Json:
    """Cassiopeia's form: at each site 0, an edit counted from 1, or -1 for missing."""
    columns_at = defaultdict(list)
    for column, character in enumerate(instance.characters):
        columns_at[column if character.state is None else character.site].append(column)
    sites = list(columns_at.values())

    def state(row: str, columns: list[int]) -> int:
        entries = "".join([row[column] for column in columns])
        return entries.find("1") + 1 or -("?" in entries)

    odds = [math.exp(-instance.to_cost(weight)) for weight in instance.weights]
    return {
        "taxa": instance.taxa,
        "states": [[state(row, site) for site in sites] for row in instance.to_strings()],
        "priors": None if instance.is_unit_weight else [[odds[j] for j in site] for site in sites],
    }


def _cassiopeia(source: Input, limit: float, setup: Setup) -> Run:
    job = to_sites(source.distinct)
    return _run_worker(setup.pythons["cassiopeia"], "greedy", job, source, limit, setup.gigabytes)


def _phylip(program: str, source: Input, limit: float, setup: Setup) -> Run:
    """PHYLIP has no clock of its own, so its solving time is that of its process."""
    instance = source.distinct
    if not instance.is_unit_weight:
        return Run(Outcome.CANNOT_TAKE, note="real-valued weights")
    if instance.num_taxa < 3:
        return Run(Outcome.CANNOT_TAKE, note="fewer than 3 distinct taxa")
    command = ["phylip", program] if shutil.which("phylip") else [program]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "infile").write_text(to_matrix_text(instance, "phylip"))
        process = measure(
            command, limit, gigabytes=setup.gigabytes, stdin=KEYS[program], folder=folder
        )
        run = _measured(process, limit)
        if process.exit_code:
            return run
        try:
            cost = _score((folder / "outtree").read_text().partition(";")[0] + ";", instance)
        except (InputError, OSError) as error:
            return replace(run, note=f"its tree is not valid: {error}")
        is_broken_off = "Search broken off" in (folder / "outfile").read_text()
    run = replace(run, cost=cost, solving_seconds=process.seconds, note="")
    if is_broken_off:
        return replace(run, outcome=Outcome.BROKEN_OFF)
    if program == "penny":
        return replace(run, outcome=Outcome.OPTIMAL, bound=cost)
    return replace(run, outcome=Outcome.HEURISTIC)


def _published(suffix: str, source: Input, limit: float, setup: Setup) -> Run | None:
    """The tree that lies beside a pruned matrix, if there is one."""
    tree = source.matrix.with_name(source.matrix.name.replace(_PRUNED, suffix))
    if tree == source.matrix or not tree.exists():
        return None
    return Run(Outcome.HEURISTIC, _score(tree, source.instance), note="published tree")


SOLVERS: dict[str, Callable[[Input, float, Setup], Run | None]] = {
    OURS: partial(_own, "auto"),
    "penny": partial(_phylip, "penny"),
    "mix": partial(_phylip, "mix"),
    "steinerpy": _steinerpy,
    "cpsat": partial(_own, "cpsat"),
    "cassiopeia": _cassiopeia,
    **{name: partial(_published, suffix) for name, suffix in _PUBLISHED.items()},
}
