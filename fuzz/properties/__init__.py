"""The properties, one module a topic.

Start with `exact`, the plainest. A module's properties are its `Property` objects and the members
of its `PROPERTIES` list; a new module is found by itself.
"""

import importlib
import pkgutil
from collections.abc import Sequence
from functools import cache

from msadh.proofs import lean

from ..cases.kinds import MATRIX
from ..checks.property import Property
from ..patterns import matching

_LEAN_TOPIC = "verified"


def select(patterns: Sequence[str] = ()) -> list[Property]:
    """The properties that the patterns match. No pattern means all.

    Lean is optional, so until its checker is built, that topic's properties must be asked for.
    """
    wants_lean = any(pattern.startswith(_LEAN_TOPIC) for pattern in patterns) or lean.is_built()
    topics = [topic for topic in _topics() if wants_lean or topic != _LEAN_TOPIC]
    everything = {name: found for topic in topics for name, found in _load(topic).items()}
    return matching(everything, patterns, "property")


def of_matrices() -> list[str]:
    """The names of the properties that can judge any matrix."""
    return [found.name for found in select() if found.kind is MATRIX]


def named(name: str) -> Property:
    """One property, loading only its own topic."""
    return _load(name.partition(".")[0])[name]


def _topics() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__))


@cache
def _load(topic: str) -> dict[str, Property]:
    members = vars(importlib.import_module(f"{__name__}.{topic}"))
    found: dict[str, Property] = {}
    for member in [*members.values(), *members.get("PROPERTIES", ())]:
        if isinstance(member, Property):
            if not member.name.startswith(f"{topic}."):
                raise ValueError(f"the property {member.name} must start with {topic}.")
            if found.setdefault(member.name, member) is not member:
                raise ValueError(f"two properties are named {member.name}")
    return found
