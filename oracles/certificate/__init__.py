"""Check a certificate against a matrix, trusting nothing in it.

docs/certificates.md specifies the format and argues each rule. The checker uses the standard
library and numpy, and only integers. Read `errors`, `sets`, `document`, `limits`, `verdict`,
`recurrence`, `ancestors` and `steps`, in that order.
"""

from oracles.certificate.document import load
from oracles.certificate.errors import Malformed, Refuted
from oracles.certificate.verdict import Matrix, Proved, check

__all__ = ["Malformed", "Matrix", "Proved", "Refuted", "check", "load"]
