"""Match the sites that priors or weights mention to those of the matrix, by name or by index."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple, Self

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.choices import Choices
from msadh.readers.grid import TAPE_JOINER
from msadh.text.display import list_some
from msadh.text.values import to_count, to_value
from msadh.text.wording import counted, shown

ANY_SITE = "\0 any"
"""The site of an entry that goes by its allele alone."""
_Reading = tuple[str, dict[str, str]]


class CountedSites(NamedTuple):
    """The matrix's sites, edited or not, after and before the user left some out."""

    kept: Sequence[str]
    every: Sequence[str]
    is_tape: bool = False

    @classmethod
    def of(cls, instance: Instance) -> Self:
        sites = list(dict.fromkeys(character.site for character in instance.characters))
        return cls(sites, sites)


class Entry(NamedTuple):
    """A number for one edit, or for a whole site when the state is None."""

    site: str
    state: str | None
    number: float
    place: str


def name_finder(names: Sequence[str]) -> Callable[[str], str | None]:
    """Finds a name as it is spelled or, failing that, the only one that differs just in case."""
    exact = set(names)
    folded: dict[str, str | None] = {}
    for name in exact:
        folded[name.casefold()] = None if name.casefold() in folded else name
    return lambda key: key if key in exact else folded.get(key.casefold())


class Matching:
    """Gives each character its number. `what` is "prior" or "weight"."""

    def __init__(
        self, instance: Instance, sites: CountedSites, what: str, choices: Choices
    ) -> None:
        self._instance, self._sites, self._what = instance, sites, what
        self._default, self._first = choices.default_prior, choices.count_sites_from

    def numbers(self, entries: Sequence[Entry], notes: list[str]) -> list[float | None]:
        """Only a character that no taxon has may be left without one.

        A numeric key may be a name or an index. Every reading that fits is tried, and they must
        agree.
        """
        keys = dict.fromkeys(entry.site for entry in entries)
        results, errors = [], []
        for how, site_of in self._readings(keys, entries):
            try:
                results.append((how, site_of, self._look_up(entries, site_of)))
            except InputError as error:
                errors.append(
                    InputError(f"{error.cause} ({self._what}s matched {how})", place=error.place)
                )
        if not results:
            raise errors[0]
        how, site_of, numbers = results[0]
        for other, _, other_numbers in results[1:]:
            if other_numbers != numbers:
                raise InputError(
                    f"the sites can be matched {how} or {other}, with different results: "
                    "give them names that are not numbers, here and in the matrix"
                )
        notes.append(
            f"{self._what}s were matched to {'edits' if ANY_SITE in keys else 'sites'} {how}"
        )
        if unused := [key for key in keys if key not in site_of]:
            notes.append(
                f"{self._what}s were given for sites that the matrix lacks: {list_some(unused)}"
            )
        if self._default is None or not (count := numbers.count(None)):
            return numbers
        notes.append(f"the default prior went to {counted(count, 'edit')} of {len(numbers):,}")
        return [self._default if number is None else number for number in numbers]

    def _readings(self, keys: Collection[str], entries: Sequence[Entry]) -> list[_Reading]:
        sites, what = self._sites, self._what
        if ANY_SITE in keys:
            return [("by allele", {ANY_SITE: ANY_SITE})]
        if self._first is not None:
            if not (readings := self._by_position(keys, self._first)):
                span = f"from {self._first} to {len(sites.kept) - 1 + self._first}"
                raise InputError(f"the sites {list_some(list(keys))} are not numbered {span}")
            return readings
        find = name_finder([*sites.every, *sites.kept])
        named = {key: site for key in keys if (site := find(key) or find(to_value(key).state))}
        readings = [("by name", named)] if len(named) == len(keys) else []
        indices = [index for key in keys if (index := to_count(key)) is not None]
        are_indices = bool(keys) and len(indices) == len(keys)
        readings += self._by_position(keys, 0) if are_indices else []
        if readings or named:
            return readings or [("by name", named)]
        cause = (
            f"there is a {what} for site {max(indices)}, but the matrix has {len(sites.kept)} "
            "sites and an index counts from 0"
            if are_indices
            else f"none of the sites {list_some(list(keys))} is in the matrix, which has "
            + list_some(sites.kept)
        )
        raise InputError(f"{cause}; {self._advice(keys, entries)}")

    def _by_position(self, keys: Collection[str], first: int) -> list[_Reading]:
        """By the number that each key is, or ends in."""
        numbers = {key: to_count(key) for key in keys}
        for key in keys:
            if numbers[key] is None and (digits := re.search(r"[0-9]{1,9}$", key)):
                numbers[key] = int(digits[0])
        indices = {key: number - first for key, number in numbers.items() if number is not None}
        return [
            (f"by {first}-based index{how}", {key: order[j] for key, j in indices.items()})
            for how, order in (
                ("", self._sites.kept),
                (", counting the ignored columns", self._sites.every),
            )
            if len(indices) == len(keys) and all(0 <= j < len(order) for j in indices.values())
        ]

    def _advice(self, keys: Collection[str], entries: Sequence[Entry]) -> str:
        """Offer only a way of counting under which every edit gets its number."""
        fitting = set()
        for first in (0, 1):
            for _, site_of in self._by_position(keys, first):
                with suppress(InputError):
                    self._look_up(entries, site_of)
                    fitting.add(first)
        if len(fitting) == 1:
            return f"to match them by position, give --count-sites-from {fitting.pop()}"
        if fitting:
            return "to match them by position, say with --count-sites-from if the first is 0 or 1"
        return "to match them by position, name each site by its index, counting from 0"

    def _look_up(self, entries: Sequence[Entry], site_of: Mapping[str, str]) -> list[float | None]:
        table: dict[tuple[str, str | None], Entry] = {}
        for entry in entries:
            if entry.site in site_of:
                earlier = table.setdefault((site_of[entry.site], entry.state), entry)
                if earlier.number != entry.number:
                    cause = f"a duplicate {self._what} that differs from the one at {earlier.place}"
                    raise InputError(cause, place=entry.place)
        numbers: list[float | None] = []
        for name, state in self._instance.characters:
            site = ANY_SITE if ANY_SITE in site_of else name
            # A 0/1 column is a mutation, which goes by its own name.
            keys = [state or "1", None] if site == name else [state or name, state or "1"]
            if state and self._sites.is_tape:
                keys.append(state.rpartition(TAPE_JOINER)[2])
            found = next(filter(None, (table.get((site, key)) for key in keys)), None)
            numbers.append(None if found is None else found.number)
        present = self._instance.present
        lacking = [j for j, number in enumerate(numbers) if number is None and present >> j & 1]
        if lacking and (self._default is None or len(lacking) == present.bit_count()):
            raise self._lacking(lacking, min((entry.number for entry in entries), default=1))
        return numbers

    def _lacking(self, columns: list[int], least: float) -> InputError:
        instance = self._instance
        site, state = instance.characters[columns[0]]
        row = next(row for row, must in enumerate(instance.must) if must >> columns[0] & 1)
        cause = f"no {self._what} for this edit, which taxon {shown(instance.taxa[row])} has"
        num_edits = instance.present.bit_count()
        if len(columns) > 1:
            cause += f", nor for {len(columns) - 1:,} more of the {num_edits:,}"
        if self._what == "prior" and len(columns) < num_edits:
            cause += f"; --default-prior P fills the gaps, and the least here is {least:.3g}"
        return InputError(cause, place=f"site {shown(site)}, state {shown(state or '1')}")
