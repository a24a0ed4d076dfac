"""The settings of one solve."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from msadh.runtime.progress import Progress

if TYPE_CHECKING:
    from msadh.model.topology import Topology

DEFAULT_TIME_LIMIT = 300.0
DEFAULT_VERIFY_TIME_LIMIT = 50.0
DEFAULT_CONFIDENCE = 0.99

PAPER_METHODS = ("dp", "random-fpt", "search-fpt", "cover-approx", "hitting-approx", "convolution")
METHODS = ("auto", *PAPER_METHODS, "cpsat", "sat")
# The first of each is the default.
COVERS = ("fpt", "sat", "matching")
HITTING_SETS = ("search", "sat", "greedy", "matching")


@dataclass(frozen=True)
class SolveOptions:
    method: str = "auto"
    q: int | None = None
    p: int | None = None
    time_limit: float | None = DEFAULT_TIME_LIMIT
    threads: int | None = None
    seed: int = 0
    start: "Topology | None" = None
    memory_limit: float | None = None
    """In gigabytes. None is half of the machine's memory."""
    scheduler: str | None = None
    """The Dask cluster that takes the parts of a very large matrix."""
    certify: bool = False
    """Keep what a certificate needs."""
    progress: Callable[[Progress], None] | None = None
    """May be called from any thread."""
    cover: str | None = None
    """For cover-approx: one of `COVERS`."""
    hitting_set: str | None = None
    """For hitting-approx: one of `HITTING_SETS`."""
    confidence: float | None = None
    """For random-fpt: repeat until a tree that exists is found with this probability."""
    trials: int | None = None
    """For random-fpt, in place of `confidence`: the number of trials."""
    preprocess: bool = False
    """For the paper's methods: set the isolated characters aside first (Lemma 3)."""
    steps: bool = False
    """For the paper's methods: record each step in the result's details."""
