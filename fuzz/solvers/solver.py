"""Someone else's solver as a property: its answers are held against the oracles."""

import math
from dataclasses import dataclass
from functools import cache, cached_property

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.text.display import format_cost

from .. import strategies
from ..cases.nearby import QUICK_SIZE, Box
from ..checks import truth
from ..checks.margins import Margin, Measure, notes
from ..checks.property import NotApplicable, Property, Source, Violation, given_that
from ..checks.quantities import ORACLE_TAXA, enclose
from ..sandbox import Sandbox
from . import answers, bounds, invocation, lineage_files
from .answers import tolerance as tolerance
from .input_files import InputFiles
from .matrices import Matrices

MOST_TAXA, MOST_CHARACTERS = 2000, 10_000
# What Hypothesis is given to draw, and to shrink by itself.
_FEW_TAXA, _FEW_CHARACTERS = ORACLE_TAXA, 200
_DEFAULT_WIDTH = 8
_SITES = 40
_PROOF_SECONDS = 20.0
_LONGEST_TIMEOUT = 86_400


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
    bound
        It claims a cost of at most this formula, or this function of the matrix.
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
    bound: str | invocation.Inherited | None = None

    @property
    def is_exact(self) -> bool:
        return self.ratio == 1 and not self.heuristic and self.bound is None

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
        if self.max_taxa <= _FEW_TAXA:
            return _DEFAULT_WIDTH
        return _SITES if self.is_lineage else 3 * self.max_taxa

    @property
    def needs_fork(self) -> bool:
        """It has a function that cannot be imported."""
        return any(isinstance(part, invocation.Inherited) for part in (self.function, self.bound))

    @property
    def sandbox(self) -> Sandbox:
        """Only workers call solvers, and a worker's sandboxes end with it."""
        return _sandbox_of(self)

    @cached_property
    def _files(self) -> InputFiles:
        return InputFiles(self.format, self.command is not None, self.is_weighted)

    def validate(self) -> None:
        """Tell a solver that cannot be started from one that fails."""
        if not 1 <= self.ratio < math.inf:
            raise InputError(f"the ratio must be a number from 1 up, not {self.ratio}")
        if self.heuristic and self.ratio != 1:
            raise InputError("a heuristic claims no ratio: give --heuristic or --ratio, not both")
        if self.bound is not None and (self.heuristic or self.ratio != 1):
            raise InputError("give only one of --bound, --ratio and --heuristic")
        names = bounds.parse(self.bound).co_names if isinstance(self.bound, str) else ()
        if "p" in names and (self.unknowns or self.is_weighted):
            raise InputError("p is defined only without unknowns and weights", "the bound")
        if self.function and self.format not in ("csv", "lineage"):
            raise InputError(f"a function is given an Instance, not a {self.format} file")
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
        invocation.expect_runnable(command)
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

    def import_here(self) -> None:
        """So that the import does not count toward the first call's time."""
        if isinstance(self.function, str):
            invocation.load(self.function)

    def solve(self, instance: Instance, *, here: bool = False) -> float:
        """Its cost for a matrix. Raises Violation, Crash or Hang.

        With `here`, a function runs in this process, and the caller keeps the time limit.
        """
        plain = self._files.with_plain_names(instance)
        if self.function is None:
            task = self.command, *invocation.to_file(plain, self.format), self._files.priors(plain)
            output = self.sandbox.call(invocation.run_command, *task, time_limit=self.timeout)
            answer = answers.read_text(output, plain)
        elif here:
            answer = invocation.call_here(self.function, plain)
        else:
            answer = invocation.call_function(self.sandbox, self.function, plain, self.timeout)
        return answers.score(answer, plain)

    def judge(
        self, instance: Instance, cost: float, best: float, least: float | None = None
    ) -> dict[str, Measure]:
        """Hold a cost against the optimum, or against an interval from `least` to `best`."""
        least, slack = best if least is None else least, tolerance(instance)
        most = self._most(instance, best) if least == best or self.bound is None else math.inf
        measures: dict[str, Measure] = {}
        if least == best:
            measures |= truth.cost_ratio(best if abs(cost - best) <= slack else cost, best, most)
            if self.bound is not None and most < math.inf:
                measures["cost <= bound"] = Margin(cost, most)
        notes.measures |= measures
        if least - slack <= cost <= most + slack:
            return measures
        known = " to ".join(dict.fromkeys(map(format_cost, (least, best))))
        said = f"its cost is {format_cost(cost)}, but the optimum is {known}"
        if cost > most and self.ratio > 1:
            said += f" and it claims a ratio of {self.ratio:g}"
        elif cost > most and self.bound is not None:
            said += f" and its bound is {format_cost(most)}"
        raise Violation(said)

    def _most(self, instance: Instance, best: float) -> float:
        if self.bound is None:
            return math.inf if self.heuristic else self.ratio * best
        if not isinstance(self.bound, str):
            return float(self.bound(instance))
        most = bounds.evaluate(self.bound, instance, best)
        if most is None:
            raise NotApplicable
        return most

    def to_property(self, *, here: bool = False) -> Property:
        def check(instance: Instance) -> None:
            given_that(self.takes(instance))
            cost = self.solve(instance, here=here)
            notes.costs.append(cost)
            least, most = enclose(instance, _PROOF_SECONDS)
            self.judge(instance, cost, instance.to_cost(most), instance.to_cost(least))
            # An interval can convict a solver, but it cannot acquit one.
            given_that(least == most)

        claim = "heuristic" if self.heuristic else "ratio" if self.bound is None else "bound"
        name = f"solver.{'exact' if self.is_exact else claim}"
        kind = self._files.to_kind()
        size = (
            min(self.max_taxa, QUICK_SIZE[0]),
            min(self.max_width, QUICK_SIZE[1]),
        )
        box = Box(*size, self.unknowns, self.is_weighted)
        return Property(
            name, self._sources(), check, kind, oracle=True, sweep=1, time_limit=None, box=box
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
        if self.needs_fork:
            return None
        if self.command is not None:
            options = ["--solver", self.command]
        else:
            options = ["--callable", str(self.function)]
        for flag, field in _FLAGS.items():
            if (value := getattr(self, field)) != getattr(Solver, field):
                options += [flag] if value is True else [flag, str(value)]
        return options


_FLAGS = {
    "--ratio": "ratio",
    "--bound": "bound",
    "--solver-format": "format",
    "--timeout": "timeout",
    "--unknowns": "unknowns",
    "--weighted": "weights",
    "--heuristic": "heuristic",
}


@cache
def _sandbox_of(solver: Solver) -> Sandbox:
    return Sandbox(forked=solver.needs_fork)
