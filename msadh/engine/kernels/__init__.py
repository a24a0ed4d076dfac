"""The hot loops, compiled by numba from their annotations.

Start with `jit`. Importing a module here loads numba, so call `kernel_cache.ensure_compiled` first.
Each kernel has a plain twin or an oracle in the tests.
"""
