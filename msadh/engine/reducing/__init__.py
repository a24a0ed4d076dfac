"""Shrink and split a matrix without changing its optimum.

Start with `decomposition`, which alternates `reduction` and `components` until only blocks are
left, and afterwards puts the blocks' trees and bounds back together.
"""
