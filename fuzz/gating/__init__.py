"""The CI gate: a corpus held against its baseline, then a short campaign.

Start with `api`, then `run`. `corpus_files` and `baselines` read what is stored, `candidates` and
`regressions` judge one matrix, and `report` tells the `outcome`.
"""
