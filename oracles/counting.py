"""Clauses that cap a weighted sum.

They are written out here, so that a stored proof stays checkable under any version of PySAT.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import combinations, product

from . import thresholds
from .sat import Clause

Term = tuple[int, int]
"""A weight and a literal."""


def at_most(terms: Sequence[Term], cap: int, fresh: Iterator[int]) -> Iterator[Clause]:
    """The weights of the true literals sum to at most `cap`. `fresh` gives unused variables."""
    if cap < 0:
        yield []
        return
    yield from ([-literal] for weight, literal in terms if weight > cap)
    terms = [(weight, literal) for weight, literal in terms if 0 < weight <= cap]
    unit = math.gcd(*(weight for weight, _ in terms)) or 1
    terms, cap = [(weight // unit, literal) for weight, literal in terms], cap // unit
    encode = totalizer if cap * max(cap, len(terms)) <= thresholds.LARGEST_TOTALIZER else adders
    yield from encode(terms, cap, fresh)


def totalizer(terms: Sequence[Term], cap: int, fresh: Iterator[int]) -> Iterator[Clause]:
    """Each group of terms has a variable for each sum, forced true when the sum is reached.

    No weight may exceed the cap.
    """
    groups = [{weight: literal} for weight, literal in terms]
    while len(groups) > 1:
        merged = []
        for left, right in zip(groups[::2], groups[1::2], strict=False):
            sums: dict[int, int] = defaultdict(fresh.__next__)
            for first, one in [(0, 0), *left.items()]:
                for second, other in [(0, 0), *right.items()]:
                    reasons = [-literal for literal in (one, other) if literal]
                    if first + second > cap:
                        yield reasons
                    elif reasons and len(groups) > 2:
                        yield [*reasons, sums[first + second]]
            merged.append(sums)
        groups = merged + groups[2 * len(merged) :]


def adders(terms: Sequence[Term], cap: int, fresh: Iterator[int]) -> Iterator[Clause]:
    """Add in binary and compare. Weaker than a totalizer, but small whatever the weights."""
    zero = next(fresh)
    yield [-zero]
    digits = []
    carries: list[int] = []
    for place in range(max(cap, sum(weight for weight, _ in terms)).bit_length()):
        column = deque([literal for weight, literal in terms if weight >> place & 1] + carries)
        carries = []
        while len(column) > 1:
            inputs = [column.popleft(), column.popleft(), column.popleft() if column else zero]
            digit, carry = next(fresh), next(fresh)
            for signs in product((1, -1), repeat=3):
                unless = [-sign * literal for sign, literal in zip(signs, inputs, strict=True)]
                yield [*unless, digit if signs.count(1) % 2 else -digit]
            for one, other in combinations(inputs, 2):
                yield [-one, -other, carry]
                yield [one, other, -carry]
            column.append(digit)
            carries.append(carry)
        digits.append(column[0] if column else zero)
    # The sum is too large when it has a 1 that the cap lacks, and all the cap's higher 1s.
    higher: Clause = []
    for place in reversed(range(len(digits))):
        if cap >> place & 1:
            higher.append(-digits[place])
        else:
            yield [*higher, -digits[place]]
