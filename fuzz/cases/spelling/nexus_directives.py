"""Random NEXUS and PAUP* commands, with a plain model of what each does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from random import Random

from .meaning import any_case

_ABBREVIATIONS = {"exclude": "exc", "include": "incl", "delete": "del", "weights": "wts"}


@dataclass
class Directives:
    """The commands so far, and the state that they lead to. Members count from 0.

    The first character and the first taxon are never left out.
    """

    rng: Random
    labels: Sequence[str]
    taxa: Sequence[str]
    symbols: str
    commands: list[str] = field(default_factory=list)
    excluded: set[int] = field(default_factory=set)
    deleted: set[int] = field(default_factory=set)
    weights: dict[int, float] = field(default_factory=dict)
    roots: dict[int, int] = field(default_factory=dict)
    _charsets: dict[str, set[int]] = field(default_factory=dict)
    _uses: dict[str, Callable[[], None]] = field(default_factory=dict)

    def draw_assumptions(self) -> list[str]:
        """A starred set replaces the one before it, and one with no star waits for ASSUME."""
        self.commands = []
        for number in range(self.rng.randrange(3)):
            members = self._some(len(self.labels))
            self._say("charset", f"part{number} = {self._list(members)}")
            self._charsets[f"part{number}"] = members
        kinds = self.rng.choices([self._exset, self._exset, self._wtset, self._ancstates], k=4)
        for number, draw in enumerate(kinds[: self.rng.randrange(5)]):
            kind, (definition, use) = draw.__name__[1:], draw()
            # A file's only WTSET applies even with no star.
            is_first_wtset = kind == "wtset" and not any("wtset" in name for name in self._uses)
            is_starred = is_first_wtset or self.rng.random() < 0.7
            self._say(kind, f"{'* ' * is_starred}set{number} {definition}")
            self._uses[f"{kind}=set{number}"] = use
            if is_starred:
                use()
        return self.commands

    def draw_orders(self) -> list[str]:
        """A PAUP* block, which is applied in order up to its first search."""
        self.commands = []
        orders = [self._exclude, self._exclude, self._delete, self._weigh, self._assume]
        for order in self.rng.choices(orders, k=self.rng.randrange(5)):
            order()
        if self.rng.random() < 0.3:
            self.commands += ["hsearch;", f"exclude {self._list(self._some(len(self.labels)))};"]
        return self.commands

    def _say(self, name: str, body: str) -> None:
        name = self.rng.choice([name, name, _ABBREVIATIONS.get(name, name)])
        self.commands.append(f"{any_case(self.rng, name)} {body};")

    def _some(self, count: int) -> set[int]:
        if self.rng.random() < 0.5:
            return set(self.rng.sample(range(1, count), self.rng.randint(1, (count + 1) // 2)))
        first = self.rng.randrange(1, count)
        return set(range(first, self.rng.randint(first + 1, count), self.rng.randint(1, 3)))

    def _list(self, members: set[int], of_taxa: bool = False) -> str:
        """By a set's name, as a range with a stride, or one by one by number or name."""
        names, rising = self.taxa if of_taxa else self.labels, sorted(members)
        for name, others in {} if of_taxa else self._charsets.items():
            if others <= members:
                return " ".join([name, *(str(j + 1) for j in rising if j not in others)])
        stride = rising[1] - rising[0] if len(rising) > 1 else 0
        if stride and rising == list(range(rising[0], rising[-1] + 1, stride)):
            reaches_end = rising[-1] + stride >= len(names) and self.rng.random() < 0.5
            last = "." if reaches_end else rising[-1] + 1
            dash = self.rng.choice(["-", " - "])
            return f"{rising[0] + 1}{dash}{last}" + f"\\{stride}" * (stride > 1)
        return " ".join(self.rng.choice([str(j + 1), names[j] or str(j + 1)]) for j in rising)

    def _values(self, choices: Sequence[str]) -> tuple[str, dict[int, str]]:
        """Groups like ``2: 1-3, 5: remainder``."""
        first, second = self.rng.choice(choices), self.rng.choice(choices)
        members = self._some(len(self.labels))
        text, values = f"{first}: {self._list(members)}", dict.fromkeys(members, first)
        rest = set(range(len(self.labels))) - members
        if self.rng.random() < 0.4:
            text += f", {second}: {self._list(rest)}"
            values |= dict.fromkeys(rest, second)
        return text, values

    def _definition(self, choices: Sequence[str], joint: str = " ") -> tuple[str, dict[int, str]]:
        if self.rng.random() < 0.3:
            vector = self.rng.choices(choices, k=len(self.labels))
            return f"(vector) = {joint.join(vector)}", dict(enumerate(vector))
        text, values = self._values(choices)
        return f"= {text}", values

    def _exset(self) -> tuple[str, Callable[[], None]]:
        members = self._some(len(self.labels))
        text = f"= {self._list(members)}"
        if self.rng.random() < 0.2:
            text = "(vector) = " + "".join("01"[j in members] for j in range(len(self.labels)))
        return text, lambda: setattr(self, "excluded", set(members))

    def _wtset(self) -> tuple[str, Callable[[], None]]:
        text, values = self._definition(["2", "3", "10", "0.5", "0"])
        return text, lambda: setattr(self, "weights", {j: float(w) for j, w in values.items()})

    def _ancstates(self) -> tuple[str, Callable[[], None]]:
        text, values = self._definition(self.symbols, self.rng.choice(["", " "]))
        roots = {j: self.symbols.index(symbol) for j, symbol in values.items()}
        return text, lambda: setattr(self, "roots", roots)

    def _exclude(self) -> None:
        members, only = self._some(len(self.labels)), self.rng.random() < 0.25
        if self.rng.random() < 0.6:
            self._say("exclude", self._list(members) + " /only" * only)
            self.excluded = members if only else self.excluded | members
        elif self.rng.random() < 0.25:
            self._say("include", "all")
            self.excluded = set()
        else:
            self._say("include", self._list(members) + " 1 /only" * only)
            self.excluded = (set(range(1, len(self.labels))) if only else self.excluded) - members

    def _delete(self) -> None:
        members = self._some(len(self.taxa))
        name = self.rng.choice(["delete", "delete", "undelete", "restore"])
        self._say(name, self._list(members, of_taxa=True))
        self.deleted = self.deleted | members if name == "delete" else self.deleted - members

    def _weigh(self) -> None:
        text, values = self._values(["2", "7"])
        self._say("weights", text)
        self.weights = self.weights | {j: float(weight) for j, weight in values.items()}

    def _assume(self) -> None:
        if self._uses:
            self._say("assume", setting := self.rng.choice(sorted(self._uses)))
            self._uses[setting]()
