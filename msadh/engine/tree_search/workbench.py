"""One tree in the kernels' form, and what the search does to it, in slices of counted work."""

from collections.abc import Iterator

import numpy as np

from msadh.engine.control import Control, Work
from msadh.engine.kernels import draft, fusion, regraft
from msadh.engine.kernels.site_vectors import CODES_PER_SITE, SITES_PER_VECTOR, UNEDITED, UNKNOWN
from msadh.engine.matrix import Ints
from msadh.engine.tree_search.outlines import Outline, fuse
from msadh.engine.tree_search.sites import Sites
from msadh.model.topology import Topology
from msadh.thresholds import search_sizes

_MOST_DISTORTION = 4.0
# Times the distortion and a vector's sites, this stays within 31 bits.
_HEAVIEST = 2.0**23
_OWN_BITS_PER_SITE = 8
_BYTES_PER_ROW = 400
_BYTES_PER_CODE = 10
_SPARE_MOVES_PER_BENCH = 5000
_SECONDS_PER_CALL = 1e-5


def bench_size(sites: Sites) -> int:
    return (
        _BYTES_PER_CODE * sites.codes.size
        + _BYTES_PER_ROW * len(sites.codes)
        + sites.weights.nbytes
    )


def _hash_bits() -> np.ndarray:
    """The seven commonest characters of a site have a bit each, and the others share."""
    codes = np.arange(CODES_PER_SITE)
    bits = 1 << np.where(codes < _OWN_BITS_PER_SITE, codes, _OWN_BITS_PER_SITE + codes % 24)
    bits[[UNEDITED, UNKNOWN]] = 0
    return bits.astype(np.uint32).view(np.int32)


class Workbench:
    """Moves are priced in rounded weights, and an `Outline` in the true ones."""

    def __init__(self, sites: Sites, control: Control, rng: np.random.Generator) -> None:
        self.sites, self._control, self.rng = sites, control, rng
        num_rows, num_sites = sites.codes.shape
        self.num_rows, self.sweeps, self.rows_added = num_rows, 0, 0
        self._spare_visits = _SPARE_MOVES_PER_BENCH * search_sizes.MEAN_VISITS
        size, num_vectors = 2 * num_rows + 1, num_sites // SITES_PER_VECTOR
        self._seconds_per_visit = 1.4e-8 + 9e-9 * num_vectors
        self._draft = draft.Draft(
            root=num_rows,
            codes=np.zeros((size + 1, num_sites), np.uint8),
            below=np.zeros((size, num_sites), np.int32),
            links=np.zeros((size, 4), np.int32),
            order=np.zeros(size, np.int64),
            status=np.zeros(2, np.int64),
        )
        self._draft.codes[:num_rows] = sites.codes
        self._draft.below[:num_rows] = _hash_bits()[sites.codes]
        # A power of two keeps small whole weights exact, so that their ties stay ties.
        scale = 2.0 ** np.floor(np.log2(_HEAVIEST / sites.weights.max()))
        self._typical_weight = sites.typical_weight * scale
        self._pricer = regraft.Pricer(
            weights=np.ceil(sites.weights * scale).astype(np.int32),
            most_visits=search_sizes.MOST_VISITS,
            random_state=rng.integers(1 << 63, size=1, dtype=np.uint64),
            stack=np.zeros((num_rows + 1, 3), np.int64),
            stakes=np.zeros((1, num_sites), np.int32),
            live=np.zeros(num_vectors + 1, np.int64),
            at_risk=np.zeros(num_vectors, np.int64),
        )

    @property
    def is_rationed(self) -> bool:
        """Whether moves have been dear, as they are when the rows are little like a tree's."""
        return self._spare_visits < 0

    def load(self, topology: Topology) -> Work[None]:
        """A row placed at -1 is left out, for `add` to bring in."""
        arrays = map(np.ascontiguousarray, (topology.parents, topology.placement))
        draft.link_up(self._draft, *arrays)
        yield from self._relabel()

    def outline(self) -> Work[Outline]:
        yield from self._relabel()
        root, size = self.num_rows, len(self._draft.links)
        parents, costs = np.full(size, root), np.zeros(size, np.int64)
        keys = np.zeros(size, np.uint64)
        size = fusion.survey(self._draft, self.sites.weights, parents, costs, keys)
        yield _SECONDS_PER_CALL + 3 * size * self._seconds_per_visit
        return Outline(root, parents[:size], costs[:size], keys[root:size], int(costs.sum()))

    def add(self, rows: Ints) -> Work[None]:
        """Graft loose rows in turn, each where it costs least."""
        for seconds, done in self._move(rows, self._pricer, 0.0):
            self.rows_added += done
            yield seconds

    def sweep(self, temperature: float = 0.0, distortion: np.ndarray | None = None) -> Work[None]:
        """Move every subtree once, children first. The temperature is in typical weights."""
        pricer = self._pricer
        if distortion is not None:
            weights = pricer.weights * np.minimum(distortion, _MOST_DISTORTION)
            pricer = pricer._replace(weights=np.ceil(weights).astype(np.int32))
        yield from self._relabel()
        nodes = self._draft.order[: self._draft.status[draft.LISTED]][::-1].copy()
        for seconds, _ in self._move(nodes, pricer, temperature * self._typical_weight):
            yield seconds
        self.sweeps += 1

    def fuse_with(self, other: Outline, mends: bool = True) -> Work[Outline]:
        """Take what is better in another tree, and mend the seams."""
        own = yield from self.outline()
        fused = yield from fuse(own, other, self._control)
        yield from self.load(fused)
        if mends:
            yield from self.sweep()
        mended = yield from self.outline()
        # Rounded weights may lead a sweep slightly astray.
        return min(mended, own, other, key=lambda outline: outline.cost)

    def _relabel(self) -> Work[None]:
        draft.relabel(self._draft)
        yield _SECONDS_PER_CALL + int(self._draft.status[draft.LISTED]) * self._seconds_per_visit

    def _move(
        self, nodes: Ints, pricer: regraft.Pricer, temperature: float
    ) -> Iterator[tuple[float, int]]:
        """The seconds counted and the nodes done, in each stretch."""
        work = 1 + int(search_sizes.VISITS_AT_ONCE * 2e-8 / self._seconds_per_visit)
        while len(nodes):
            most = search_sizes.MEAN_VISITS if self.is_rationed else search_sizes.MOST_VISITS
            pricer = pricer._replace(most_visits=most)
            done, visits = regraft.move(self._draft, pricer, nodes, temperature, work)
            nodes = nodes[done:]
            self._spare_visits += done * search_sizes.MEAN_VISITS - visits
            yield _SECONDS_PER_CALL + visits * self._seconds_per_visit, done
