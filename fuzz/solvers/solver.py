"""Someone else's solver as a property: its answers are held against the oracles."""

import math
import shlex
import shutil
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh.writers.display import format_cost

from .. import strategies
from ..cases.kinds import MATRIX
from ..checks import truth
from ..checks.property import Property, Ratio, expect, given_that
from ..sandbox import Sandbox
from . import answers, invocation

MOST_TAXA, MOST_CHARACTERS = 14, 200
_LONGEST_TIMEOUT = 86_400
# Programs print real costs to a few decimals. Whole costs must match exactly.
_REAL_TOLERANCE = 1e-3
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Solver:
    """A command with ``{}`` for the matrix file, or a function of an Instance.

    Attributes
    ----------
    function
        The function itself, or ``module:name``.
    ratio
        It claims a cost of at most this many times the optimum.
    unknowns, weights
        It takes such matrices.
    """

    command: str | None = None
    function: str | invocation.Inherited | None = None
    ratio: float = 1.0
    format: str = "csv"
    timeout: float = 5.0
    unknowns: bool = False
    weights: bool = False
    max_taxa: int = 8
    max_characters: int = 8

    def validate(self) -> None:
        """Tell a solver that cannot be started from one that fails."""
        if not 1 <= self.ratio < math.inf:
            raise InputError(f"the ratio must be a number from 1 up, not {self.ratio}")
        if not 0 < self.timeout <= _LONGEST_TIMEOUT:
            raise InputError(f"the timeout must be above 0 and at most {_LONGEST_TIMEOUT:,} s")
        if not (1 <= self.max_taxa <= MOST_TAXA and 1 <= self.max_characters <= MOST_CHARACTERS):
            raise InputError(
                f"the oracle reaches 1 to {MOST_TAXA} taxa and 1 to {MOST_CHARACTERS} characters"
            )
        if self.format not in invocation.SUFFIXES:
            raise InputError(f"the solver's format must be one of {', '.join(invocation.SUFFIXES)}")
        if self.command is not None:
            self._validate_command(self.command)
        elif isinstance(self.function, str):
            with Sandbox() as sandbox:
                invocation.expect_importable(sandbox, self.function)

    def _validate_command(self, command: str) -> None:
        try:
            words = shlex.split(command)
        except ValueError as error:
            raise InputError(str(error).lower(), "the solver command") from None
        if not any("{}" in word for word in words):
            raise InputError("it needs {} where the matrix file goes", "the solver command")
        if not shutil.which(words[0]):
            raise InputError(f"there is no program {words[0]!r} to run", "the solver command")
        if self.weights and self.format != "nexus":
            raise InputError("only NEXUS holds weights: add --solver-format nexus")

    def takes(self, instance: Instance) -> bool:
        return bool(
            instance.num_taxa
            and instance.num_characters
            and (self.unknowns or instance.is_complete)
            and (self.weights or instance.is_unit_weight)
        )

    def solve(self, instance: Instance) -> float:
        """Its cost for a matrix. Raises Violation, Crash or Hang."""
        plain = _with_plain_names(instance)
        sandbox = _sandbox_of(self)
        if self.command is not None:
            task = self.command, *invocation.to_file(plain, self.format)
            output = sandbox.call(invocation.run_command, *task, time_limit=self.timeout)
        else:
            assert self.function
            output = invocation.call_function(sandbox, self.function, plain, self.timeout)
        cost, tree_cost = answers.read_answer(output, plain)
        if cost is not None and tree_cost is not None:
            expect(
                abs(cost - tree_cost) <= tolerance(instance),
                f"it says {format_cost(cost)}, but its tree costs {format_cost(tree_cost)}",
            )
        return next(value for value in (tree_cost, cost) if value is not None)

    def judge(self, instance: Instance, cost: float, best: float) -> dict[str, Ratio]:
        """Hold a cost against the optimum."""
        said = f"its cost is {format_cost(cost)}, but the optimum is {format_cost(best)}"
        expect(cost >= best - tolerance(instance), said)
        if self.ratio > 1:
            said += f" and it claims a ratio of {self.ratio:g}"
        expect(cost <= self.ratio * best + tolerance(instance), said)
        return truth.cost_ratio(cost, best, self.ratio * best)

    def to_property(self) -> Property:
        def check(instance: Instance) -> dict[str, Ratio]:
            given_that(self.takes(instance))
            best = instance.to_cost(truth.optimum(instance))
            return self.judge(instance, self.solve(instance), best)

        cases = strategies.instances(
            self.max_taxa,
            self.max_characters,
            unknowns=self.unknowns,
            weights=self.weights,
            widths=True,
        )
        name = "solver.exact" if self.ratio == 1 else "solver.ratio"
        kind = replace(MATRIX, save=self._save, load=self._load)
        return Property(name, cases, check, kind, oracle=True, sweep=1, time_limit=None)

    def to_options(self) -> list[str] | None:
        """The command-line options that name this solver, if any can."""
        if self.command is not None:
            options = ["--solver", self.command]
        elif isinstance(self.function, str):
            options = ["--callable", self.function]
        else:
            return None
        for flag, field in _FLAGS.items():
            if (value := getattr(self, field)) != getattr(Solver, field):
                options += [flag] if value is True else [flag, str(value)]
        return options

    def _save(self, instance: Instance) -> tuple[str, bytes]:
        """For a command, the very file that it was given."""
        plain = _with_plain_names(instance)
        return (
            MATRIX.save(plain) if self.command is None else invocation.to_file(plain, self.format)
        )

    def _load(self, path: Path) -> Instance:
        is_bits = self.format == "bits" and path.suffix == invocation.SUFFIXES["bits"]
        return read_matrix(path, format="bits" if is_bits else None)


_FLAGS = {
    "--ratio": "ratio",
    "--solver-format": "format",
    "--timeout": "timeout",
    "--unknowns": "unknowns",
    "--weighted": "weights",
}


def tolerance(instance: Instance) -> float:
    return _ROUNDING if instance.scale == 1 else _REAL_TOLERANCE


def _with_plain_names(instance: Instance) -> Instance:
    """t1, t2, ... fit every format, and are what a format without names implies."""
    plain = Instance.from_bits(instance.num_characters, instance.must, instance.allowed)
    return replace(plain, weights=instance.weights, scale=instance.scale)


@cache
def _sandbox_of(solver: Solver) -> Sandbox:
    """Only workers call solvers, and a worker's sandboxes end with it."""
    return Sandbox(forked=isinstance(solver.function, invocation.Inherited))
