"""How far each clade can be trusted, and the tree of those that can.

Start with `dispatch`. One of the `ways` gives a `tally` of clades, on the run's `workers`.
`choosing` builds a `consensus` from it, with the help of `transfer` support and of `grouping`.
`report` puts the `findings` into words, and `result` is what users get.
"""
