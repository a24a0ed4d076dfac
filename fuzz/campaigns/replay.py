"""Run properties on one saved case."""

from collections.abc import Sequence
from pathlib import Path

from ..cases import thresholds
from .judge import Judgement, Subject, resolve
from .review import replays


def replay_file(subjects: Sequence[Subject], path: Path) -> dict[str, list[Judgement]]:
    """Each property's outcomes on the file, under the thresholds that were saved beside it."""
    cases = {load: load(path) for load in {resolve(subject).kind.load for subject in subjects}}
    lowered = thresholds.saved_beside(path)
    return {
        resolve(subject).name: replays(subject, cases[resolve(subject).kind.load], lowered)
        for subject in subjects
    }
