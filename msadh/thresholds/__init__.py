"""Every size at which a solver changes its way of working: chunks, tiles, caps and switches.

Each is annotated with the values that the fuzzer also tries, so that tiny instances, which have an
oracle, run the code of huge ones. No value may make an answer wrong. Read a threshold through its
module, at the time of use, and pass it to a kernel as an argument. Start with `search_sizes`. The
oracles import nothing of ours, so they have a `thresholds` of their own.
"""

WEAKENS = "weakens"
"""Marks a threshold whose other values may leave a gap open, in the run or in its certificate."""
