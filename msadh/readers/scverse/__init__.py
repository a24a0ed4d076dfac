"""AnnData and TreeData, as objects and as files.

Start with `annotated`, which chooses the matrix and applies `uns`. `hdf5` opens a file for it.
"""
