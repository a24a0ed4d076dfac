"""Choose what a run tests, and refuse each option that it could not obey."""

import os
from collections.abc import Sequence
from dataclasses import replace

from msadh.errors import InputError

from .. import properties
from ..cases.kinds import MATRIX
from ..claims.files import UserClaim, load_claims
from ..solvers.solver import Solver
from .judge import Subject, resolve
from .sweep import Scope

_KERNEL_TOPICS = ("engine", "certificates", "exact.auto", "large", "metamorphic")
# How many checks a sweep may grow to by default, for the sake of more orders of the rows.
_CHECKS_OF_FUNCTION, _CHECKS_OF_COMMAND, _CHECKS_OF_OURS = 200_000, 2_000, 1_000


def choose_subjects(
    solver: Solver | None,
    patterns: Sequence[str],
    claims: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
) -> list[Subject]:
    """A solver, the claims of a file, or else msadh's own properties."""
    if solver and claims:
        raise InputError("give a file of claims or a solver, not both; a claim can call the solver")
    if solver and patterns:
        raise InputError("--property chooses among properties and claims, not a solver's")
    if claims:
        return [*load_claims(claims, patterns, timeout)]
    return [solver] if solver else [found.name for found in properties.select(patterns)]


def needs_kernels(subjects: Sequence[Subject]) -> bool:
    return any(
        one.startswith(_KERNEL_TOPICS) if isinstance(one, str) else one.needs_kernels
        for one in subjects
    )


def takes_matrices(subject: Subject) -> bool:
    if isinstance(subject, UserClaim):
        return subject.takes_matrices
    return isinstance(subject, Solver) or resolve(subject).kind is MATRIX


def fit_sweep(scope: Scope, subjects: Sequence[Subject], orders: int | None) -> Scope:
    """The scope within the claims' own limits, with the orders that were asked for or are cheap."""
    if not subjects:
        raise InputError("none of these properties takes a plain matrix, as a sweep needs")
    claims = [resolve(subject) for subject in subjects if isinstance(subject, UserClaim)]
    boxes = [claim.box for claim in claims if claim.box]
    if boxes and len(boxes) == len(claims):
        taxa, width, unknowns, weights = map(max, zip(*boxes, strict=True))
        for asked, most, what in [
            (scope.dimension, width, f"over {width} characters"),
            (scope.max_taxa or 0, taxa, f"over {taxa} taxa"),
            (scope.unknowns, unknowns, "unknowns"),
            (scope.weights, weights, "weights"),
        ]:
            if asked > most:
                raise InputError(f"no claim's strategy has matrices with {what}, for the sweep")
        scope = replace(scope, max_taxa=scope.max_taxa or taxa)
    scope.validate()
    if orders:
        return replace(scope, orders=orders)
    if isinstance(subjects[0], str):
        return scope.with_orders_for(_CHECKS_OF_OURS)
    is_command = isinstance(subjects[0], Solver) and subjects[0].command
    return scope.with_orders_for(_CHECKS_OF_COMMAND if is_command else _CHECKS_OF_FUNCTION)
