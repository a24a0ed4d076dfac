"""Run the engine in a worker thread while this one keeps time, reports, and hears Ctrl-C.

The engine is an anytime method: each block always holds a tree and a bound, so a run can stop at
any moment. It then grafts the blocks' trees together and checks the cost against both.
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

from msadh.engine.block import MOST_UNITS, Block
from msadh.engine.control import Control, Tuning
from msadh.engine.matrix import BitMatrix
from msadh.engine.proof import Piece
from msadh.engine.reducing.decomposition import Decomposition
from msadh.engine.schedule import solve_blocks
from msadh.engine.topologies import trie_topology
from msadh.engine.watch import Watch
from msadh.errors import RefusedError
from msadh.model.arborescence import Arborescence, InvalidTree
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.runtime.deadline import Deadline, OutOfTime
from msadh.runtime.machine import default_memory_limit, num_cores
from msadh.runtime.progress import Progress
from msadh.runtime.stops import despite_interrupt

# The interpreter, numba and the model, which the memory limit has to cover too.
_BASE_MEMORY = 250e6


class Request(NamedTuple):
    """What the engine is asked for. `SolveOptions` explains the fields."""

    threads: int | None = None
    memory_limit: float | None = None
    seed: int = 0
    start: Topology | None = None
    certify: bool = False
    progress: Callable[[Progress], None] | None = None
    scheduler: str | None = None


class EngineAnswer(NamedTuple):
    tree: Arborescence
    bound_units: int
    stopped: str | None
    routes: list[str]
    details: dict[str, object]
    pieces: list[Piece] | None
    """Why the bound holds, if a certificate was asked for."""


class _Run:
    def __init__(self, instance: Instance, request: Request, tuning: Tuning) -> None:
        self.matrix = BitMatrix.of(instance)
        limit = 1e9 * (request.memory_limit or default_memory_limit())
        memory = limit - _BASE_MEMORY - 12 * self.matrix.must.nbytes
        # Two routes may hold their memory at once, and small problems always fit.
        memory = max(memory / 2, limit / 20)
        threads = min(request.threads or num_cores(), num_cores())
        self.control = Control(tuning, threads, memory, request.seed, request.certify)
        self.control.scheduler, self.start = request.scheduler, request.start
        self.decomposition: Decomposition | None = None
        self.error: BaseException | None = None
        self.finished = threading.Event()

    def work(self) -> None:
        try:
            self.decomposition = Decomposition(self.matrix, self.start, self.control)
            for _ in solve_blocks(self.decomposition.blocks, self.control):
                pass
        except OutOfTime:
            pass
        except MemoryError:
            self.control.hit_memory_limit = True
        except BaseException as error:
            self.error = error
        finally:
            self.control.close()
            self.finished.set()


def run_engine(
    instance: Instance, request: Request, deadline: Deadline, tuning: Tuning
) -> EngineAnswer:
    ones = sum(row.bit_count() for row in instance.must)
    if ones * max(instance.weights, default=0) >= MOST_UNITS:
        raise RefusedError("these weights are too large for so many 1s: divide them by a constant")
    began = deadline.elapsed
    run = _Run(instance, request, tuning)
    watch = Watch(instance, run.control, lambda: run.decomposition, deadline, request.progress)
    watch.note_packing(deadline.elapsed - began)
    run.control.spare_seconds = lambda: deadline.remaining - watch.seconds_to_finish
    stopped = _supervise(run, watch)
    if run.error is not None:
        raise run.error
    decomposition = run.decomposition
    tree = despite_interrupt(lambda: _best_tree(run, watch, instance, request))
    bound = watch.bound
    if tree.units == bound:
        stopped = None
    elif stopped is None and run.control.hit_memory_limit:
        stopped = "memory limit"
    blocks = decomposition.blocks if decomposition else []
    routes = sorted({route for block in blocks for route in block.routes}) or ["reductions"]
    pieces = decomposition.pieces() if decomposition and request.certify else None
    return EngineAnswer(tree, bound, stopped, routes, _describe(blocks, instance), pieces)


def _supervise(run: _Run, watch: Watch) -> str | None:
    """Wait for the worker, and say why it was stopped, if it was."""
    stopped = None
    threading.Thread(target=run.work, name="msadh-engine", daemon=True).start()
    try:
        while not run.finished.wait(watch.seconds_to_next_look):
            if watch.is_out_of_time():
                stopped = "time limit"
                break
            watch.sample()
    except KeyboardInterrupt:
        stopped = "interrupted"
    finally:
        run.control.stop[0] = 1
        run.finished.wait()
    return stopped


def _best_tree(run: _Run, watch: Watch, instance: Instance, request: Request) -> Arborescence:
    watch.announce("labelling the tree")
    decomposition = run.decomposition
    for block in decomposition.blocks if decomposition else ():
        if block.cost == block.star_cost:
            block.topology = trie_topology(block.matrix)
    topology = decomposition.topology() if decomposition else trie_topology(run.matrix)
    tree = Arborescence.from_topology(instance, topology)
    if decomposition and not decomposition.bound <= tree.units <= decomposition.cost:
        raise InvalidTree(
            f"the tree costs {tree.units}, outside {decomposition.bound}..{decomposition.cost}"
        )
    if request.start is not None and request.start.units(instance) < tree.units:
        tree = Arborescence.from_topology(instance, request.start)
    watch.announce("checking the tree", tree.units)
    return tree


def _describe(blocks: list[Block], instance: Instance) -> dict[str, object]:
    """What ran on the largest blocks."""
    largest = sorted(blocks, key=lambda block: -block.matrix.num_rows)[:20]
    return {
        "num_components": len(blocks),
        "components": [
            {
                "taxa": block.matrix.num_rows,
                "characters": block.matrix.width,
                "cost": instance.to_cost(block.cost * block.unit),
                "lower_bound": instance.to_cost(block.bound * block.unit),
                "routes": sorted(block.routes),
            }
            for block in largest
        ],
    }
