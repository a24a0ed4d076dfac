"""Users' trees, each made into a `Phylogeny`.

Start with `readers.newick`, which takes any text. Here `newick` and `tnt` are its grammars, and
`graphs` takes networkx.
"""
