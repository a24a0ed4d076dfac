"""Check a certificate against a matrix, trusting nothing in it.

docs/certificates.md specifies the format and argues each rule. The checker uses the standard
library and numpy, and only integers. Read `document`, `verdict`, `recurrence`, `ancestors` and
`steps`, in that order.
"""

from oracles.certificate.document import Malformed, Matrix, Refuted, load
from oracles.certificate.verdict import Proved, check

__all__ = ["Malformed", "Matrix", "Proved", "Refuted", "check", "load"]
