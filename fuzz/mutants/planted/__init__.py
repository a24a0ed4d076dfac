"""The planted bugs, one module a topic.

Each module lists its own in `MUTANTS`, and a new module is found by itself. Start with
`algorithms`.
"""

import importlib
import pkgutil
from collections.abc import Sequence

from ...patterns import matching
from ..edits import Mutant


def select(patterns: Sequence[str] = ()) -> list[Mutant]:
    """The mutants that the patterns match, by name or as ``topic.name``. No pattern means all."""
    everything: dict[str, Mutant] = {}
    for topic in sorted(module.name for module in pkgutil.iter_modules(__path__)):
        for mutant in importlib.import_module(f"{__name__}.{topic}").MUTANTS:
            if everything.setdefault(f"{topic}.{mutant.name}", mutant) is not mutant:
                raise ValueError(f"two mutants are named {mutant.name}")
    return matching(everything, patterns, "mutant")
