"""Thresholds of clade support: when it is exact, and how trees are sampled otherwise."""

from typing import Annotated

from msadh.thresholds import WEAKENS

EXACT_SUM_WORK: Annotated[int, (0, 300), WEAKENS] = 2 * 3**16
"""Probabilities are exact while 3^taxa, times the words of columns, is at most this."""
EXACT_TIES_TAXA: Annotated[int, (0, 4), WEAKENS] = 18
"""On more taxa, the number of binary trees overflows 64 bits."""
SETS_AT_ONCE: Annotated[int, (1, 5)] = 128
"""The recurrences look at the clock this often..."""
MOVES_AT_ONCE: Annotated[int, (3, 50)] = 2048
"""...and a chain this often."""
PATIENCE: Annotated[int, (2, 64)] = 32
"""Each time that a move has entered this many more forks, it becomes e times as choosy."""
REACH: Annotated[int, (2, 4)] = 128
"""Most moves stay within a clade of at most this many times the moved taxa."""
SEED_TAXA: Annotated[int, (2, 5), WEAKENS] = 156
"""A starting tree is annealed at this size, and then grows in stages."""
GROWING_SWEEPS: Annotated[int, (1,), WEAKENS] = 8
"""Each stage has this many sweeps..."""
GROWING_MOVES: Annotated[int, (1,), WEAKENS] = 100_000
"""...or as many as come to this many moves, and one at least."""
SETTLING_SWEEPS: Annotated[int, (1,), WEAKENS] = 4
"""A chain that is stopped before this many sweeps does not count."""
SHORTEST_RUN: Annotated[int, (2,), WEAKENS] = 16
"""However many the taxa, a chain makes this many sweeps, and may keep as many trees."""
LEAST_SWEEPS: Annotated[int, (4,), WEAKENS] = 64
"""A chain makes this many sweeps before it is compared with the others..."""
LEAST_MOVES: Annotated[int, (50,), WEAKENS] = 40_000
"""...and this many moves."""
ANNEALING_MOVES: Annotated[int, (0,), WEAKENS] = 20_000
"""A new chain anneals for this many moves..."""
ANNEALING_SWEEPS: Annotated[int, (2,), WEAKENS] = 256
"""...or this many sweeps, if that is less."""
MOST_MOVES: Annotated[int, (100,), WEAKENS] = 1_700_000
"""Chains that disagree end after this many moves each, or at 8 times their least length."""
MOST_SAMPLES: Annotated[int, (16,), WEAKENS] = 1024
"""A chain is thinned to about this many trees..."""
MOST_SAMPLED_TAXA: Annotated[int, (100,), WEAKENS] = 4_000_000
"""...or further, if all chains' trees would hold more leaves than this."""
SHUFFLING_MOVES: Annotated[int, (1,), WEAKENS] = 20_000
"""A replicate's tree takes this many moves among its ties, within 2 to 32 sweeps."""
COMPARED_ENTRIES: Annotated[int, (1,), WEAKENS] = 30_000_000
"""The search for taxa's nearest neighbours reads about this many entries."""
ENTRIES_AT_ONCE: Annotated[int, (1, 50)] = 1_000_000
"""The matrix is turned into sites in pieces of this many taxa times characters."""
ESTIMATING_TAXA: Annotated[int, (3,), WEAKENS] = 2000
"""The rate of wrong calls is estimated on this many taxa..."""
ESTIMATING_SWEEPS: Annotated[int, (2,), WEAKENS] = 24
"""...in this many sweeps."""
REVIEWED_ENTRIES: Annotated[int, (1,), WEAKENS] = 30_000_000
"""To find the doubtful calls, the true matrix is drawn until this many entries have been..."""
LEAST_REVIEWS: Annotated[int, (2,), WEAKENS] = 12
"""...but this often at least..."""
MOST_REVIEWS: Annotated[int, (20,), WEAKENS] = 1000
"""...and this often at most."""
DRAWN_TREES: Annotated[int, (5,), WEAKENS] = 1000
"""Where support is exact, this many trees are drawn for the transfer support."""
COMPARED_TAXA: Annotated[int, (1,), WEAKENS] = 2_000_000
"""The search for stable clades compares pairs of trees with this many taxa in all..."""
LEAST_COMPARISONS: Annotated[int, (4,), WEAKENS] = 8
"""...but this many pairs at least..."""
MOST_COMPARISONS: Annotated[int, (16,), WEAKENS] = 1024
"""...and this many at most."""
WIDE_POLYTOMY: Annotated[int, (3,), WEAKENS] = 16
"""From this many children, those of a node that hold a wrong call are set apart from the rest."""
REPLICATES: Annotated[int, (3,), WEAKENS] = 100
"""The bootstrap's, unless the user says."""
LISTED_TREES: Annotated[int, (1, 5)] = 1000
"""The most trees that are listed, unless the user says."""
MOST_LISTED_TAXA: Annotated[int, (4,), WEAKENS] = 1000
"""Past this, JSON leaves out the table of clades, which grows as the square."""
