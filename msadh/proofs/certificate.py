"""Write a result's certificate, and have the independent checker judge one."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from msadh.errors import InputError
from msadh.methods.result import Result
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.runtime.deadline import NEVER, Deadline
from msadh.runtime.files import write_atomically

if TYPE_CHECKING:
    from msadh_oracles.certificate import Matrix


@dataclass(frozen=True)
class Verdict:
    """What a certificate proves about a matrix.

    Attributes
    ----------
    failure
        The step that does not hold, or why the check did not end. Then nothing is proved, and
        both figures are None.
    stopped
        "time limit" if the check did not end, so that nothing is refuted either.
    is_optimal
        Whether the bound meets the cost, compared as integers.
    recomputed_blocks
        How many blocks the checker solved itself, by the subset recurrence.
    """

    lower_bound: float | None
    cost: float | None
    failure: str | None = None
    recomputed_blocks: int = 0
    is_optimal: bool = False
    stopped: str | None = None

    @property
    def is_valid(self) -> bool:
        return self.failure is None

    def __bool__(self) -> bool:
        return self.is_valid

    def __str__(self) -> str:
        from msadh.text.display import format_cost

        if self.lower_bound is None or self.cost is None:
            return f"{'not checked' if self.stopped else 'refuted'}: {self.failure}"
        if self.is_optimal:
            return f"optimal: {format_cost(self.cost)}"
        return f"between {format_cost(self.lower_bound)} and {format_cost(self.cost)}"


def matrix_of(instance: Instance) -> "Matrix":
    """The instance as the checker takes it."""
    from msadh_oracles.certificate import Matrix

    return Matrix(instance.must, instance.allowed, instance.weights, instance.scale)


def to_document(result: Result) -> dict[str, Any]:
    """The certificate as JSON values. Without `certify` in the solve, the bound is trivial."""
    from msadh_oracles.certificate.document import FORMAT, least_version

    instance, tree = result.instance, result.tree
    if tree is None:
        raise InputError(f"a certificate needs a tree, and the status is {result.status}")
    blocks, bound = _checkable_blocks(result)
    return {
        "format": FORMAT,
        "version": least_version(blocks),
        "matrix_sha256": matrix_of(instance).digest(),
        "cost": tree.units,
        "lower_bound": bound,
        "tree": {
            "parents": list(tree.parents[1:]),
            "gains": [bits.members(head ^ tail) for tail, head in tree.edges()],
            "placement": list(tree.placement),
        },
        "blocks": blocks,
    }


def _checkable_blocks(result: Result) -> tuple[list[dict[str, Any]], int]:
    """The blocks that raise the bound and are within the checker's limits, and that bound."""
    from msadh.engine.export import export_block
    from msadh_oracles.certificate import Malformed
    from msadh_oracles.certificate.limits import check_block

    instance = result.instance
    blocks, bound = [], instance.units_of(instance.present)
    for piece in result._proof or ():
        block, gain = export_block(instance, piece)
        with suppress(Malformed):
            check_block(block, [instance.weights[column] for column in block["characters"]])
            if gain > 0:
                blocks.append(block)
                bound += gain
    return blocks, bound


def write_certificate(result: Result, path: str | os.PathLike[str]) -> float:
    """Gzipped if the name ends in ``.gz``. Gives the lower bound that the file proves."""
    document = to_document(result)
    content = json.dumps(document, separators=(",", ":")).encode() + b"\n"
    if os.fspath(path).lower().endswith(".gz"):
        import gzip

        content = gzip.compress(content, compresslevel=3, mtime=0)
    write_atomically(path, content)
    return result.instance.to_cost(document["lower_bound"])


class StoredCertificate:
    """A file, read once. Raises InputError if it is malformed or past a limit, then or later."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        from msadh_oracles.certificate import load

        self._path = os.fspath(path)
        with self._naming():
            self._document = load(path)

    def is_for(self, instance: Instance) -> bool:
        fields = self._document if isinstance(self._document, dict) else {}
        return fields.get("matrix_sha256") == matrix_of(instance).digest()

    def check(
        self,
        instance: Instance,
        deadline: Deadline = NEVER,
        watcher: Callable[[float, float], None] | None = None,
    ) -> Verdict:
        """`watcher` is given the share done, and the least that the whole takes, in seconds."""
        from msadh_oracles.certificate import Refuted
        from msadh_oracles.clock import Clock
        from msadh_oracles.timed_check import check_in_time

        try:
            with self._naming():
                clock = Clock(deadline.remaining, lambda: deadline.expired)
                proved = check_in_time(matrix_of(instance), self._document, clock, watcher)
        except Refuted as error:
            return Verdict(None, None, str(error))
        except TimeoutError as error:
            return Verdict(None, None, str(error), stopped="time limit")
        is_optimal = proved.lower_bound == proved.cost
        bound, cost = instance.to_cost(proved.lower_bound), instance.to_cost(proved.cost)
        return Verdict(bound, cost, None, proved.recomputed_blocks, is_optimal)

    @contextmanager
    def _naming(self) -> Iterator[None]:
        from msadh_oracles.certificate import Malformed

        try:
            yield
        except Malformed as error:
            raise InputError(str(error), self._path) from None


def check_certificate(instance: Instance, path: str | os.PathLike[str]) -> Verdict:
    return StoredCertificate(path).check(instance)
