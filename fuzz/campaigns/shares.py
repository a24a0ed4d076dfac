"""How a campaign's time is shared among its properties.

Each line of the product earns some time, split among the properties that reach it. So fifty
properties of one function get no more than one would, and a cheap check buys many cases with its
share. A line that a property came to lately earns more, as there may be more behind it.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from .judge import Subject, resolve
from .tally import Tally

# This much of the whole goes on top in equal parts. A cheap, direct check of code that many others
# run too would otherwise get a few dozen cases.
_EVEN_BONUS = 0.35
_LATELY_BONUS = 2.0
# Large matrices run the same lines as small ones, so they get this much of the whole on top.
_AT_SCALE_BONUS = 0.35
# A wrong "optimal" would come from these. The engine's lines also stand for its compiled kernels.
_WORTH = {"msadh/engine/": 3.0, "oracles/certificate/": 4.0, "msadh/paper/": 2.0}


def shares_of(tallies: Sequence[Tally]) -> dict[Subject, float]:
    """They add up to 1."""
    visitors = Counter(line for tally in tallies for line in tally.reached)
    worth = {}
    for tally in tallies:
        lately = tally.seconds / 2
        worth[tally.subject] = 1 + sum(
            _worth_of(line[0]) * (1 + _LATELY_BONUS * (when > lately)) / visitors[line]
            for line, when in tally.reached.items()
        )
    large = [tally.subject for tally in tallies if resolve(tally.subject).at_scale]
    extra = _AT_SCALE_BONUS * sum(worth.values())
    floor = _EVEN_BONUS * sum(worth.values()) / len(worth)
    for subject in worth:
        worth[subject] += floor + (extra / len(large) if subject in large else 0)
    total = sum(worth.values())
    return {subject: value / total for subject, value in worth.items()}


@cache
def _worth_of(file: str) -> float:
    return next((worth for folder, worth in _WORTH.items() if file.startswith(folder)), 1.0)
