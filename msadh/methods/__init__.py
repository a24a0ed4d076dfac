"""The one way in to every solver.

Start with `dispatch`: it checks the `options`, runs a method, has the tree validated, and gives a
`result`. `auto`, `paper_methods` and `oracle_methods` adapt the three kinds of solver, and
`decision` answers -q and -p.
"""
