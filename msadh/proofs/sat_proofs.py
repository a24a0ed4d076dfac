"""DIMACS formulas and DRUP proofs for a matrix: write them, and check them."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from msadh.errors import InputError, RefusedError
from msadh.methods.decision import require_paper_data
from msadh.methods.oracle_methods import clock_for
from msadh.model.instance import Instance
from msadh.readers.text import read_text, source_name
from msadh.runtime.deadline import Deadline
from msadh.runtime.files import PathLike, write_atomically
from msadh_oracles import problems, proofs
from msadh_oracles.clock import Clock
from msadh_oracles.matrix import TooLarge
from msadh_oracles.rup import Malformed, Rejected
from msadh_oracles.sat import Clause

SUBJECTS = {
    "tree": "the cheapest tree costs {}",
    "cover": "the smallest vertex cover of the conflict graph has size {}",
    "hitting-set": "the smallest set of Steiner parents for the taxa has size {}",
}


class Minimum(NamedTuple):
    problem: str
    value: float


def write_proof(
    instance: Instance, problem: str, dimacs: PathLike, drup: PathLike, deadline: Deadline
) -> Minimum:
    """Raises TimeoutError, and then writes nothing."""
    clock = clock_for(deadline)
    with _refusing():
        proof = proofs.prove(_problem(instance, problem, clock), clock)
    write_atomically(dimacs, proof.dimacs)
    write_atomically(drup, proof.drup)
    return _minimum(instance, problem, proof.minimum)


class StoredProof:
    """A formula and its refutation, read once."""

    def __init__(self, dimacs: PathLike, drup: PathLike, deadline: Deadline) -> None:
        self._dimacs, self._drup, self._clock = dimacs, drup, clock_for(deadline)
        self._formula, self._steps = read_text(dimacs), read_text(drup)
        self._rebuilt: dict[Instance, list[Clause]] = {}
        with _reading(dimacs):
            self._header = proofs.read_header(self._formula)
            if self._header.problem not in SUBJECTS:
                raise Malformed(f"line 2: there is no problem {self._header.problem!r}")

    def is_for(self, instance: Instance) -> bool:
        with suppress(Rejected, RefusedError, TimeoutError):
            self._clauses(instance)
        return instance in self._rebuilt

    def check(self, instance: Instance) -> Minimum:
        """What the files prove about this matrix. Raises Rejected, or TimeoutError."""
        clauses = self._clauses(instance)
        with _reading(self._drup):
            proofs.check_drup(clauses, self._steps, self._clock)
        return _minimum(instance, self._header.problem, self._header.minimum)

    def _clauses(self, instance: Instance) -> list[Clause]:
        if self._header.problem != "tree" and not instance.is_plain:
            raise Rejected("the formula is for complete data with unit weights")
        if instance not in self._rebuilt:
            with _reading(self._dimacs), _refusing():
                problem = _problem(instance, self._header.problem, self._clock)
                self._rebuilt[instance] = proofs.check_formula(problem, self._formula, self._clock)
        return self._rebuilt[instance]


def _problem(instance: Instance, name: str, clock: Clock) -> problems.Problem:
    if name == "tree":
        return problems.CheapestTree(instance.must, instance.allowed, instance.weights, clock)
    require_paper_data(instance, f"--problem {name}", "--problem tree")
    build = problems.conflict_cover if name == "cover" else problems.steiner_parents
    return build(instance.terminals, clock)


def _minimum(instance: Instance, problem: str, units: int) -> Minimum:
    return Minimum(problem, instance.to_cost(units) if problem == "tree" else units)


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except TooLarge as reason:
        raise RefusedError(
            f"too large for a SAT proof: {reason}; use msadh solve --certificate"
        ) from None


@contextmanager
def _reading(path: PathLike) -> Iterator[None]:
    try:
        yield
    except Malformed as error:
        raise InputError(str(error), source_name(path)) from None
