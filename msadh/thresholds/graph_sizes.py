"""Thresholds of the lower bounds: the ancestor graph, its relaxation, and the block bounds."""

from typing import Annotated

from msadh.thresholds import WEAKENS

WORK_PER_SLICE: Annotated[int, (20, 2000)] = 2_000_000
"""Building a graph pauses this often."""
FIRST_STATES: Annotated[int, (2, 16)] = 256
"""The least room that a graph starts with."""
TILE_WORDS: Annotated[int, (1, 2)] = 128
"""The partner search takes 64 times this many states at once."""
FREE_WORK: Annotated[int, (200, 20000), WEAKENS] = 40_000_000
"""A graph may take this much work, plus three times that of the one before."""
MOST_HALVINGS: Annotated[int, (1, 2), WEAKENS] = 8
"""Tries at a graph that explodes, each with half as many radii widened."""
FINEST_SCALE: Annotated[int, (1, 16), WEAKENS] = 1 << 24
"""Potentials count in this part of a unit, where 64 bits allow."""
ROUNDS_WHILE_GROWING: Annotated[int, (0, 1)] = 4
"""Rounds of cost splitting on a graph that will be grown again anyway."""
STEPS_PER_ROUND: Annotated[int, (2, 5)] = 40
"""Primal-dual steps between two looks at the bound."""
LANES_PER_THREAD: Annotated[int, (1, 20)] = 6000
"""Fewer lanes do not earn another thread."""
MOST_SIMPLEX_LANES: Annotated[int, (0, 50)] = 20_000
"""Up to here the simplex method may finish a relaxation."""
MOST_SIMPLEX_ITERATIONS: Annotated[int, (1, 10)] = 20_000
"""After this many it gives up."""
MOST_MIP_LANES: Annotated[int, (0, 20)] = 600
"""A larger part of the fractional tree is only rounded."""
DEEPEST_BRANCH: Annotated[int, (1, 3), WEAKENS] = 150
"""Below the checker's limit on nesting, and Python's on recursion."""
MOST_POTENTIALS: Annotated[int, (0, 100), WEAKENS] = 10_000_000
"""About what fits in the largest certificate."""
FEWEST_GROUP_ROWS: Annotated[int, (2, 3)] = 12
"""Block bounds start with this many rows to a group of columns..."""
MOST_GROUP_ROWS: Annotated[int, (4, 6)] = 22
"""...and end with this many."""
SPARE_ROWS: Annotated[int, (0, 1)] = 4
"""Nearer than this to all the rows, the recurrence on the whole block is the better use of time."""
MOST_CANDIDATE_ROWS: Annotated[int, (2, 5)] = 2000
"""A group's rows are chosen among this many."""
