"""Lower bounds from the graph of candidate ancestors.

Joining every row to the sink of this graph costs no more than any tree. Start with `route`, which
grows the graph that `ancestors` builds. `relaxation` bounds its cheapest tree by splitting each
arc's cost among the rows, and `branching` closes the gap that is left.
"""
