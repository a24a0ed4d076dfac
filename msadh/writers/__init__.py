"""Trees, tables, matrices and plots, out.

Start with `tree_files`, which names each output and its writer. Every writer of a tree takes a
`Phylogeny`, so node names agree.
"""
