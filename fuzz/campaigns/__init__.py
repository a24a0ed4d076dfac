"""Run properties within a budget, and report.

Start with `campaign`. One of the `plans` hands each of the `workers` a `batch`; `judge` runs each
check in a sandbox; what was seen adds up in a `tally`, and then in the `report`.
"""
