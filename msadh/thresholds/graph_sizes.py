"""Thresholds of the ancestor graph and its relaxation."""

from typing import Annotated

from msadh.thresholds import WEAKENS

WORK_PER_SLICE: Annotated[int, (20, 2000)] = 2_000_000
"""Building a graph pauses this often."""
FIRST_STATES: Annotated[int, (2, 16)] = 256
"""The least room that a graph starts with."""
UNSORTED_STATES: Annotated[int, (1, 3)] = 64
"""Alike states are stored together, down to groups of this many."""
FIRST_BUDGET: Annotated[int, (1, 1000)] = 10
"""At first, widening a radius may add this many arcs for a unit of flow that leaks."""
UNNARROWED_ARCS: Annotated[int, (0, 10)] = 50_000
"""A graph's radii are not narrowed until it has this many arcs..."""
UNNARROWED_ARCS_A_ROW: Annotated[int, (0, 1)] = 30
"""...and this many more for each row."""
LONGEST_PREFIX: Annotated[int, (1, 3)] = 32
"""Seeking partners in other parts, a state sifts the index by at most this many characters."""
MOST_JOINED_STATES: Annotated[int, (20, 200), WEAKENS] = 3_000_000
"""All parts together list no more, so that their certificate is within the format's limits."""
FINEST_SCALE: Annotated[int, (1, 16), WEAKENS] = 1 << 24
"""Potentials count in this part of a unit, where 64 bits allow."""
ROUNDS_WHILE_GROWING: Annotated[int, (2, 4)] = 1
"""Rounds of cost splitting on a graph that will be grown again anyway."""
MOST_FULL_LANES: Annotated[int, (0, 30)] = 5000
"""Up to here a relaxation has all its slots."""
MOST_ASCENT_LANES: Annotated[int, (0, 30), WEAKENS] = 2_000_000
"""Up to here one with no start has them at first, for dual ascent."""
MOST_IDLE_ROUNDS: Annotated[int, (1,)] = 2
"""A slot that holds no potential for longer is dropped."""
ARCS_SORTED_TOGETHER: Annotated[int, (3, 20)] = 4096
"""A tile's arcs lie this near each other, for the cache's sake."""
STEPS_PER_ROUND: Annotated[int, (2, 5)] = 60
"""Primal-dual steps between two looks at the bound."""
LANES_PER_THREAD: Annotated[int, (1, 20)] = 6000
"""Fewer lanes do not earn another thread."""
ROUNDS_BEFORE_CUTS: Annotated[int, (0, 100)] = 2
"""From here on, every other round looks for odd cuts."""
MOST_MOATS: Annotated[int, (1, 3)] = 11
"""An odd cut has at most this many moats."""
MOST_NEW_CUTS: Annotated[int, (0, 1)] = 400
"""At most this many are added at a time."""
MOST_SIMPLEX_LANES: Annotated[int, (0, 50)] = 1200
"""The simplex method may choose a branch if there are this many more lanes than arcs, for each
branch in a row that gained nothing..."""
MOST_SLIVER_LANES: Annotated[int, (0, 50)] = 80_000
"""...and it may have this many, when only a sliver of gap is left."""
MOST_SIMPLEX_ITERATIONS: Annotated[int, (1, 10)] = 20_000
"""After this many it gives up."""
MOST_MIP_LANES: Annotated[int, (0, 20)] = 600
"""A larger part of the fractional tree is only rounded."""
DEEPEST_BRANCH: Annotated[int, (1, 3), WEAKENS] = 150
"""Below the checker's limit on nesting, and Python's on recursion."""
MOST_POTENTIALS: Annotated[int, (0, 100), WEAKENS] = 10_000_000
"""About what fits in the largest certificate."""
