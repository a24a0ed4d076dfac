"""What properties are written with.

Start with `property`. `truth` asks the oracles, `methods` runs msadh's solvers, and `routes` forces
one route of the engine.
"""
