"""One thread's search: build a tree, shake it, let it settle, and keep the regions that gained.

The tree is built by stepwise addition and improved by SPR. The shakes are annealing, the parsimony
ratchet (Nixon 1999), and taking rows out to add them again.
"""

from collections.abc import Callable
from itertools import count, cycle

import numpy as np

from msadh.engine.block import Block
from msadh.engine.control import Work
from msadh.engine.matrix import as_strings
from msadh.engine.tree_search.outlines import Outline
from msadh.engine.tree_search.workbench import Workbench
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes

# Each shake draws its strength from a range, since matrices differ in what suits them.
_TEMPERATURES = (0.5, 1.5)
_DISTORTIONS = (0.3, 0.9)
_SHARES_REMOVED = (0.15, 0.5)
_MILD = 0.3
_FEWEST_SWEEPS = 6
_FIRST_ROWS = 8


class Walker:
    """It works in turn on the block's best tree, and on a new tree until that stops improving.

    It only reads the block, which changes between its steps. `found` is for the block to take.
    """

    def __init__(self, block: Block, bench: Workbench, is_first: bool) -> None:
        self._block, self._bench, self._is_first = block, bench, is_first
        self.found: Outline | None = None
        self.steps = self._walk()

    def _walk(self) -> Work[None]:
        own = None
        for life in count():
            follows_best = self._is_first == (life % 2 == 0)
            if own is None or not follows_best:
                own = yield from self._build()
            own = yield from self._live(own, follows_best, patience=3 + life // 2)

    def _live(self, own: Outline, follows_best: bool, patience: int) -> Work[Outline]:
        """Shake until so many rounds in a row have gained nothing."""
        shakes: list[Callable[[Outline, int], Work[None]]] = [self._heat, self._distort, self._thin]
        fruitless = 0
        for turn, shake in enumerate(cycle(shakes)):
            if not fruitless or (follows_best and self._block.cost < own.cost):
                fused = yield from self._share(own)
                own = fused if follows_best else own
            if fruitless == patience:
                break
            yield from shake(own, _FEWEST_SWEEPS + patience + turn // 2)
            yield from self._bench.sweep()
            before, own = own.cost, (yield from self._bench.fuse_with(own))
            fruitless = 0 if own.cost < before else fruitless + 1
        return own

    def _share(self, own: Outline) -> Work[Outline]:
        self._report(own)
        if self._block.has_tree:
            yield from self._bench.load(self._block.topology)
            own = yield from self._bench.fuse_with(own)
            self._report(own)
        return own

    def _report(self, outline: Outline) -> None:
        if self.found is None or outline.cost < self.found.cost:
            self.found = outline

    def _build(self) -> Work[Outline]:
        """Add the rows, the best known first. The early forks settle while the tree is small."""
        bench, size = self._bench, 0
        rows = bench.rng.permutation(bench.num_rows)
        rows = rows[np.argsort(bench.sites.num_unknown[rows], kind="stable")]
        yield from bench.load(Topology(np.array([-1]), np.full(len(rows), -1)))
        while size < len(rows):
            if size <= search_sizes.SETTLING_ROWS and not bench.is_rationed:
                yield from bench.sweep()
            start, size = size, 2 * size + _FIRST_ROWS
            batch = rows[start:size]
            if size > search_sizes.SETTLING_ROWS:
                # In sorted order, each row finds the forks of the one before in the cache.
                batch = batch[np.argsort(as_strings(bench.sites.codes[batch].view(np.uint64)))]
            yield from bench.add(batch)
        self._report((yield from bench.outline()))
        yield from bench.sweep()
        return (yield from bench.outline())

    def _cool(self, hottest: float, sweeps: int) -> Work[None]:
        for temperature in np.linspace(hottest, hottest / 4, sweeps):
            yield from self._bench.sweep(temperature)

    def _heat(self, own: Outline, sweeps: int) -> Work[None]:
        yield from self._bench.load(own.topology())
        yield from self._cool(self._bench.rng.uniform(*_TEMPERATURES), sweeps)

    def _distort(self, own: Outline, sweeps: int) -> Work[None]:
        """Under other weights, whole clades move that no temperature would shift."""
        bench = self._bench
        factors = bench.rng.lognormal(
            0, bench.rng.uniform(*_DISTORTIONS), bench.sites.weights.shape
        )
        yield from bench.load(own.topology())
        for _ in range(2):
            yield from bench.sweep(distortion=factors)
        yield from self._cool(_MILD, sweeps // 3)

    def _thin(self, own: Outline, sweeps: int) -> Work[None]:
        """Take some rows out, let the rest rearrange, and add them again."""
        bench, topology = self._bench, own.topology()
        removed = bench.rng.permutation(bench.num_rows)
        removed = removed[: int(bench.rng.uniform(*_SHARES_REMOVED) * len(removed))]
        topology.placement[removed] = -1
        yield from bench.load(topology)
        yield from self._cool(_MILD, 2)
        yield from bench.add(removed)
        yield from self._cool(_MILD, sweeps // 3)
