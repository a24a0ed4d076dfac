"""Find cheap trees. Nothing here proves anything.

Start with `annealing`, which prunes subtrees and regrafts them.
"""
