"""Tables with a row a taxon, or a row a site.

Start with `delimited`. `records` splits the text, `layout` finds the header and the names,
`orientation` tells which way round a table lies, and `labels` what a heading suggests.
"""
