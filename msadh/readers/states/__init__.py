"""From a grid's cells to binary characters: which columns are sites, and what each value means.

Start with `meaning`, which runs the steps on the `columns` of a grid: `symbols`, `metadata` and
`leftovers`. `binarising` and `ordering` then make the characters.
"""
