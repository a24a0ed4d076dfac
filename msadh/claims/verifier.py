"""Judge every claim on one instance, sharing out a time limit among them."""

import math
import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from msadh.claims import CLAIMS, PAPER_CLAIMS, Case, Claim, Finding, Outcome, judge
from msadh.claims.claim import OUT_OF_TIME
from msadh.claims.methods import VARIANTS, Variant
from msadh.claims.report import MethodRow, Verification
from msadh.errors import InputError
from msadh.methods.options import DEFAULT_VERIFY_TIME_LIMIT
from msadh.model import bits
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline
from msadh.runtime.progress import Progress
from msadh.runtime.supervisor import run_supervised

# Shares of the time left: for the oracles (more when the paper does not apply), for any one
# claim, and for all but the samples.
_ORACLE_SHARE = 0.5
_ORACLE_SHARE_ALONE = 0.65
_CLAIM_SHARE = 0.3
_MAIN_SHARE = 0.95
_SAMPLE_TAXA = 7
_SAMPLE_CHARACTERS = 6


def verify_instance(
    instance: Instance,
    *,
    time_limit: float | None = DEFAULT_VERIFY_TIME_LIMIT,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
) -> Verification:
    """What has not been judged when time runs out, or at Ctrl-C, is skipped."""
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit}")
    deadline = Deadline(time_limit)
    case = Case(instance, seed)
    instance = case.instance
    judged: dict[str, Finding] = {}

    def announce(phase: str) -> None:
        if progress is not None and not deadline.expired:
            lower, upper = case.bounds
            cost = instance.to_cost(int(upper)) if math.isfinite(upper) else None
            progress(Progress(phase, cost, instance.to_cost(lower), deadline.elapsed))

    def work() -> None:
        _judge_all(case, judged, _share(deadline, _MAIN_SHARE), announce)
        _try_samples(case, judged, deadline)

    stopped = None
    try:
        run_supervised(work, deadline)
    except KeyboardInterrupt:
        stopped = "interrupted"
    findings = {c.name: Finding(c.name, Outcome.SKIPPED, stopped or OUT_OF_TIME) for c in CLAIMS}
    for name, finding in judged.copy().items():
        # Ctrl-C looks like a time-out to the claims that it cut short.
        if finding.detail != OUT_OF_TIME:
            findings[name] = finding
    lower, upper = case.bounds
    return Verification(
        optimum=instance.to_cost(lower) if lower == upper else None,
        lower_bound=instance.to_cost(lower),
        best_cost=instance.to_cost(int(upper)) if math.isfinite(upper) else None,
        oracle=case.oracle,
        methods=tuple(_row(case, variant, findings[variant.name]) for variant in VARIANTS),
        claims=tuple(findings[claim.name] for claim in PAPER_CLAIMS),
        seconds=deadline.elapsed,
        stopped=stopped,
    )


def _share(deadline: Deadline, share: float) -> Deadline:
    return Deadline(deadline.remaining * share, within=deadline)


def _judge_all(
    case: Case, findings: dict[str, Finding], deadline: Deadline, announce: Callable[[str], None]
) -> None:
    is_paper_data = case.instance.is_plain
    pending = []
    for claim in sorted(CLAIMS, key=lambda claim: claim.effort):
        if is_paper_data or not claim.needs_paper_data:
            pending.append(claim)
        else:
            findings[claim.name] = judge(claim, case)
    announce("asking the oracles")
    case.deadline = _share(deadline, _ORACLE_SHARE if is_paper_data else _ORACLE_SHARE_ALONE)
    # Whatever goes wrong here goes wrong again, and is reported, in the claims that need it.
    with suppress(Exception):
        case.settle()
    given: dict[str, float] = {}
    # A second round gives what is left over to the claims that ran out of time in the first.
    for _ in range(2):
        for position, claim in enumerate(pending):
            turn = _share(deadline, max(_CLAIM_SHARE, 1 / (len(pending) - position)))
            if turn.remaining > 2 * given.get(claim.name, -1):
                announce(claim.name)
                given[claim.name] = turn.remaining
                findings[claim.name] = judge(claim, case, turn)
        pending = [claim for claim in pending if findings[claim.name].detail == OUT_OF_TIME]


def _try_samples(case: Case, findings: dict[str, Finding], deadline: Deadline) -> None:
    """Judge the skipped claims on a small submatrix. That can refute them, but never pass them."""
    skipped = [claim for claim in CLAIMS if findings[claim.name].outcome is Outcome.SKIPPED]
    if not skipped:
        return
    sample = Case(_submatrix(case.instance, random.Random(case.seed)), case.seed)
    if sample.instance == case.instance:
        return
    for claim in sorted(skipped, key=lambda claim: claim.effort):
        findings[claim.name] = _with_sample(findings[claim.name], claim, sample, deadline)


def _submatrix(instance: Instance, rng: random.Random) -> Instance:
    taxa = sorted(rng.sample(range(instance.num_taxa), min(instance.num_taxa, _SAMPLE_TAXA)))
    # Characters that several of these taxa have are the ones that can conflict.
    once = twice = 0
    for taxon in taxa:
        twice |= once & instance.must[taxon]
        once |= instance.must[taxon]
    pool = bits.members(twice if twice.bit_count() >= _SAMPLE_CHARACTERS else once)
    characters = sorted(rng.sample(pool, min(len(pool), _SAMPLE_CHARACTERS)))
    return instance.select(taxa=taxa, characters=characters)


def _with_sample(skip: Finding, claim: Claim, sample: Case, deadline: Deadline) -> Finding:
    finding = judge(claim, sample, _share(deadline, _ORACLE_SHARE))
    if finding.outcome is Outcome.VIOLATED:
        rows = " ".join(sample.instance.to_strings())
        return replace(finding, detail=f"on the submatrix {rows}: {finding.detail}")
    if finding.outcome is Outcome.HELD:
        return replace(skip, detail=f"{skip.detail} (no fault on a small submatrix)")
    return skip


def _row(case: Case, variant: Variant, finding: Finding) -> MethodRow:
    run = case.runs.get(variant.options)
    return MethodRow(
        method=variant.flags,
        guarantee=variant.guarantee.text if variant.guarantee else "OPT, by chance",
        finding=finding,
        cost=run.cost if run else None,
        lower_bound=run.lower_bound if run else None,
        seconds=run.seconds if run else None,
    )
