"""Another name for `msadh.text.decoding`."""

from msadh.text.decoding import Piped, line_at, naming, read_bytes, read_text, source_name

__all__ = ["Piped", "line_at", "naming", "read_bytes", "read_text", "source_name"]
