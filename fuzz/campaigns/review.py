"""A last look at what a campaign found: does a failure repeat, and how small can a witness be?"""

import time
from collections import Counter
from dataclasses import replace
from typing import Any

from msadh.model.instance import Instance
from msadh.text.display import format_cost

from ..cases.kinds import taken
from ..cases.thresholds import Lowered
from .batch import shrink
from .judge import Judgement, Subject, own_judge, resolve
from .tally import Failure, Worst

_REPLAYS, _REPLAY_SECONDS = 20, 2.0
_PLAINEST_SECONDS = 5.0
_ROUNDING = 1e-12


def replays(subject: Subject, case: Any, lowered: Lowered) -> list[Judgement]:
    """A few runs on one case. Ours are seeded, so one is enough."""
    judgements = [own_judge().check(subject, case, lowered)]
    end = time.monotonic() + _REPLAY_SECONDS
    is_hang = judgements[0].fault and judgements[0].fault.kind == "hang"
    while not (isinstance(subject, str) or is_hang) and len(judgements) < _REPLAYS:
        judgements.append(own_judge().check(subject, case, lowered))
        if time.monotonic() > end:
            break
    return judgements


def flakiness(judgements: list[Judgement]) -> str | None:
    """How the runs on one case differed, if they did."""
    outcomes = Counter(map(_outcome, judgements))
    if len(outcomes) == 1:
        return None
    counts = ", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common(4))
    return f"it answers differently on the same case; of {len(judgements)} runs, {counts}"


def _outcome(judgement: Judgement) -> str:
    fault = judgement.fault
    said = f"failed ({fault.kind})" if fault else "held" if judgement.applied else "not judged"
    costs = " and ".join(map(format_cost, judgement.costs[:3]))
    return f"{said} at cost {costs}" if costs else said


def review_failure(subject: Subject, failure: Failure) -> Failure:
    """Replay it in a new process, since a fault may come of what ran before."""
    if not isinstance(subject, str):
        own_judge().home_of(subject)[0].restart()
    judgements = replays(subject, failure.case, failure.lowered)
    if not any(failure.is_repeated_by(judgement.fault) for judgement in judgements):
        judgements.append(Judgement(True, fault=failure.fault))
    failure = replace(failure, flakiness=flakiness(judgements))
    matrix = resolve(subject).kind.matrix(failure.case)
    if matrix and matrix is not failure.case and not failure.flakiness:
        bare = Failure(matrix, failure.fault, keeps_its_sort=True)
        plainest = shrink(subject, bare, _PLAINEST_SECONDS).case
        return replace(failure, plainest=None if plainest is matrix else plainest)
    return failure


def review_witness(
    subject: Subject, label: str, worst: Worst, seconds: float
) -> tuple[Worst, Failure | None]:
    """Take smaller cases that are no less bad. The oracles may find that one of them fails."""
    kind, box, judge = resolve(subject).kind, resolve(subject).box, own_judge()
    end, failure, steps = time.monotonic() + seconds, None, iter([worst.case])
    while (step := next(steps, None)) is not None and time.monotonic() < end:
        case = taken(step)
        # A claim's generator may never make an empty matrix, which its code need not bear.
        is_empty = box and isinstance(case, Instance) and not (case.taxa and case.characters)
        if case is None or is_empty:
            continue
        judgement = judge.check(subject, case)
        if judgement.fault and not failure:
            failure = Failure(case, judgement.fault, answer=judgement.answer)
        measure = judgement.ratios.get(label)
        if measure and measure.severity[0] >= worst.ratio.severity[0] - _ROUNDING:
            worst, steps = Worst(measure, case), iter(kind.smaller(case))
        elif case is worst.case:
            return worst._replace(is_flaky=not isinstance(subject, str)), failure
    return worst, failure
