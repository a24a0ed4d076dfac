"""Check a DRUP proof: each added clause must follow by unit propagation, up to the empty one.

Clauses that need the RAT rule are rejected. Deleting a clause is always sound, and a literal that
was derived stays true after its reason is deleted, since the formula implies it all the same.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from .clock import Clock

Step = tuple[bool, list[int]]
"""Whether the clause is deleted, and its literals."""


class Malformed(Exception):
    """A file that is not in the format. The message names the line."""


class Rejected(Exception):
    """A proof that does not prove what it claims. The message names the step."""


def parse_steps(lines: Iterable[str]) -> Iterator[Step]:
    """One clause a line, ending in 0. Lines that start with c or p are passed over."""
    for number, line in enumerate(lines, 1):
        words = line.split()
        if not words or words[0] in ("c", "p"):
            continue
        is_deletion = words[0] == "d"
        try:
            *literals, end = map(int, words[is_deletion:])
        except ValueError:
            raise Malformed(f"line {number}: expected whole numbers") from None
        if end or not all(literals):
            raise Malformed(f"line {number}: expected one clause, ending in 0")
        yield is_deletion, literals


def check_refutation(clauses: Iterable[Sequence[int]], steps: Iterable[Step], clock: Clock) -> None:
    """Return only if the steps show that the clauses cannot all be true."""
    formula = _Formula()
    for clause in clauses:
        clock.check()
        formula.add(clause)
    for number, (is_deletion, literals) in enumerate(steps, 1):
        clock.check()
        if is_deletion:
            formula.delete(literals)
        elif not formula.implies(literals):
            raise Rejected(f"step {number} of the proof does not follow by unit propagation")
        elif not literals:
            return
        else:
            formula.add(literals)
    raise Rejected("the proof ends before the empty clause")


class _Formula:
    """Each clause is watched by its first two literals. A deleted clause is emptied."""

    def __init__(self) -> None:
        self._true: set[int] = set()
        self._watchers: dict[int, list[list[int]]] = defaultdict(list)
        self._copies: dict[frozenset[int], list[list[int]]] = defaultdict(list)
        self._is_refuted = False

    def add(self, literals: Sequence[int]) -> None:
        if self._is_refuted or not self._true.isdisjoint(literals):
            return
        clause = [literal for literal in dict.fromkeys(literals) if -literal not in self._true]
        if len(clause) < 2:
            self._is_refuted = not clause or self._conflicts(clause)
            return
        self._copies[frozenset(literals)].append(clause)
        self._watchers[clause[0]].append(clause)
        self._watchers[clause[1]].append(clause)

    def delete(self, literals: Sequence[int]) -> None:
        if copies := self._copies.get(frozenset(literals)):
            copies.pop().clear()

    def implies(self, literals: Sequence[int]) -> bool:
        """Whether denying every literal leads to a conflict."""
        if self._is_refuted or not self._true.isdisjoint(literals):
            return True
        denied = {-literal for literal in literals}
        if not denied.isdisjoint(literals):
            return True
        trail = list(denied - self._true)
        is_implied = self._conflicts(trail)
        self._true.difference_update(trail)
        return is_implied

    def _conflicts(self, trail: list[int]) -> bool:
        """Make the unassigned literals of `trail` true, and append all that they force."""
        true, watchers = self._true, self._watchers
        true.update(trail)
        for literal in trail:
            watching, watchers[-literal] = watchers[-literal], []
            kept = watchers[-literal]
            for position, clause in enumerate(watching):
                if not clause:
                    continue
                if clause[0] == -literal:
                    clause[0], clause[1] = clause[1], -literal
                if clause[0] in true:
                    kept.append(clause)
                    continue
                for other in range(2, len(clause)):
                    if -clause[other] not in true:
                        clause[1], clause[other] = clause[other], -literal
                        watchers[clause[1]].append(clause)
                        break
                else:
                    if -clause[0] in true:
                        kept += watching[position:]
                        return True
                    kept.append(clause)
                    true.add(clause[0])
                    trail.append(clause[0])
        return False
