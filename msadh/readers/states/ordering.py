"""Ordered states, as Camin and Sokal had them: 0 → 1 → 2, with a character for each step.

A taxon has every step on the way from the root's state to its own. States on the other side of the
root's make a second chain.
"""

import re

from msadh.readers.states.columns import Columns
from msadh.text.values import Sense, to_count

# Larger numbers name alleles, or count something.
_HIGHEST_STATE = 1000


def to_steps(columns: Columns, column: int) -> tuple[list[str], dict[str, tuple[int, int]]]:
    """The state that each step reaches, and the steps that each code must and may have, as bits."""
    alphabet = columns.grid.alphabet

    def rank(state: str, code: str) -> int:
        found = alphabet.find(state) if alphabet and len(state) == 1 else to_count(state)
        if found is None or not 0 <= found <= _HIGHEST_STATE:
            cause = f"is not an ordered state, which is a whole number up to {_HIGHEST_STATE:,}"
            columns.refuse({code}, cause, [column])
        return found

    symbol = columns.unedited.get(columns.name(column), "0")
    root = max(alphabet.find(symbol), 0) if alphabet else to_count(symbol) or 0
    ranks: dict[str, list[int]] = {}
    for code in columns.codes[column]:
        kind, state = columns.values[code]
        if kind is Sense.POLYMORPHIC and "-1" not in state and "?" not in state:
            members = re.findall(r"\w" if alphabet or state[1:-1].isdigit() else r"\d+", state)
            ranks[code] = [rank(member, code) for member in members]
        elif kind in (Sense.ZERO, Sense.EDIT):
            ranks[code] = [root if kind is Sense.ZERO else rank(state, code)]
    # A step that no taxon surely has would only lengthen the chain.
    highest = max((min(found) for found in ranks.values()), default=root)
    lowest = min((max(found) for found in ranks.values()), default=root)
    steps = [*range(root + 1, highest + 1), *range(root - 1, lowest - 1, -1)]
    num_up = max(highest - root, 0)

    def on_the_way(state: int) -> int:
        if state >= root:
            return (1 << min(state - root, num_up)) - 1
        return (1 << min(root - state, len(steps) - num_up)) - 1 << num_up

    table = dict.fromkeys(columns.codes[column], (0, (1 << len(steps)) - 1))
    for code, found in ranks.items():
        low, high = on_the_way(min(found)), on_the_way(max(found))
        table[code] = low & high, low | high
    return [alphabet[step] if alphabet else str(step) for step in steps], table
