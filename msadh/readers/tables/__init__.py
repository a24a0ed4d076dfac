"""Tables with a row a taxon, or a row a site.

Start with `delimited`. `layout` finds the header and the names, `body` codes the rows,
`orientation` tells which way round a table lies, and `labels` what a heading suggests.
"""
