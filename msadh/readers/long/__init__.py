"""Tables as pipelines write them, with several rows a cell or several sites in one column.

Start with `roles`, which tells from a `table` whether it is one of these, and which column is
which. `rows` holds the columns that matter, and `pivoting` turns them into a grid.
"""
