"""NEXUS, and TNT, which has the same kind of matrix.

Start with `blocks`. `syntax` splits a file into commands, `matrix` reads the rows in the symbols of
an `alphabet`, and `assumptions` applies the commands that leave out, weigh and order characters.
"""
