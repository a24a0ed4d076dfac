"""The CI gate: a corpus held against its baseline, then a short campaign.

Start with `run`. `corpus_files` reads and writes what is stored, and `regressions` judges one
matrix.
"""
