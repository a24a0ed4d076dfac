"""The paper's open question: an optimal tree in O*(2^|R|) time, by subset convolution.

Let saved(S) be what an optimal tree for S saves over a separate path to each terminal. It is 0
for one terminal, and otherwise level(LCA(S)) plus the largest saved(A) + saved(S - A). The first
term does not depend on the split, so all subsets of one size are one max-plus convolution of the
smaller sizes. Writing a value as a power of 2^(|R| + 1) turns that into sums and products. The fast
convolution is that of Björklund, Husfeldt, Kaski and Koivisto 2007; this use of it is our own.
"""

from collections.abc import Callable, Sequence
from operator import add, sub

from msadh.errors import RefusedError
from msadh.paper import steps
from msadh.paper.hypercube import Terminals, Tree, dimension
from msadh.paper.subsets import backtrack, chosen, lca_levels, noted_subsets, splits
from msadh.runtime.deadline import NEVER, Deadline

MAX_TERMINALS = 18
"""Besides the root."""
MAX_TABLE_BITS = 2**33
MAX_DIGIT_PRODUCTS = 10**11

_KARATSUBA_EXPONENT = 1.585
_DIGIT_BITS = 30


def solve(terminals: Terminals, deadline: Deadline = NEVER) -> Tree:
    """An optimal tree."""
    ordered = sorted(terminals - {0})
    if len(ordered) > MAX_TERMINALS or _has_too_long_numbers(ordered):
        raise RefusedError(
            f"subset convolution would blow up on {len(ordered):,} distinct taxa and "
            f"{dimension(ordered):,} characters; use --method auto"
        )
    saved = savings(ordered, deadline)
    for subset in noted_subsets(ordered, deadline):
        steps.note("saving", terminals=chosen(ordered, subset), saved=saved[subset])

    def best_split(subset: int) -> int:
        return max(splits(subset), key=lambda side: saved[side] + saved[subset ^ side])

    return backtrack(ordered, best_split)


def savings(terminals: Sequence[int], deadline: Deadline = NEVER) -> list[int]:
    """saved(S) for every subset S."""
    count = len(terminals)
    digit = digit_width(count)
    level = lca_levels(terminals)
    subsets = range(len(level))
    saved = [0] * len(level)
    # The zeta transform of the encoded values of each size. For single terminals it counts them.
    zeta = {1: [subset.bit_count() for subset in subsets]}
    for size in range(2, count + 1):
        pairs = [(zeta[part], zeta[size - part]) for part in range(1, size // 2 + 1)]
        products = [0] * len(level)
        for subset in subsets:
            if subset.bit_count() <= size:
                deadline.check()
                products[subset] = sum(left[subset] * right[subset] for left, right in pairs)
                steps.count("products", len(pairs))
        _transform(products, sub, size, deadline)
        zeta[size] = [0] * len(level)
        for subset in subsets:
            if subset.bit_count() == size:
                saved[subset] = level[subset] + (products[subset].bit_length() - 1) // digit
                zeta[size][subset] = 1 << digit * saved[subset]
        _transform(zeta[size], add, count, deadline)
    return saved


def digit_width(num_terminals: int) -> int:
    """Bits enough to count all the splits of a subset, so that no digit carries into the next."""
    return num_terminals + 1


def _transform(
    values: list[int], combine: Callable[[int, int], int], max_size: int, deadline: Deadline
) -> None:
    """In place, up to a size: the zeta transform with `add`, and its inverse with `sub`."""
    subsets = [subset for subset in range(len(values)) if subset.bit_count() <= max_size]
    for position in range(len(values).bit_length() - 1):
        deadline.check()
        bit = 1 << position
        for subset in subsets:
            if subset & bit and values[subset ^ bit]:
                values[subset] = combine(values[subset], values[subset ^ bit])


def _has_too_long_numbers(terminals: Sequence[int]) -> bool:
    count = len(terminals)
    most_saved = sum(map(int.bit_count, terminals)) - dimension(terminals)
    # A typical entry is for a subset of a quarter of the terminals.
    typical_bits = digit_width(count) * most_saved / 4
    entries = 2**count * count
    products = entries * count / 8 * (typical_bits / _DIGIT_BITS) ** _KARATSUBA_EXPONENT
    return entries * typical_bits > MAX_TABLE_BITS or products > MAX_DIGIT_PRODUCTS
