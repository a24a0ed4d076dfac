"""Misreadings, each of which would end in "optimal" on another matrix than the file's."""

from ..edits import Mutant, Replace

MUTANTS = [
    Mutant(
        "exsets-add-up",
        "a second EXSET adds to the first, where it should replace it",
        "read_back.nexus",
        [
            Replace(
                "msadh.readers.nexus.assumptions",
                "self._excluded = set(lists.of_set(definition))",
                "self._excluded.update(lists.of_set(definition))",
            )
        ],
    ),
]
