"""The hot loops. Importing a module here loads numba, so call `cache.ensure_compiled` first."""
