"""Run the engine in a worker thread while this one keeps time, reports, and hears Ctrl-C."""

import threading
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from msadh.engine.block import Block
from msadh.engine.control import Control, Tuning
from msadh.engine.matrix import Matrix
from msadh.engine.proof import Piece
from msadh.engine.reducing.decomposition import Decomposition
from msadh.engine.schedule import solve_blocks
from msadh.engine.topologies import trie_topology
from msadh.errors import RefusedError
from msadh.model.arborescence import Arborescence, InvalidTree
from msadh.model.instance import Instance
from msadh.model.topology import Topology
from msadh.runtime.deadline import Deadline, OutOfTime
from msadh.runtime.machine import default_memory_limit, num_cores
from msadh.runtime.progress import Progress
from msadh.runtime.stops import despite_interrupt

_TICK = 0.05
_MOST_UNITS = 1 << 59
# What checking and writing the tree will take, which comes out of the time limit.
_FINISH_SECONDS_PER_TAXON = 8e-6
_FINISH_SECONDS_PER_ROW = 1e-5
_FINISH_SECONDS_PER_WORD = 2e-7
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


class Answer(NamedTuple):
    tree: Arborescence
    bound_units: int
    stopped: str | None
    routes: list[str]
    details: dict[str, object]
    pieces: list[Piece] | None
    """Why the bound holds, if a certificate was asked for."""


class _Run:
    def __init__(self, instance: Instance, request: Request, tuning: Tuning) -> None:
        self.matrix = Matrix.of(instance)
        limit = 1e9 * (request.memory_limit or default_memory_limit())
        memory = limit - _BASE_MEMORY - 12 * self.matrix.must.nbytes
        # Two routes may hold their memory at once, and small problems always fit.
        memory = max(memory / 2, limit / 20)
        threads = min(request.threads or num_cores(), num_cores())
        self.control = Control(tuning, threads, memory, request.seed, request.certify)
        self.start = request.start
        self.decomposition: Decomposition | None = None
        self.error: BaseException | None = None
        self.finished = threading.Event()

    def seconds_to_finish(self) -> float:
        """Less once the reductions have shown that few rows need a node of their own."""
        taxa = rows = self.matrix.num_rows
        if self.decomposition:
            rows = min(taxa, self.decomposition.num_rows)
        seconds = _FINISH_SECONDS_PER_TAXON * taxa + _FINISH_SECONDS_PER_ROW * rows
        return seconds + _FINISH_SECONDS_PER_WORD * self.matrix.must.size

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


class _Reporter:
    """Routes take short turns, so the phase shown is the one with most of the last second."""

    def __init__(self, run: _Run, instance: Instance, request: Request, deadline: Deadline) -> None:
        self._run, self._instance, self._deadline = run, instance, deadline
        self._callback = request.progress
        self._phases: deque[str] = deque(maxlen=round(1 / _TICK))
        self._each_once = instance.units_of(instance.present)

    @property
    def bound(self) -> int:
        decomposition = self._run.decomposition
        return decomposition.bound if decomposition else self._each_once

    def sample(self) -> None:
        self._phases.appendleft(self._run.control.phase)
        self.report(max(self._phases, key=self._phases.count))

    def report(self, phase: str, units: int | None = None) -> None:
        decomposition = self._run.decomposition
        if self._callback is not None:
            if units is None and decomposition and decomposition.has_tree:
                units = decomposition.cost
            to_cost = self._instance.to_cost
            cost = None if units is None else to_cost(units)
            self._callback(Progress(phase, cost, to_cost(self.bound), self._deadline.elapsed))


def run_engine(instance: Instance, request: Request, deadline: Deadline, tuning: Tuning) -> Answer:
    ones = sum(row.bit_count() for row in instance.must)
    if ones * max(instance.weights, default=0) >= _MOST_UNITS:
        raise RefusedError("these weights are too large for so many 1s: divide them by a constant")
    run = _Run(instance, request, tuning)
    reporter = _Reporter(run, instance, request, deadline)
    stopped = _supervise(run, reporter, deadline)
    if run.error is not None:
        raise run.error
    decomposition = run.decomposition
    tree = despite_interrupt(lambda: _best_tree(run, reporter, instance, request))
    bound = reporter.bound
    if tree.units == bound:
        stopped = None
    elif stopped is None and run.control.hit_memory_limit:
        stopped = "memory limit"
    blocks = decomposition.blocks if decomposition else []
    routes = sorted({route for block in blocks for route in block.routes}) or ["reductions"]
    pieces = decomposition.pieces() if decomposition and request.certify else None
    return Answer(tree, bound, stopped, routes, _describe(blocks, instance), pieces)


def _supervise(run: _Run, reporter: _Reporter, deadline: Deadline) -> str | None:
    """Wait for the worker, and say why it was stopped, if it was."""
    stopped = None
    threading.Thread(target=run.work, name="msadh-engine", daemon=True).start()
    try:
        while not run.finished.wait(min(_TICK, deadline.remaining)):
            if deadline.remaining <= run.seconds_to_finish():
                stopped = "time limit"
                break
            reporter.sample()
    except KeyboardInterrupt:
        stopped = "interrupted"
    finally:
        run.control.stop[0] = 1
        run.finished.wait()
    return stopped


def _best_tree(
    run: _Run, reporter: _Reporter, instance: Instance, request: Request
) -> Arborescence:
    decomposition, is_slow = run.decomposition, run.seconds_to_finish() > _TICK
    if is_slow:
        reporter.report("labelling the tree")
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
    if is_slow:
        reporter.report("checking the tree", tree.units)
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
