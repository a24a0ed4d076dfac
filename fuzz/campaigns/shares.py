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

# In lines. It keeps a property alive whose code all the others run too.
_FLOOR = 8.0
_LATELY_BONUS = 2.0
# Large matrices run the same lines as small ones, so they get this much of the whole on top.
_AT_SCALE_BONUS = 0.25
# A wrong "optimal" would come from these. The engine's lines also stand for its compiled kernels.
_WORTH = {"msadh/engine/": 3.0, "oracles/certificate/": 4.0, "msadh/paper/": 2.0}


def shares_of(tallies: Sequence[Tally]) -> dict[Subject, float]:
    """They add up to 1."""
    visitors = Counter(line for tally in tallies for line in tally.reached)
    worth = {}
    for tally in tallies:
        lately = tally.seconds / 2
        worth[tally.subject] = _FLOOR + sum(
            _worth_of(line[0]) * (1 + _LATELY_BONUS * (when > lately)) / visitors[line]
            for line, when in tally.reached.items()
        )
    large = [tally.subject for tally in tallies if resolve(tally.subject).at_scale]
    extra = _AT_SCALE_BONUS * sum(worth.values())
    for subject in large:
        worth[subject] += extra / len(large)
    total = sum(worth.values())
    return {subject: value / total for subject, value in worth.items()}


@cache
def _worth_of(file: str) -> float:
    return next((worth for folder, worth in _WORTH.items() if file.startswith(folder)), 1.0)
