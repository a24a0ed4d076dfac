"""What properties are written with.

Start with `property`. `quantities` and `chance` are for users' claims too, and `margins` is what
the search climbs. `truth` asks the oracles, `methods` runs msadh's solvers, and `routes` forces one
route of the engine.
"""
