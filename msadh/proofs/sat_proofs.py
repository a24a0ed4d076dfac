"""DIMACS formulas and DRUP proofs for a matrix: write them, and check them."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from msadh.errors import InputError, MsadhError, RefusedError
from msadh.methods.decision import require_paper_data
from msadh.methods.dispatch import solve_instance
from msadh.methods.options import SolveOptions
from msadh.methods.oracle_methods import clock_for
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.proofs.sat_report import SUBJECTS, ProofReport
from msadh.runtime import signals
from msadh.runtime.deadline import Deadline
from msadh.runtime.files import PathLike, write_atomically
from msadh.runtime.progress import Progress
from msadh.runtime.stops import STOPS, stop_reason
from msadh.text.decoding import decode, naming, read_bytes, read_text, source_name
from msadh.text.display import format_cost
from msadh_oracles import problems, proofs
from msadh_oracles.binary_drat import is_binary
from msadh_oracles.clock import Clock
from msadh_oracles.matrix import TooLarge
from msadh_oracles.rup import Rejected, Unreadable
from msadh_oracles.sat import Clause

Watcher = Callable[[Progress], None]


class ProofWriter:
    """Writes each file as soon as it has it, so that a run which is stopped leaves what it can."""

    def __init__(
        self, instance: Instance, name: str, deadline: Deadline, progress: Watcher | None = None
    ) -> None:
        self._instance, self._name, self._progress = instance, name, progress
        self._deadline, self._clock = deadline, clock_for(deadline)
        self._written: dict[str, str] = {}
        self._cost = math.inf

    def write(self, dimacs: PathLike, drup: PathLike) -> ProofReport:
        try:
            with refusing("a SAT proof"):
                problem = _problem(self._instance, self._name, self._clock)
            if not self._refute(self._state_proposal(problem, dimacs), drup):
                statement = self._state(problem, problem.solve(), dimacs)
                if not self._refute(statement, drup):
                    raise RuntimeError(f"there is a solution below the minimum, {self._cost}")
        except STOPS as stop:
            reason = stop_reason(stop)
            message = f"not proved ({reason}): {self._what_is_left()}"
            return ProofReport("unknown", self._name, None, message, reason, self._written)
        return ProofReport.proved(self._name, self._cost, **self._written)

    def _state_proposal(self, problem: problems.Problem, dimacs: PathLike) -> proofs.Statement:
        """Nothing has to trust a quick solution: if it is not the best, no refutation exists.

        Ctrl-C ends the search for it, and is raised once the formula is written.
        """
        interrupt = Deadline()
        half = Deadline(self._deadline.remaining / 2, within=interrupt)
        with signals.on_interrupt(interrupt.cancel):
            if isinstance(problem, problems.HittingSet):
                witness = problem.guess(clock_for(half))
            else:
                edges = propose_tree(self._instance, half, self._progress).edges()
                witness = [end for edge in edges for end in edge]
            statement = self._state(problem, witness, dimacs)
        if interrupt.expired:
            raise KeyboardInterrupt
        return statement

    def _state(
        self, problem: problems.Problem, witness: list[int], dimacs: PathLike
    ) -> proofs.Statement:
        statement = proofs.state(problem, witness, Clock())
        self._cost = _to_cost(self._instance, self._name, statement.cost)
        self._save("dimacs", dimacs, statement.dimacs)
        return statement

    def _refute(self, statement: proofs.Statement, drup: PathLike) -> bool:
        self._report("refuting the formula")
        if (steps := proofs.refute(statement, self._clock)) is None:
            return False
        try:
            self._report("checking the proof")
            proofs.confirm(statement, steps, self._clock)
        except (Rejected, Unreadable) as fault:
            raise MsadhError(
                f"{drup}: not written, as the SAT solver's proof does not check ({fault}): a full "
                "temporary folder, or a limit on the size of files, can cut it short"
            ) from None
        except STOPS:
            self._save("drup", drup, steps)
            raise
        self._save("drup", drup, steps)
        return True

    def _save(self, kind: str, path: PathLike, text: str) -> None:
        with signals.finishing():
            write_atomically(path, text)
            self._written[kind] = os.fspath(path)

    def _report(self, phase: str) -> None:
        if self._progress:
            self._progress(Progress(phase, self._cost, 0, self._deadline.elapsed))

    def _what_is_left(self) -> str:
        files = " and ".join(self._written.values())
        if not files:
            text = "nothing was written"
        elif "drup" in self._written:
            text = f"wrote {files}, which msadh check-proof has yet to check"
        else:
            text = (
                f"wrote {files}, which asks for less than {format_cost(self._cost)}\n"
                "any SAT solver may refute it, and msadh check-proof reads that solver's proof"
            )
        return text + "\nmsadh solve --certificate proves far larger trees" * (self._name == "tree")


def propose_tree(instance: Instance, deadline: Deadline, progress: Watcher | None) -> Arborescence:
    """The engine's best by the deadline."""
    seconds = None if math.isinf(deadline.remaining) else deadline.remaining
    options = SolveOptions(time_limit=seconds, threads=1, progress=progress)
    result = solve_instance(instance, options, within=deadline)
    if result.tree is None:
        if result.stopped == "interrupted":
            raise KeyboardInterrupt
        raise TimeoutError("no tree was found within the time limit")
    return result.tree


class StoredProof:
    """A formula and its refutation, read once."""

    def __init__(self, dimacs: PathLike, drup: PathLike, deadline: Deadline) -> None:
        self._dimacs, self._drup, self._clock = dimacs, drup, clock_for(deadline)
        self._formula, content = read_text(dimacs), read_bytes(drup)
        with naming(source_name(drup)):
            self._steps = content if is_binary(content) else decode(content, None, [])
        self._rebuilt: dict[Instance, list[Clause]] = {}
        with _reading(dimacs):
            self._header = proofs.read_header(self._formula)
            if self._header.problem not in SUBJECTS:
                raise Unreadable(f"line 2: there is no problem {self._header.problem!r}")

    def is_for(self, instance: Instance) -> bool:
        with suppress(Rejected, RefusedError, TimeoutError):
            self._clauses(instance)
        return instance in self._rebuilt

    def check(self, instance: Instance) -> ProofReport:
        """What the files prove about this matrix."""
        files = {"dimacs": os.fspath(self._dimacs), "drup": os.fspath(self._drup)}
        try:
            clauses = self._clauses(instance)
            with _reading(self._drup):
                proofs.check_drup(clauses, self._steps, self._clock)
        except Rejected as fault:
            return ProofReport("rejected", None, None, f"rejected: {fault}", None, files)
        except TimeoutError:
            message = "not checked within the time limit"
            return ProofReport("unknown", None, None, message, "time limit", files)
        name = self._header.problem
        return ProofReport.proved(name, _to_cost(instance, name, self._header.minimum), **files)

    def _clauses(self, instance: Instance) -> list[Clause]:
        if self._header.problem != "tree" and not instance.is_plain:
            raise Rejected("the formula is for complete data with unit weights")
        if instance not in self._rebuilt:
            with _reading(self._dimacs), refusing("a SAT proof"):
                problem = _problem(instance, self._header.problem, self._clock)
                self._rebuilt[instance] = proofs.check_formula(problem, self._formula, self._clock)
        return self._rebuilt[instance]


def _problem(instance: Instance, name: str, clock: Clock) -> problems.Problem:
    if name == "tree":
        return problems.CheapestTree(instance.must, instance.allowed, instance.weights, clock)
    require_paper_data(instance, f"--problem {name}", "--problem tree")
    build = problems.conflict_cover if name == "cover" else problems.steiner_parents
    return build(instance.terminals, clock)


def _to_cost(instance: Instance, problem: str, units: int) -> float:
    return instance.to_cost(units) if problem == "tree" else units


@contextmanager
def refusing(purpose: str) -> Iterator[None]:
    try:
        yield
    except TooLarge as reason:
        raise RefusedError(
            f"too large for {purpose}: {reason}; use msadh solve --certificate"
        ) from None


@contextmanager
def _reading(path: PathLike) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise InputError(str(error), source_name(path)) from None
