"""Prove a minimum with two standard files, and check the pair.

The DIMACS formula says that a solution cheaper than the minimum exists, and the DRUP proof
refutes it. Comments at the top of the formula give the problem and a solution at the minimum.
"""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from . import sat
from .binary_drat import parse_binary_steps
from .clock import Clock
from .problems import Problem
from .replay import replay
from .rup import Rejected, Unreadable, check_refutation, parse_steps

VERSION = 1

_HEADER = re.compile(
    r"c msadh-proof (\d{1,9})\n"
    r"c problem ([a-z-]{1,30})\n"
    r"c minimum (\d{1,30})\n"
    r"((?:c witness [0-9a-f]++\n)*+)"
    r"p cnf (\d{1,18}) (\d{1,18})$",
    re.ASCII | re.MULTILINE,
)


class Proof(NamedTuple):
    minimum: int
    dimacs: str
    drup: str


class Header(NamedTuple):
    problem: str
    minimum: int
    witness: list[int]
    size: tuple[int, int]


class Statement(NamedTuple):
    """That no solution is cheaper than a known one."""

    cost: int
    clauses: list[sat.Clause]
    dimacs: str


def prove(problem: Problem, clock: Clock) -> Proof:
    """Raises TooLarge, or TimeoutError."""
    statement = state(problem, problem.solve(), clock)
    if (drup := refute(statement, clock)) is None:
        raise RuntimeError(f"the formula has a solution cheaper than the minimum, {statement.cost}")
    confirm(statement, drup, clock)
    return Proof(statement.cost, statement.dimacs, drup)


def state(problem: Problem, witness: Sequence[int], clock: Clock) -> Statement:
    cost = problem.value(witness)
    clauses = _formula(problem, cost, clock)
    lines = [f"c msadh-proof {VERSION}", f"c problem {problem.name}", f"c minimum {cost}"]
    lines += [f"c witness {number:x}" for number in witness]
    lines.append("p cnf {} {}".format(*_size(clauses)))
    lines += [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return Statement(cost, clauses, "\n".join(lines) + "\n")


def refute(statement: Statement, clock: Clock) -> str | None:
    """The solver's DRUP proof, not yet checked; or None if a cheaper solution exists."""
    answer = sat.solve(statement.clauses, clock, with_proof=True)
    return "\n".join(answer.proof) + "\n" if answer.model is None else None


def confirm(statement: Statement, drup: str, clock: Clock) -> None:
    """Quickly make sure of a solver's proof. Raises Unreadable, Rejected, or TimeoutError."""
    replay(statement.clauses, parse_steps(drup.split("\n")), clock)


def read_header(dimacs: str) -> Header:
    """What the formula claims. Raises Unreadable."""
    version = re.match(r"c msadh-proof (\d{1,9})\n", dimacs)
    if version and version[1] != str(VERSION):
        raise Unreadable(f"line 1: version {version[1]}, and this checker reads version {VERSION}")
    found = _HEADER.match(dimacs)
    if not found:
        raise Unreadable("this does not start like a formula written by msadh proof")
    witness = [int(digits, 16) for digits in found[4].split()[2::3]]
    return Header(found[2], int(found[3]), witness, (int(found[5]), int(found[6])))


def check_formula(problem: Problem, dimacs: str, clock: Clock) -> list[sat.Clause]:
    """The clauses, rebuilt from the problem, once the file is found to hold just these.

    Raises Unreadable, Rejected, or TimeoutError.
    """
    header = read_header(dimacs)
    if header.problem != problem.name:
        raise Rejected(f"the formula is for the problem {header.problem}, not {problem.name}")
    if (value := problem.value(header.witness)) != header.minimum:
        raise Rejected(f"the witness costs {value}, not {header.minimum}")
    clauses = _formula(problem, header.minimum, clock)
    given = parse_steps(dimacs.split("\n"))
    for number, (clause, step) in enumerate(zip_longest(clauses, given), 1):
        clock.check()
        if step != (False, clause):
            raise Rejected(f"clause {number} is not that of this matrix's formula")
    if header.size != _size(clauses):
        raise Rejected("the formula's p line miscounts its variables or clauses")
    return clauses


def check_drup(clauses: list[sat.Clause], drup: str | bytes, clock: Clock) -> None:
    """Bytes are binary DRAT. Raises Unreadable, Rejected, or TimeoutError."""
    steps = parse_steps(drup.split("\n")) if isinstance(drup, str) else parse_binary_steps(drup)
    check_refutation(clauses, steps, clock)


def check(problem: Problem, dimacs: str, drup: str | bytes, clock: Clock) -> int:
    """The minimum that the two files prove. Raises Unreadable, Rejected, or TimeoutError."""
    check_drup(check_formula(problem, dimacs, clock), drup, clock)
    return read_header(dimacs).minimum


def _formula(problem: Problem, minimum: int, clock: Clock) -> list[sat.Clause]:
    clauses = []
    for clause in problem.clauses(minimum - 1):
        clock.check()
        clauses.append(clause)
    return clauses


def _size(clauses: list[sat.Clause]) -> tuple[int, int]:
    return max((abs(literal) for clause in clauses for literal in clause), default=0), len(clauses)
