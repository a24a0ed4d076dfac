"""Measure the fuzzer by planting bugs.

Start with `hunt`, which gives each mutant a campaign. `edits` changes a module as it is imported,
and `planted` lists the bugs.
"""
