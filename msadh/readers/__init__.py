"""Files and Python objects, in: each becomes an Instance or a Topology.

Start with `files`. `text` alone opens and decodes input, and `choices` holds the user's options.
Each format's reader (`tables`, `long`, `strings`, `nexus`, `scverse`, `vcf`) gives a `grid` of
cells. `interpreting` then has `states` decide what they mean, and `costs` what each edit costs.
`former` finds the reading under which something was stored, and `newick` reads trees.
"""
