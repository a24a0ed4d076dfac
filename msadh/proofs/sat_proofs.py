"""DIMACS formulas and DRUP proofs for a matrix: write them, and check them."""

from collections.abc import Iterator
from contextlib import contextmanager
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


def check_proof(
    instance: Instance, dimacs: PathLike, drup: PathLike, deadline: Deadline
) -> Minimum:
    """What the files prove about this matrix. Raises Rejected, or TimeoutError."""
    clock = clock_for(deadline)
    formula, steps = read_text(dimacs), read_text(drup)
    with _reading(dimacs):
        header = proofs.read_header(formula)
        if header.problem not in SUBJECTS:
            raise Malformed(f"line 2: there is no problem {header.problem!r}")
        if header.problem != "tree" and not instance.is_plain:
            raise Rejected("the formula is for complete data with unit weights")
        with _refusing():
            clauses = proofs.check_formula(
                _problem(instance, header.problem, clock), formula, clock
            )
    with _reading(drup):
        proofs.check_drup(clauses, steps, clock)
    return _minimum(instance, header.problem, header.minimum)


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
