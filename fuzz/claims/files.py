"""Load a user's file of claims, in any process."""

import inspect
import os
import sys
import traceback
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from random import Random
from types import CodeType, ModuleType
from typing import Any

from hypothesis.errors import UnsatisfiedAssumption
from hypothesis.strategies import SearchStrategy

from msadh.errors import InputError
from msadh.model.instance import Instance

from ..cases.nearby import Box
from ..checks.margins import Measure
from ..checks.property import Check, NotApplicable, Property, Source, expect, given_that
from ..checks.quantities import ORACLE_TAXA
from ..patterns import matching
from .comparisons import compile_with_margins
from .draws import as_function
from .generators import Generators, matrix_in

_TIME_LIMIT = 30.0
_SAMPLES = 40


@dataclass(frozen=True)
class UserClaim:
    """One claim of a file. It carries the source, so that a cluster's workers need no copy.

    Attributes
    ----------
    timeout
        Overrides the claim's own time limit.
    """

    path: str
    name: str
    source: bytes = field(repr=False)
    timeout: float | None = None

    @property
    def _declared(self) -> Property:
        return _claims_in(self.path, self.source)[self.name]

    @property
    def takes_matrices(self) -> bool:
        """Its cases are Instances, so that the sweep and the gate can bring their own."""
        return all(map(matrix_in, self._samples()))

    @property
    def has_own_generator(self) -> bool:
        """Then it may be meant only for the matrices which that makes."""
        claim = self._declared
        return not (claim.any_matrix or all(map(_box_filled_by, claim.sources)))

    @property
    def needs_kernels(self) -> bool:
        """To prove the optima of its matrices."""
        matrices = filter(None, map(matrix_in, self._samples()))
        return any(len(set(matrix.must)) > ORACLE_TAXA for matrix in matrices)

    @cache  # noqa: B019
    def _samples(self) -> list[Any]:
        samples, rng = [], Random(0)
        for source in self._declared.sources:
            draw = as_function(source) if isinstance(source, SearchStrategy) else source
            for _ in range(_SAMPLES if draw else 0):
                # The campaign reports a generator that fails.
                with suppress(Exception), redirect_stdout(sys.stderr):
                    samples.append(draw and draw(rng))
        return samples

    def to_options(self) -> list[str]:
        """The command-line options that name this claim."""
        timeout = ["--timeout", f"{self.timeout:g}"] if self.timeout else []
        return ["--claims", _shortest(self.path), "--property", self.name, *timeout]

    def to_property(self) -> Property:
        claim, sources = self._declared, list(self._declared.sources)
        functions = [as_function(s) if isinstance(s, SearchStrategy) else s for s in sources]
        generators = Generators([function or _unplayable for function in functions])
        boxes, takes_matrices = list(map(_box_filled_by, sources)), self.takes_matrices
        # Among other generators, only one's own numbers can say which cases are its.
        boxes = boxes if all(boxes) else [None] * len(boxes)
        is_free = claim.any_matrix and takes_matrices and not all(boxes)
        for number, (function, box) in enumerate(zip(functions, boxes, strict=True)):
            if function and not (box or is_free):
                sources[number] = partial(generators.draw, number)
        own_limit = _TIME_LIMIT if claim.time_limit == Property.time_limit else claim.time_limit

        def check(case: Any) -> Mapping[str, Measure] | None:
            given_that(takes_matrices or not isinstance(case, Instance))
            if isinstance(case, Instance) and all(boxes):
                given_that(any(_passes_filters(source, case) for source in claim.sources))
            return _run(claim.check, generators.value_of(case))

        return replace(
            claim,
            cases=tuple(sources),
            check=check,
            kind=generators.to_kind(),
            time_limit=self.timeout or own_limit or _TIME_LIMIT,
            box=Box.around(self._samples()) if is_free else max(filter(None, boxes), default=None),
        )


def _unplayable(rng: Random) -> None:
    raise NotApplicable


def _box_filled_by(source: Source) -> Box | None:
    limits = getattr(source, "__dict__", {}).get("fills_box")
    return Box(*limits) if limits else None


def _passes_filters(source: Source, matrix: Instance) -> bool:
    return all(condition(matrix) for condition in vars(source)["box_conditions"])


def _run(check: Check, value: Any) -> Mapping[str, Measure] | None:
    """A claim may also return whether it holds."""
    try:
        outcome: Any = check(value)
    except UnsatisfiedAssumption:
        raise NotApplicable from None
    if outcome is None:
        return None
    if isinstance(outcome, dict) and all(isinstance(one, Measure) for one in outcome.values()):
        return outcome
    if type(outcome).__name__ not in ("bool", "bool_"):
        raise TypeError(f"a claim returns nothing, True or False, not {type(outcome).__name__}")
    expect(outcome)
    return None


def _shortest(path: str) -> str:
    return str(Path(path).relative_to(Path.cwd())) if Path.cwd() in Path(path).parents else path


def load_claims(
    file: str | os.PathLike[str], patterns: Sequence[str] = (), timeout: float | None = None
) -> list[UserClaim]:
    """The file's claims that the patterns match. No pattern means all."""
    path = Path(file).absolute()
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}", str(file)) from None
    chosen = matching(_claims_in(str(path), source), patterns, "claim", str(file))
    return [UserClaim(str(path), claim.name, source, timeout) for claim in chosen]


@cache
def _claims_in(path: str, source: bytes) -> dict[str, Property]:
    shown, claims = _shortest(path), dict[str, Property]()
    for member in vars(_execute(Path(path), source)).values():
        claim = vars(member).get("claim") if inspect.isfunction(member) else member
        if isinstance(claim, Property) and claims.setdefault(claim.name, claim) is not claim:
            raise InputError(f"two claims are named {claim.name}", shown)
    if not claims:
        raise InputError('it has no claim: write @holds("name", cases) above a function', shown)
    for name, claim in claims.items():
        kinds = inspect.isgeneratorfunction, inspect.iscoroutinefunction, inspect.isasyncgenfunction
        if any(is_lazy(claim.check) for is_lazy in kinds):
            raise InputError(
                "a claim must be a plain function, not async or a generator", shown, name
            )
        if not (claim.sources and all(map(_is_source, claim.sources))):
            cause = "its cases must be a strategy, or a function of a random.Random"
            raise InputError(cause, shown, name)
    return claims


def _is_source(source: Any) -> bool:
    """A strategy that was named and not called is a common slip."""
    is_ours = getattr(source, "__module__", "") == "msadh_fuzz.strategies"
    return isinstance(source, SearchStrategy) or (callable(source) and not is_ours)


def _execute(path: Path, source: bytes) -> ModuleType:
    """As a module of its own name, in its package if it has one, with its neighbours importable."""
    root = path.parent
    while (root / "__init__.py").exists() and root != root.parent:
        root = root.parent
    module = ModuleType(f"claims_of_{path.stem.replace('.', '_')}")
    module.__file__, module.__package__ = str(path), ".".join(path.parent.relative_to(root).parts)
    sys.modules[module.__name__] = module
    if str(root) not in sys.path:
        sys.path.insert(0, str(root))
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    finder = _Neighbours(root)
    sys.meta_path.insert(0, finder)
    try:
        with redirect_stdout(sys.stderr):
            exec(compile_with_margins(source, str(path)), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        said = str(error)
        if isinstance(error, SyntaxError) and not lines:
            lines, said = [error.lineno], error.msg
        place = f"line {lines[-1]}" if lines and lines[-1] else None
        raise InputError(f"{type(error).__name__}: {said}", _shortest(str(path)), place) from None
    finally:
        sys.meta_path.remove(finder)
    return module


class _Neighbours:
    """Gives margins to the modules beside the file too, if they use our interface."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.startswith("msadh"):
            return None
        spec = PathFinder.find_spec(name, path or [str(self._root)])
        origin = Path(spec.origin) if spec and spec.origin else None
        is_near = origin and origin.suffix == ".py" and origin.is_relative_to(self._root)
        if not (spec and origin and is_near and b"msadh_fuzz" in origin.read_bytes()):
            return None
        spec.loader = _WithMargins(name, str(origin))
        return spec


class _WithMargins(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        return compile_with_margins(self.get_data(self.path), self.path)
