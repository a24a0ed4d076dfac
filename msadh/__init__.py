"""Exact, certifying Camin-Sokal parsimony.

The names in `__all__` are the public interface. Each is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from msadh.api import check, read, score, solve, verify
    from msadh.arborescence import Arborescence
    from msadh.certificate import Verdict
    from msadh.errors import InputError, MsadhError, RefusedError
    from msadh.instance import Instance
    from msadh.options import Progress
    from msadh.result import Result, Status
    from msadh.verification import Verification

    __version__: str

__all__ = [
    "Arborescence",
    "InputError",
    "Instance",
    "MsadhError",
    "Progress",
    "RefusedError",
    "Result",
    "Status",
    "Verdict",
    "Verification",
    "check",
    "read",
    "score",
    "solve",
    "verify",
]

_HOMES = {
    **dict.fromkeys(("read", "solve", "score", "verify", "check"), "api"),
    **dict.fromkeys(("InputError", "MsadhError", "RefusedError"), "errors"),
    **dict.fromkeys(("Result", "Status"), "result"),
    "Arborescence": "arborescence",
    "Instance": "instance",
    "Progress": "options",
    "Verdict": "certificate",
    "Verification": "verification",
}


def _load(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("msadh")
    if name not in _HOMES:
        raise AttributeError(f"module 'msadh' has no attribute {name!r}")
    return getattr(import_module(f"msadh.{_HOMES[name]}"), name)


if not TYPE_CHECKING:
    # Hidden from type checkers, which would otherwise accept any misspelt name.
    __getattr__ = _load


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
