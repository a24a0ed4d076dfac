"""A bound on a block that is too large for one graph, from the graphs of its clades.

Start with `route`. It has `cutting` divide the best tree into parts, solves each `part` on its
own, and has `joining` make one proof of theirs.
"""
