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
PATIENCE: Annotated[int, (2, 64)] = 8
"""Each time that a move has entered this many more forks, it becomes e times as choosy."""
LEAST_SWEEPS: Annotated[int, (4,), WEAKENS] = 64
"""A chain makes this many sweeps before it is compared with the others..."""
LEAST_MOVES: Annotated[int, (50,), WEAKENS] = 40_000
"""...and this many moves."""
ANNEALING_MOVES: Annotated[int, (0,), WEAKENS] = 20_000
"""A new chain anneals for this many moves, if they come to `LEAST_SWEEPS`."""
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
REPLICATES: Annotated[int, (3,), WEAKENS] = 100
"""The bootstrap's, unless the user says."""
LISTED_TREES: Annotated[int, (1, 5)] = 1000
"""The most tied trees that are listed, unless the user says."""
MOST_LISTED_TAXA: Annotated[int, (4,), WEAKENS] = 1000
"""Past this, JSON leaves out the table of clades, which grows as the square."""
