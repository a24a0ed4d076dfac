"""The worst-case search, apart from processes and reports.

Start with `annealing`. `goals` turns the margins of a check into numbers to climb, and `spaces`
says which cases it may move among.
"""
