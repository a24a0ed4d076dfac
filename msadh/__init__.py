"""Exact, certifying Camin-Sokal parsimony.

The names in `__all__` are the public interface. Each is imported when it is first used. Start
with `api` for what they do, and `methods` for how; docs/architecture.md has the map.
"""

from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from msadh.api.check import check
    from msadh.api.read import read
    from msadh.api.score import read_trees, score, score_trees
    from msadh.api.solve import solve
    from msadh.api.split import split
    from msadh.api.support import support
    from msadh.api.verify import verify
    from msadh.clades.result import Support
    from msadh.claims.report import Verification
    from msadh.errors import InputError, MsadhError, RefusedError
    from msadh.methods.result import Result, Status
    from msadh.methods.scores import Scores
    from msadh.model.arborescence import Arborescence
    from msadh.model.instance import Instance
    from msadh.model.phylogeny import Phylogeny
    from msadh.proofs.certificate import Verdict
    from msadh.runtime.progress import Progress

    __version__: str

__all__ = [
    "Arborescence",
    "InputError",
    "Instance",
    "MsadhError",
    "Phylogeny",
    "Progress",
    "RefusedError",
    "Result",
    "Scores",
    "Status",
    "Support",
    "Verdict",
    "Verification",
    "check",
    "read",
    "read_trees",
    "score",
    "score_trees",
    "solve",
    "split",
    "support",
    "verify",
]

_HOMES = {
    **{name: f"api.{name}" for name in ("read", "split", "solve", "support", "verify", "check")},
    **dict.fromkeys(("score", "score_trees", "read_trees"), "api.score"),
    **dict.fromkeys(("InputError", "MsadhError", "RefusedError"), "errors"),
    **dict.fromkeys(("Result", "Status"), "methods.result"),
    **dict.fromkeys(("proof", "check_proof"), "api.sat_proofs"),
    "export": "api.export",
    "compile_kernels": "api.compile",
    "Export": "proofs.export",
    "ProofReport": "proofs.sat_report",
    "Arborescence": "model.arborescence",
    "Instance": "model.instance",
    "Phylogeny": "model.phylogeny",
    "Progress": "runtime.progress",
    "Scores": "methods.scores",
    "Support": "clades.result",
    "Verdict": "proofs.certificate",
    "Verification": "claims.report",
}

# Our libraries import this, which Python forbids once the main thread has ended.
with suppress(RuntimeError):
    import_module("concurrent.futures.thread")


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
