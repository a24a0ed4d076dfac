"""Only until its importers have moved."""

from msadh.api.read import read

__all__ = ["read"]
