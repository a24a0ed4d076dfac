"""Try every small instance: each set of distinct rows, in each dimension from 1 up."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, islice, permutations, product
from math import comb, factorial, inf
from random import Random
from typing import Any

from msadh.errors import InputError
from msadh.model import bits
from msadh.model.instance import Instance

from ..cases.kinds import MATRIX
from ..cases.nearby import plain_names
from ..claims.files import UserClaim
from .judge import Subject, own_judge, resolve
from .plans import Task
from .tally import Tally

MAX_INSTANCES = 5_000_000
WEIGHTS = 1, 0, 2, 3
_CHUNK = 32
_DEAR_DIMENSION = 4
# Every order of up to 7 rows, 6 rows and so on.
_ORDER_COUNTS = 5040, 720, 120, 24, 6, 2, 1

Row = tuple[int, int]
Matrix = tuple[int, tuple[Row, ...], tuple[int, ...]]
"""A width, rows and weights."""


@dataclass(frozen=True)
class Scope:
    """Which instances a sweep has.

    Attributes
    ----------
    orders
        The most orders of the rows in which one instance is tried.
    seed
        Chooses among them where they are more.
    """

    dimension: int
    max_taxa: int | None = None
    unknowns: bool = False
    weights: bool = False
    orders: int = 1
    seed: int = 0

    def sizes(self) -> Iterator[tuple[int, int, int]]:
        """Each width and height, with its number of instances."""
        for width in range(1, self.dimension + 1):
            rows = (3 if self.unknowns else 2) ** width - 1
            weightings = len(WEIGHTS) ** width if self.weights else 1
            for height in range(1, min(rows, self.max_taxa or rows) + 1):
                yield width, height, comb(rows, height) * weightings

    @property
    def fits(self) -> bool:
        total = 0
        return all((total := total + count) <= MAX_INSTANCES for *_, count in self.sizes())

    @property
    def has_every_order(self) -> bool:
        return all(factorial(height) <= self.orders for _, height, _ in self.sizes())

    @property
    def has_random_orders(self) -> bool:
        return self.orders > 2 and not self.has_every_order

    def validate(self) -> None:
        if self.dimension < 1 or (self.max_taxa is not None and self.max_taxa < 1):
            raise InputError("the sweep needs a dimension, and a number of taxa, of at least 1")
        if not self.fits:
            most = 0
            while replace(self, max_taxa=most + 1).fits:
                most += 1
            remedy = f"give --max-taxa {most} or less, or" if most else "give"
            raise InputError(
                f"the sweep would have over {MAX_INSTANCES:,} instances; {remedy} a lower dimension"
            )

    def with_orders_for(self, checks: int) -> "Scope":
        """As many orders as keep the sweep within so many checks, and at least one."""
        for orders in _ORDER_COUNTS:
            if sum(n * min(factorial(height), orders) for _, height, n in self.sizes()) <= checks:
                break
        return replace(self, orders=orders)

    def matrices(self) -> Iterator[Matrix]:
        for width, height, _ in self.sizes():
            vertices = range(1 << width)
            pairs = (
                product(vertices, repeat=2)
                if self.unknowns
                else zip(vertices, vertices, strict=True)
            )
            rows = [(must, allowed) for must, allowed in pairs if allowed and not must & ~allowed]
            for weights in product(WEIGHTS if self.weights else [1], repeat=width):
                yield from ((width, chosen, weights) for chosen in combinations(rows, height))

    def orders_of(self, rows: tuple[Row, ...]) -> list[tuple[Row, ...]]:
        """All of them; or ascending, descending and random ones."""
        if factorial(len(rows)) <= self.orders:
            return list(permutations(rows))
        chosen, rng = (
            dict.fromkeys([rows, rows[::-1]][: self.orders]),
            Random(f"{self.seed} {rows}"),
        )
        while len(chosen) < self.orders:
            chosen[tuple(rng.sample(rows, len(rows)))] = None
        return list(chosen)


class Sweep:
    """With `spare_dear`, a dear property gets one order of the columns in dimension 4."""

    def __init__(self, scope: Scope, seconds: float | None, *, spare_dear: bool) -> None:
        scope.validate()
        self._scope = scope
        self._spare_dear = spare_dear
        self._end = time.monotonic() + (seconds or inf)
        self._total = sum(count for *_, count in scope.sizes())
        self._matrices = scope.matrices()
        self._swept = 0

    def next_task(self, tallies: Sequence[Tally], num_workers: int) -> Task | None:
        if time.monotonic() > self._end:
            return None
        chunk = list(islice(self._matrices, max(_CHUNK * 2 // max(self._scope.orders, 2), 1)))
        blanks = [Tally(tally.subject, keeps_going=tally.keeps_going) for tally in tallies]
        return Task(_sweep, (self._scope, chunk, blanks, self._spare_dear)) if chunk else None

    def finished(self, task: Task) -> None:
        self._swept += len(task.args[1])

    def postpone(self, seconds: float) -> None:
        self._end += seconds

    def facts(self) -> dict[str, Any]:
        scope = self._scope
        return {
            "exhaustive": scope.dimension,
            "max_taxa": scope.max_taxa,
            "unknowns": scope.unknowns,
            "weighted": scope.weights,
            "orders": scope.orders,
            "every_order": scope.has_every_order,
            "swept": self._swept,
            "total": self._total,
        }

    @property
    def share_done(self) -> float:
        return self._swept / self._total


def _sweep(
    scope: Scope, chunk: list[Matrix], tallies: list[Tally], spare_dear: bool
) -> list[Tally]:
    start = time.monotonic()
    for width, chosen, weights in chunk:
        for number, rows in enumerate(scope.orders_of(chosen)):
            must, allowed = zip(*rows, strict=True)
            instance = Instance(*plain_names(len(rows), width), must, allowed, weights)
            if not number:
                digest = MATRIX.digest(instance)
                is_spared = (
                    spare_dear and width == _DEAR_DIMENSION and not _is_first_order(instance)
                )
                meant = [one for one in tallies if _is_meant(one.subject, instance, is_spared)]
            still_open = [tally for tally in meant if tally.is_open]
            outcomes = own_judge().check_all([tally.subject for tally in still_open], instance)
            for tally, outcome in zip(still_open, outcomes, strict=True):
                tally.record(instance, digest, outcome)
    for tally in tallies:
        tally.seconds = (time.monotonic() - start) / len(tallies)
    return tallies


def _is_meant(subject: Subject, instance: Instance, is_spared: bool) -> bool:
    """A user's claim is about the matrices within its strategy's limits."""
    tested = resolve(subject)
    if isinstance(subject, UserClaim):
        return tested.box is None or tested.box.holds(instance)
    return not (is_spared and tested.dear)


def _is_first_order(instance: Instance) -> bool:
    """True for one member of each set of instances that differ only in the order of columns."""
    rows = sorted(instance.must)
    renamings = _renamings(instance.num_characters)
    return all(rows <= sorted(renamed[row] for row in rows) for renamed in renamings)


@cache
def _renamings(width: int) -> list[list[int]]:
    return [bits.project(range(1 << width), order) for order in permutations(range(width))]
