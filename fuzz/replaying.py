"""Run properties on one saved case."""

from collections.abc import Sequence
from pathlib import Path

from fuzz.judging import Outcome, Subject, own_judge, resolve


def replay(subjects: Sequence[Subject], path: Path) -> dict[str, Outcome]:
    """Each property's outcome on the file."""
    cases = {load: load(path) for load in {resolve(subject).kind.load for subject in subjects}}
    return {
        resolve(subject).name: own_judge().check(subject, cases[resolve(subject).kind.load])
        for subject in subjects
    }
