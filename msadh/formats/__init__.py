"""Readers, writers and drawing. Each loads only when it is used."""

from msadh.formats.reading import FORMATS, read_matrix

__all__ = ["FORMATS", "read_matrix"]
