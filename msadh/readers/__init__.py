"""Files and Python objects, in: each becomes an Instance or a Topology.

Start with `files`. `text` alone opens and decodes input. Each format's reader gives a `grid` of
cells, and `interpreting` decides what they mean. `newick` reads trees.
"""
