"""Formats with one symbol a cell: bit strings, FASTA and PHYLIP.

Start with `sequences`, which the others build on.
"""
