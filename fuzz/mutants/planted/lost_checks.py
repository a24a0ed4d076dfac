"""The checker loses an arc or a state. Every honest certificate still passes."""

from ..edits import Mutant, Replace

_CHECKER = "msadh_oracles.certificate"
_ONLY_IF_ALONE = """exits = exits[np.diff(state[exits], prepend=-1) > 0]
    is_kept[exits] = ~np.isin(state[exits], state[is_kept])"""

MUTANTS = [
    Mutant(
        "checker-drops-an-exit",
        "simplifying drops a state's arc to the sink, if it has a cheaper arc",
        "certificates.overcharged-arc",
        [
            Replace(
                f"{_CHECKER}.steps",
                "is_kept[exits[np.diff(state[exits], prepend=-1) > 0]] = True",
                _ONLY_IF_ALONE,
            )
        ],
    ),
    Mutant(
        "first-merge-may-be-missing",
        "a merge that is not listed is taken for state 1",
        "certificates.missing-merge",
        [Replace(f"{_CHECKER}.ancestors", "states[other]), -1)", "states[other]), 1)")],
    ),
]
