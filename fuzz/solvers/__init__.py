"""Other people's solvers, held against the oracles.

Start with `solver`, which makes a property of a command or a function. `invocation` starts it, and
`answers` reads what it gave, with `arcs` for trees on the hypercube.
"""
