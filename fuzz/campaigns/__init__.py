"""Run properties within a budget, and report.

Start with `campaign`. A plan, from `plans` or `sweep`, hands each of the `workers` a `batch` of
drawn cases or a `climb` of the search; `judge` runs each check in a sandbox; what was seen adds up
in a `tally`, gets a `review`, and ends in the `report`.
"""
