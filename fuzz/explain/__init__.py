"""Show why a case fails: the answer beside an optimal tree, as files and as a figure.

Start with `files`. `diagrams` turns any answer into nodes and arcs, `tree_panel` and
`conflict_panel` draw, and `page` arranges them.
"""
