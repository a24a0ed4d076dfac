"""Tables as pipelines write them, with several rows a cell or several sites in one column.

Start with `fetching`, which gives the `rows` once `roles` has told which column is which. `keys`
checks that no other column could change the calls, `values` settles what each value means, `umis`
filters the rows, and `pivoting` turns them into a grid.
"""
