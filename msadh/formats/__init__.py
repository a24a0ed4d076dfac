"""Readers, writers and drawing. Importing this package loads none of them."""

from msadh.formats.reading import FORMATS, read_matrix

__all__ = ["FORMATS", "read_matrix"]
