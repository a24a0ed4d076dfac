"""Check a certificate against a matrix, trusting nothing in it.

docs/reference/certificates.md specifies the format and argues each rule. The checker uses the
standard library and numpy, and only integers. Start with `verdict`, then read `document`,
`limits`, `recurrence`, `prices`, `ancestors`, `partners`, `steps` and `cuts`. `effort` only
reports progress.
"""

from .document import load
from .errors import Malformed, Refuted
from .verdict import Matrix, Proved, check

__all__ = ["Malformed", "Matrix", "Proved", "Refuted", "check", "load"]
