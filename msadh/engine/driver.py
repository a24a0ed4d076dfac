"""Run the engine in a worker thread while this one keeps time, reports, and hears Ctrl-C."""

import threading
from dataclasses import replace

from msadh.arborescence import Arborescence, InvalidTree
from msadh.deadline import Deadline, OutOfTime
from msadh.engine.block import Block
from msadh.engine.control import Control, Tuning
from msadh.engine.matrix import Matrix
from msadh.engine.plan import Plan
from msadh.engine.schedule import solve_blocks
from msadh.engine.shape import Shape, trie_shape
from msadh.errors import RefusedError
from msadh.instance import Instance
from msadh.machine import default_memory_limit, num_cores
from msadh.options import Progress, SolveOptions
from msadh.outcome import conclude, despite_interrupt
from msadh.result import Result

_TICK = 0.05
_MOST_UNITS = 1 << 59
# What checking and writing the tree will take, which comes out of the time limit.
_FINISH_SECONDS_PER_TAXON = 2e-5
_FINISH_SECONDS_PER_ROW = 1e-4
# The interpreter, numba and the model, which the memory limit has to cover too.
_BASE_MEMORY = 250e6


class _Run:
    def __init__(self, instance: Instance, options: SolveOptions, tuning: Tuning) -> None:
        self.matrix = Matrix.of(instance)
        limit = 1e9 * (options.memory_limit or default_memory_limit())
        memory = limit - _BASE_MEMORY - 12 * self.matrix.must.nbytes
        # Two routes may hold their memory at once, and small problems always fit.
        memory = max(memory / 2, limit / 20)
        threads = min(options.threads or num_cores(), num_cores())
        self.control = Control(tuning, threads, memory, options.seed, options.certify)
        start = options.start
        self.start = Shape.of(start.parents, start.placement) if start else None
        self.plan: Plan | None = None
        self.error: BaseException | None = None
        self.finished = threading.Event()

    def seconds_to_finish(self) -> float:
        """Beyond the first second, which the limit's grace covers."""
        rows = sum(block.matrix.num_rows for block in self.plan.blocks) if self.plan else 0
        seconds = _FINISH_SECONDS_PER_TAXON * self.matrix.num_rows + _FINISH_SECONDS_PER_ROW * rows
        return max(0.0, seconds - 1)

    def work(self) -> None:
        try:
            self.plan = Plan(self.matrix, self.start, self.control)
            for _ in solve_blocks(self.plan.blocks, self.control):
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
    instance: Instance, options: SolveOptions, deadline: Deadline, tuning: Tuning
) -> Result:
    ones = sum(row.bit_count() for row in instance.must)
    if ones * max(instance.weights, default=0) >= _MOST_UNITS:
        raise RefusedError("these weights are too large for so many 1s: divide them by a constant")
    run = _Run(instance, options, tuning)
    stopped = _supervise(run, instance, options, deadline)
    if run.error is not None:
        raise run.error
    plan = run.plan
    tree = despite_interrupt(lambda: _best_tree(run, instance, options))
    bound = plan.bound if plan else instance.units_of(instance.present)
    if tree.units == bound:
        stopped = None
    elif stopped is None and run.control.hit_memory_limit:
        stopped = "memory limit"
    blocks = plan.blocks if plan else []
    routes = sorted({route for block in blocks for route in block.routes}) or ["reductions"]
    details = {"routes": routes, **_describe(blocks, instance)}
    result = conclude(instance, "+".join(routes), tree, bound, stopped, details)
    return replace(result, _proof=plan.pieces() if plan else []) if options.certify else result


def _supervise(
    run: _Run, instance: Instance, options: SolveOptions, deadline: Deadline
) -> str | None:
    """Wait for the worker, and say why it was stopped, if it was."""
    each_once, stopped = instance.units_of(instance.present), None
    threading.Thread(target=run.work, name="msadh-engine", daemon=True).start()
    try:
        while not run.finished.wait(min(_TICK, deadline.remaining)):
            if deadline.remaining <= run.seconds_to_finish():
                stopped = "time limit"
                break
            if options.progress is not None:
                cost = instance.to_cost(run.plan.cost) if run.plan else None
                bound = instance.to_cost(run.plan.bound if run.plan else each_once)
                options.progress(Progress(run.control.phase, cost, bound, deadline.elapsed))
    except KeyboardInterrupt:
        stopped = "interrupted"
    finally:
        run.control.stop[0] = 1
        run.finished.wait()
    return stopped


def _best_tree(run: _Run, instance: Instance, options: SolveOptions) -> Arborescence:
    plan = run.plan
    for block in plan.blocks if plan else ():
        if block.cost == block.star_cost:
            block.shape = trie_shape(block.matrix)
    shape = plan.shape() if plan else trie_shape(run.matrix)
    tree = Arborescence.from_topology(instance, shape.to_topology())
    if plan and not plan.bound <= tree.units <= plan.cost:
        raise InvalidTree(f"the tree costs {tree.units}, outside {plan.bound}..{plan.cost}")
    if options.start is not None and options.start.units(instance) < tree.units:
        return Arborescence.from_topology(instance, options.start)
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
