"""What the outputs need to speak in the terms of the user's file. No solver looks at it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from msadh.model.reading_plan import ReadingPlan


class Container(Protocol):
    """The AnnData or TreeData that a matrix came from. Calling it gives the whole."""

    @property
    def obs(self) -> Any: ...
    def __call__(self) -> Any: ...


@dataclass(frozen=True)
class Legend:
    """Everything goes by name, so that it still holds for a part of the matrix.

    Attributes
    ----------
    unedited
        The root's state at each site where the file does not call it 0.
    ordered
        The sites whose characters are steps along a chain of states, the nearest to the root first.
    priors
        The probability of each (site, state), if the weights were made from priors.
    annotations
        For each heading, such as "tissue", each taxon's label.
    sites
        All that were read, in the file's order, even those with no edit and so no character.
    unknown_at
        For each site that has no character, the taxa that are unknown there.
    unknown
        The file's commonest way to write a missing entry.
    plan
        How the file was read.
    """

    unedited: Mapping[str, str] = field(default_factory=dict)
    ordered: frozenset[str] = frozenset()
    priors: Mapping[tuple[str, str | None], float] = field(default_factory=dict)
    annotations: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    container: Container | None = None
    sites: tuple[str, ...] = ()
    unknown_at: Mapping[str, frozenset[str]] = field(default_factory=dict)
    unknown: str | None = None
    plan: ReadingPlan | None = None
