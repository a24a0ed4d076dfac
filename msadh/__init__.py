"""Exact, certifying Camin-Sokal parsimony.

The names in `__all__` are the public interface. Each is imported when it is first used. Start
with `api` for what they do, and `methods` for how; docs/architecture.md has the map.
"""

from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from msadh.api.check import check
    from msadh.api.compile import compile_kernels
    from msadh.api.convert import Conversion, convert
    from msadh.api.export import export
    from msadh.api.generate import Generated, generate
    from msadh.api.read import read
    from msadh.api.sat_proofs import check_proof, proof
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
    from msadh.model.reading_plan import ReadingPlan
    from msadh.proofs.certificate import Verdict
    from msadh.proofs.export import Export
    from msadh.proofs.sat_report import ProofReport
    from msadh.runtime.progress import Progress

    __version__: str

__all__ = [
    "Arborescence", "Conversion", "Export", "Generated", "InputError", "Instance", "MsadhError",
    "Phylogeny", "Progress", "ProofReport", "ReadingPlan", "RefusedError", "Result", "Scores",
    "Status", "Support", "Verdict", "Verification", "check", "check_proof", "compile_kernels",
    "convert", "export", "generate", "proof", "read", "read_trees", "score", "score_trees", "solve",
    "split", "support", "verify",
]  # fmt: skip

# Any other is in the module of `api` that has its name.
_HOMES = {
    "compile_kernels": "api.compile",
    "Conversion": "api.convert",
    "Generated": "api.generate",
    **dict.fromkeys(("check_proof", "proof"), "api.sat_proofs"),
    **dict.fromkeys(("read_trees", "score_trees"), "api.score"),
    "Support": "clades.result",
    "Verification": "claims.report",
    **dict.fromkeys(("InputError", "MsadhError", "RefusedError"), "errors"),
    **dict.fromkeys(("Result", "Status"), "methods.result"),
    "Scores": "methods.scores",
    "Arborescence": "model.arborescence",
    "Instance": "model.instance",
    "Phylogeny": "model.phylogeny",
    "ReadingPlan": "model.reading_plan",
    "Verdict": "proofs.certificate",
    "Export": "proofs.export",
    "ProofReport": "proofs.sat_report",
    "Progress": "runtime.progress",
}

# Our libraries import this, which Python forbids once the main thread has ended.
with suppress(RuntimeError):
    import_module("concurrent.futures.thread")


def _load(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("msadh")
    if name not in __all__:
        raise AttributeError(f"module 'msadh' has no attribute {name!r}")
    return getattr(import_module("msadh." + _HOMES.get(name, f"api.{name}")), name)


if not TYPE_CHECKING:
    # Hidden from type checkers, which would otherwise accept any misspelt name.
    __getattr__ = _load


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
