"""Exact, certifying Camin-Sokal parsimony."""

from typing import Any


def __getattr__(name: str) -> Any:
    if name == "__version__":
        from importlib.metadata import version

        return version("msadh")
    raise AttributeError(f"module 'msadh' has no attribute {name!r}")
