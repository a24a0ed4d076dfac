"""Write a result's certificate, and have the independent checker judge one."""

import json
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msadh.errors import InputError
from msadh.methods.result import Result
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.readers.former import READ_DIFFERENTLY
from msadh.runtime.deadline import NEVER, Deadline
from msadh.runtime.files import write_atomically

if TYPE_CHECKING:
    from msadh_oracles.certificate import Matrix, Proved


@dataclass(frozen=True)
class Verdict:
    """What a certificate proves about a matrix.

    Attributes
    ----------
    failure
        The step that does not hold, or why the check did not end. Then nothing is proved, and
        both figures are None.
    stopped
        Why the check did not end, so that nothing is refuted either: "time limit", or "no answer"
        if the verified checker's process failed, as for want of memory.
    is_optimal
        Whether the bound meets the cost, compared as integers.
    recomputed_blocks
        How many blocks the checker solved itself, by the subset recurrence.
    checker
        Which checker judged: "python", or "lean" for the verified one.
    former_reading
        Whether the matrix was read as msadh 0.1 read it.
    """

    lower_bound: float | None
    cost: float | None
    failure: str | None = None
    recomputed_blocks: int = 0
    is_optimal: bool = False
    stopped: str | None = None
    checker: str = "python"
    former_reading: bool = False

    @property
    def is_valid(self) -> bool:
        return self.failure is None

    def __bool__(self) -> bool:
        return self.is_valid

    def __str__(self) -> str:
        from msadh.text.display import format_cost

        if self.lower_bound is None or self.cost is None:
            unfinished = "not verified" if self.checker == "lean" else "not checked"
            return f"{unfinished if self.stopped else 'refuted'}: {self.failure}"
        if self.is_optimal:
            return f"optimal: {format_cost(self.cost)}"
        return f"between {format_cost(self.lower_bound)} and {format_cost(self.cost)}"

    def to_dict(self) -> dict[str, Any]:
        """What ``msadh check --json`` prints, but for how the matrix was read."""
        proved = "optimal" if self.is_optimal else "feasible"
        return {
            "status": proved if self else "unknown" if self.stopped else "refuted",
            "valid": self.is_valid,
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "failure": self.failure,
            "recomputed_blocks": self.recomputed_blocks,
            "checker": self.checker,
            "former_reading": self.former_reading,
        }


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
        self._digests: list[tuple[Matrix, str]] = []
        with self._naming():
            self._document = load(path)

    def is_for(self, instance: Instance) -> bool:
        fields = self._document if isinstance(self._document, dict) else {}
        return fields.get("matrix_sha256") == self._digest_of(instance)

    def check(
        self,
        instance: Instance,
        deadline: Deadline = NEVER,
        show: Callable[[str], None] = lambda phase: None,
        *,
        verified: bool = False,
    ) -> Verdict:
        """`show` is told what is being done."""
        from msadh_oracles.certificate import Refuted
        from msadh_oracles.verified_check import NoAnswer

        checker = "lean" if verified else "python"
        try:
            with self._naming():
                proved = self._prove(instance, deadline, show, verified)
        except Refuted as error:
            hint = "" if self.is_for(instance) else f"; {READ_DIFFERENTLY}"
            return Verdict(None, None, f"{error}{hint}", checker=checker)
        except (TimeoutError, NoAnswer) as error:
            stopped = "no answer" if isinstance(error, NoAnswer) else "time limit"
            return Verdict(None, None, str(error), stopped=stopped, checker=checker)
        is_optimal = proved.lower_bound == proved.cost
        bound, cost = instance.to_cost(proved.lower_bound), instance.to_cost(proved.cost)
        return Verdict(bound, cost, None, proved.recomputed_blocks, is_optimal, checker=checker)

    def _prove(
        self, instance: Instance, deadline: Deadline, show: Callable[[str], None], verified: bool
    ) -> "Proved":
        from msadh.proofs import lean
        from msadh_oracles.clock import Clock
        from msadh_oracles.timed_check import check_in_time, verify_in_time

        def watch(share: float, seconds: float) -> None:
            show(f"checking: {share:.0%} done, of at least {math.ceil(seconds):,} s")

        def get_program() -> Path:
            program = lean.program(deadline, lambda: show(lean.PHASE))
            show("checking, by the verified checker")
            return program

        matrix, digest = matrix_of(instance), self._digest_of(instance)
        clock = Clock(deadline.remaining, lambda: deadline.expired)
        if verified:
            return verify_in_time(matrix, self._document, clock, get_program, digest=digest)
        return check_in_time(matrix, self._document, clock, watch, digest=digest)

    def _digest_of(self, instance: Instance) -> str:
        """Worked out once, though the reader may hand on a copy with other notes."""
        matrix = matrix_of(instance)
        known = next((digest for seen, digest in self._digests if seen == matrix), None)
        if known is None:
            self._digests.append((matrix, known := matrix.digest()))
        return known

    @contextmanager
    def _naming(self) -> Iterator[None]:
        from msadh_oracles.certificate import Malformed

        try:
            yield
        except Malformed as error:
            raise InputError(str(error), self._path) from None


def check_certificate(instance: Instance, path: str | os.PathLike[str]) -> Verdict:
    return StoredCertificate(path).check(instance)
