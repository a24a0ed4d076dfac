"""A user's own claims.

Start with `files`, which loads a file of them. `comparisons` makes each ``a <= b`` in it a margin,
and `generators` keeps the search and the shrinker to the cases that the user's generator can make.
"""
