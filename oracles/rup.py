"""Check a DRAT proof: each added clause must follow from those before, up to the empty one.

A clause follows if denying it gives a conflict by unit propagation (RUP), or if that holds for
each of its resolvents on its first literal (RAT). Either way a satisfiable formula stays so.
Deleting a clause is always sound. A literal that was derived stays, as a unit clause, after its
reason is deleted, and the RAT rule must reckon with that clause too.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from .clock import Clock

Step = tuple[bool, list[int]]
"""Whether the clause is deleted, and its literals."""


class Unreadable(Exception):
    """A file that is not in the format. The message names the line or the byte."""


Malformed = Unreadable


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
            raise Unreadable(f"line {number}: expected whole numbers") from None
        if end or not all(literals):
            raise Unreadable(f"line {number}: expected one clause, ending in 0")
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
        elif not (formula.implies(literals) or formula.implies_resolvents(literals, clock)):
            raise Rejected(f"step {number} of the proof does not follow, by RUP or by RAT")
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
        self._holders: dict[int, list[list[int]]] | None = None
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
        if self._holders is not None:
            for literal in clause:
                self._holders[literal].append(clause)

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

    def implies_resolvents(self, literals: Sequence[int], clock: Clock) -> bool:
        """The RAT rule, for a clause that is not itself implied."""
        if not literals or -literals[0] in self._true:
            return False
        opposite = -literals[0]
        for clause in self._holding(opposite):
            clock.check()
            if not self.implies([*literals, *(other for other in clause if other != opposite)]):
                return False
        return True

    def _holding(self, literal: int) -> list[list[int]]:
        """Most proofs never ask, so the index is made on first use."""
        if self._holders is None:
            self._holders = defaultdict(list)
            for copies in self._copies.values():
                for clause in copies:
                    for member in clause:
                        self._holders[member].append(clause)
        return [clause for clause in self._holders[literal] if clause]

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
