"""Lower bounds from the graph of candidate ancestors.

Joining every row to the sink of this graph costs no more than any tree. Start with `route`. It
alternates `growth`, which widens the `closure`, with an `attempt` on the graph that `ancestors`
reads from it. `relaxation` bounds the graph's cheapest tree by splitting each arc's cost among the
rows and the odd `cuts`; `duals` checks that in integers; `branching` closes the gap that is left.
"""
