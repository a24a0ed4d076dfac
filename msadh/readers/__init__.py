"""Files and Python objects, in: detect, plan, execute, guard.

Start with `files`. It has `formats` detect and parse a file into a `grid` of cells, or into the
rows of a `long` table. `planning` then decides, once, what each column and each symbol is, and
`guards` judge the outcome. `executing` makes the Instance of the whole, or of a part, and guesses
nothing. `choices` holds the user's options, and `legacy` the rules of msadh 0.1.
"""
