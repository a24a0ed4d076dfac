"""Clauses that cap a weighted sum. They are written out here so that a proof stays checkable
whichever version of PySAT is installed."""

from collections.abc import Iterator, Sequence

from oracles.sat import Clause


def at_most(terms: Sequence[tuple[int, int]], cap: int, fresh: Iterator[int]) -> Iterator[Clause]:
    """The weights of the true literals sum to at most `cap`. Terms are (weight, literal).

    A generalised totalizer (Joshi, Martins and Manquinho, 2015): each group of terms has a
    variable for each sum that it can reach, which is forced true when the sum is reached.
    """
    if cap < 0:
        yield []
        return
    yield from ([-literal] for weight, literal in terms if weight > cap)
    groups = [{weight: literal} for weight, literal in terms if 0 < weight <= cap]
    while len(groups) > 1:
        merged = []
        for left, right in zip(groups[::2], groups[1::2], strict=False):
            sums: dict[int, int] = {}
            for first, one in [(0, 0), *left.items()]:
                for second, other in [(0, 0), *right.items()]:
                    reasons = [-literal for literal in (one, other) if literal]
                    if first + second > cap:
                        yield reasons
                    elif reasons and len(groups) > 2:
                        if first + second not in sums:
                            sums[first + second] = next(fresh)
                        yield [*reasons, sums[first + second]]
            merged.append(sums)
        groups = merged + groups[2 * len(merged) :]
