"""Thresholds of the reductions, the recurrence, row prices, the tree search and the schedule."""

from typing import Annotated

from msadh.thresholds import WEAKENS

TILES_AT_ONCE: Annotated[int, (1, 2)] = 512
"""A matrix is transposed this many tiles of 64 by 64 bits at a time."""
LARGE_ENTRIES: Annotated[int, (0, 30)] = 5_000_000
"""Past this many entries, a round of reductions must remove a tenth to earn another..."""
MANY_ROUNDS: Annotated[int, (0, 1, 2)] = 30
"""...and so it must past this many rounds."""
PLAIN_COMPLETION_ROWS: Annotated[int, (0,)] = 3000
"""Past this, a kernel finds the rows that complete others."""
SORTING_COLUMNS: Annotated[int, (1, 3)] = 128
"""For that, the rows are sorted by this many of the commonest columns."""
UNHURRIED_ROWS: Annotated[int, (0, 10)] = 50_000
"""When the time is short, a matrix of more distinct rows is neither reduced nor split."""
DEEPEST_SPLIT: Annotated[int, (1, 2)] = 20
"""Each level of splitting reads the matrix again, and deep levels only peel off slivers."""
PLAIN_ROWS: Annotated[int, (0, 3)] = 14
"""Up to here numpy finishes the recurrence sooner than numba loads..."""
PLAIN_COMPLETE_ROWS: Annotated[int, (0, 3)] = 17
"""...and up to here on complete data."""
LOW_ROWS: Annotated[int, (1, 2, 4)] = 8
"""The kernel of the recurrence takes all sets of this many rows as one block."""
SPLITS_AT_ONCE: Annotated[int, (1, 16)] = 1 << 15
"""Its numpy twin takes this many splits at a time."""
WIDE_COLUMNS: Annotated[int, (0, 6)] = 1000
"""From here on, the number of columns slows the graph, and the recurrence with unknowns."""
PRICE_STEPS_A_ROW: Annotated[int, (1, 20), WEAKENS] = 1 << 16
"""Prices count in parts of a unit so small that a typical row's 1s weigh about this many."""
FIRST_SETS: Annotated[int, (0,)] = 4096
"""The least room for contenders."""
SEEKERS_AT_ONCE: Annotated[int, (1, 3)] = 2048
"""A thread finds the sisters of this many contenders between two pauses."""
SETS_PER_THREAD: Annotated[int, (1, 4)] = 400
"""Fewer contenders do not earn another thread."""
MOST_CONTENDER_WORDS: Annotated[int, (100, 1000), WEAKENS] = 1 << 25
"""The size of a test's sets: a quarter of the checker's limit, as it may keep a few more..."""
MOST_FORKS: Annotated[int, (10, 100), WEAKENS] = 1 << 25
"""...and half of its limit on forks."""
MOST_OVERFLOWS: Annotated[int, (1,), WEAKENS] = 6
"""Row prices end when so many tests have run out of room, with no gain between them."""
MOST_UNDERCUTTING: Annotated[int, (1, 3)] = 2000
"""Of the sets of one size that undercut their prices, only so many are looked at."""
PROJECTION_SWEEPS: Annotated[int, (1,), WEAKENS] = 60
"""Passes over the known sets, to bring the prices under their costs."""
IDLE_CEILING_ROUNDS: Annotated[int, (2, 5), WEAKENS] = 40
"""A set that has held no price down for longer is forgotten."""
SITES_TRIED: Annotated[int, (1, 2)] = 256
"""A column may join one of this many sites, the latest."""
MOST_VISITS: Annotated[int, (1, 4)] = 50_000
"""A subtree settles for the best place among this many."""
MEAN_VISITS: Annotated[int, (1, 4)] = 1000
"""While moves take more than this in the mean, each may take only this many."""
SETTLING_ROWS: Annotated[int, (0, 10)] = 50_000
"""A tree that is being built gets a sweep each time that it doubles, up to this size."""
VISITS_AT_ONCE: Annotated[int, (1, 100)] = 500_000
"""The search pauses after this many visits, or fewer on a matrix of many sites."""
FRUITLESS_SWEEPS: Annotated[int, (8, 40)] = 200_000
"""The search ends when this many sweeps in a row have gained nothing."""
UNCROSSED_GAINS: Annotated[int, (0, 8), WEAKENS] = 100_000
"""In a tree of more gains, paths are merged where their ends meet, but not where they cross."""
