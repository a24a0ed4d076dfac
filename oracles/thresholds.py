"""Every size at which an oracle or the checker changes its way of working. None changes an answer.

Each is annotated with the values that the fuzzer also tries, so that small cases run the code of
large ones. Read them through this module, at the time of use.
"""

from typing import Annotated

FEW_WEIGHTS: Annotated[int, (0, 2)] = 12
"""Up to this many different weights, a set is weighed by counting each."""
ROWS_AT_ONCE: Annotated[int, (1, 3)] = 2048
"""Transposed together, for the conflict graph."""
SPLITS_AT_ONCE: Annotated[int, (1, 16)] = 1 << 16
"""In the table of clades."""
LARGEST_TOTALIZER: Annotated[int, (0, 20)] = 500_000
"""A larger sum is capped by adders."""
SMALL_CUBE: Annotated[int, (0, 8)] = 400
"""Past this many vertices, the flow model takes the closure and not the cube."""
CLAUSES_BETWEEN_CHECKS: Annotated[int, (1, 7)] = 4096
"""While a formula loads, the clock is read this often."""
PAIRS_AT_ONCE: Annotated[int, (1, 7)] = 1 << 18
"""The checker takes this many pairs of an arc and a potential at a time."""
SISTERS_AT_ONCE: Annotated[int, (1, 7)] = 1 << 16
"""It tries this many sisters for sets of priced taxa at a time."""
LOW_TAXA: Annotated[int, (1, 2, 4)] = 8
"""Its recurrence takes all sets of this many taxa at once..."""
TOPS_AT_ONCE: Annotated[int, (1, 2)] = 128
"""...with this many sets of the other taxa..."""
WORDS_AT_ONCE: Annotated[int, (1, 16)] = 1 << 18
"""...and weighs this many words at a time."""
SEEKERS_AT_ONCE: Annotated[int, (2, 7)] = 2048
"""It seeks the partners of this many states at a time."""
LEADING_CHARACTERS: Annotated[int, (1, 3)] = 24
"""It makes clauses of this many of a state's characters..."""
LONGEST_CLAUSE: Annotated[int, (1, 2)] = 6
"""...uses those that have at most this many..."""
FEWEST_WORDS: Annotated[int, (0, 1)] = 64
"""...and stops when fewer words of its index are left."""
INDEX_WORDS_AT_ONCE: Annotated[int, (1, 12)] = 1 << 14
"""Its partner search adds up the prices of about this many words at a time..."""
PRICE_DIGITS: Annotated[int, (1, 2)] = 8
"""...to at most this many binary digits."""
BANDS: Annotated[int, (1, 3)] = 8
"""It orders the states by their number of clauses in this many bands."""
