"""The public functions, one a module. `msadh` offers them under the same names.

Start with `solve`. They take users' files and objects, and leave the work to the folders below.
`calls` has what they share: the one deadline of a call, and who hears its notes.
"""
