"""Someone else's solver as a property: its answers are held against the oracles."""

import math
import shlex
import shutil
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from msadh.errors import InputError
from msadh.generators.lineage import to_priors_text
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh.text.display import format_cost

from .. import strategies
from ..cases.kinds import MATRIX
from ..checks import truth
from ..checks.certified import enclose_optimum
from ..checks.property import Property, Ratio, Source, expect, given_that
from ..sandbox import Sandbox
from . import answers, invocation, lineage_files
from .matrices import Matrices

MOST_TAXA, MOST_CHARACTERS = 2000, 10_000
# What Hypothesis is given to draw, and to shrink by itself.
_FEW_TAXA, _FEW_CHARACTERS = 14, 200
_SITES = 40
_PROOF_SECONDS = 20.0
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
    heuristic
        It claims nothing but a valid tree, or the cost of one.
    """

    command: str | None = None
    function: str | invocation.Inherited | None = None
    ratio: float = 1.0
    format: str = "csv"
    timeout: float = 5.0
    unknowns: bool = False
    weights: bool = False
    max_taxa: int = 8
    max_characters: int | None = None
    heuristic: bool = False

    @property
    def is_exact(self) -> bool:
        return self.ratio == 1 and not self.heuristic

    @property
    def is_lineage(self) -> bool:
        return self.format == "lineage"

    @property
    def is_weighted(self) -> bool:
        return self.weights or invocation.PRIORS in (self.command or "")

    @property
    def needs_kernels(self) -> bool:
        """To prove the optima of its matrices."""
        return self.max_taxa > _FEW_TAXA

    @property
    def max_width(self) -> int:
        """Sites in the lineage format, or else characters. By default, enough for the taxa."""
        if self.max_characters is not None:
            return self.max_characters
        return 8 if self.max_taxa <= _FEW_TAXA else _SITES if self.is_lineage else 3 * self.max_taxa

    def validate(self) -> None:
        """Tell a solver that cannot be started from one that fails."""
        if not 1 <= self.ratio < math.inf:
            raise InputError(f"the ratio must be a number from 1 up, not {self.ratio}")
        if self.heuristic and self.ratio != 1:
            raise InputError("a heuristic claims no ratio: give --heuristic or --ratio, not both")
        if not 0 < self.timeout <= _LONGEST_TIMEOUT:
            raise InputError(f"the timeout must be above 0 and at most {_LONGEST_TIMEOUT:,} s")
        if not (1 <= self.max_taxa <= MOST_TAXA and 1 <= self.max_width <= MOST_CHARACTERS):
            raise InputError(
                f"matrices can have 1 to {MOST_TAXA:,} taxa and 1 to {MOST_CHARACTERS:,} characters"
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
        if invocation.PRIORS in command and not self.is_lineage:
            raise InputError("{priors} needs --solver-format lineage", "the solver command")
        if self.weights and self.format != "nexus" and invocation.PRIORS not in command:
            raise InputError(
                "weights go in NEXUS or in priors: add --solver-format nexus, or "
                "--solver-format lineage with {priors} in the command"
            )

    def takes(self, instance: Instance) -> bool:
        return bool(
            instance.num_taxa
            and instance.num_characters
            and (self.unknowns or instance.is_complete)
            and (self.is_weighted or instance.is_unit_weight)
            and (not self.is_lineage or lineage_files.fits(instance))
        )

    def solve(self, instance: Instance) -> float:
        """Its cost for a matrix. Raises Violation, Crash or Hang."""
        plain = self._with_plain_names(instance)
        sandbox = _sandbox_of(self)
        if self.command is not None:
            task = self.command, *invocation.to_file(plain, self.format), self._priors(plain)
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

    def judge(
        self, instance: Instance, cost: float, best: float, least: float | None = None
    ) -> dict[str, Ratio]:
        """Hold a cost against the optimum, or against an interval from `least` to `best`."""
        least = best if least is None else least
        known = " to ".join(dict.fromkeys(map(format_cost, (least, best))))
        said = f"its cost is {format_cost(cost)}, but the optimum is {known}"
        expect(cost >= least - tolerance(instance), said)
        if self.ratio > 1:
            said += f" and it claims a ratio of {self.ratio:g}"
        most = math.inf if self.heuristic else self.ratio * best
        expect(cost <= most + tolerance(instance), said)
        return truth.cost_ratio(
            best if abs(cost - best) <= tolerance(instance) else cost, best, most
        )

    def to_property(self) -> Property:
        def check(instance: Instance) -> dict[str, Ratio]:
            given_that(self.takes(instance))
            cost = self.solve(instance)
            least, most = enclose_optimum(instance, _PROOF_SECONDS)
            ratios = self.judge(instance, cost, instance.to_cost(most), instance.to_cost(least))
            # An interval can convict a solver, but it cannot acquit one.
            given_that(least == most)
            return ratios

        name = "exact" if self.is_exact else "heuristic" if self.heuristic else "ratio"
        kind = replace(MATRIX, save=self._save, load=self._load, attachments=self._attachments)
        sources = self._sources()
        return Property(
            f"solver.{name}", sources, check, kind, oracle=True, sweep=1, time_limit=None
        )

    def _sources(self) -> tuple[Source, ...]:
        """Small matrices come first, since a failure on one is the quickest to shrink."""
        takes = self.unknowns, self.is_weighted
        matrices = Matrices(self.max_taxa, self.max_width, self.is_lineage, *takes)
        size = min(self.max_taxa, _FEW_TAXA), min(self.max_width, _FEW_CHARACTERS)
        small = strategies.instances(*size, unknowns=takes[0], weights=takes[1], widths=True)
        return matrices.smallest if self.is_lineage else small, matrices.largest, matrices.between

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

    def _with_plain_names(self, instance: Instance) -> Instance:
        """t1, t2, ... fit every format, and are what a format without names implies."""
        plain = Instance.from_bits(instance.num_characters, instance.must, instance.allowed)
        if self.is_lineage:
            return replace(lineage_files.numbered(instance), taxa=plain.taxa, notes=())
        return replace(plain, weights=instance.weights, scale=instance.scale)

    def _priors(self, plain: Instance) -> bytes | None:
        return to_priors_text(plain).encode() if self.is_lineage and self.is_weighted else None

    def _save(self, instance: Instance) -> tuple[str, bytes]:
        """For a command, the very file that it was given."""
        plain = self._with_plain_names(instance)
        is_file = self.command is not None or self.is_lineage
        return invocation.to_file(plain, self.format) if is_file else MATRIX.save(plain)

    def _attachments(self, instance: Instance) -> dict[str, bytes]:
        priors = self._priors(self._with_plain_names(instance))
        return {} if priors is None else {lineage_files.PRIORS_ENDING: priors}

    def _load(self, path: Path) -> Instance:
        if self.is_lineage and path.suffix == invocation.SUFFIXES["lineage"]:
            priors = path.with_name(path.stem + lineage_files.PRIORS_ENDING)
            has_priors = self.is_weighted and priors.exists()
            return read_matrix(path, states="lineage", priors=priors if has_priors else None)
        is_bits = self.format == "bits" and path.suffix == invocation.SUFFIXES["bits"]
        return read_matrix(path, format="bits" if is_bits else None)


_FLAGS = {
    "--ratio": "ratio",
    "--solver-format": "format",
    "--timeout": "timeout",
    "--unknowns": "unknowns",
    "--weighted": "weights",
    "--heuristic": "heuristic",
}


def tolerance(instance: Instance) -> float:
    return _ROUNDING if instance.scale == 1 else _REAL_TOLERANCE


@cache
def _sandbox_of(solver: Solver) -> Sandbox:
    """Only workers call solvers, and a worker's sandboxes end with it."""
    return Sandbox(forked=isinstance(solver.function, invocation.Inherited))
