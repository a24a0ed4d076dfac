"""Match the sites that priors or weights mention to those of the matrix, by name or by index."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, Self

from msadh.errors import InputError
from msadh.model.instance import Character, Instance
from msadh.writers.display import list_some
from msadh.writers.values import to_count, to_value
from msadh.writers.wording import shown


class Sites(NamedTuple):
    """The matrix's sites, edited or not, after and before the user left some out."""

    kept: Sequence[str]
    every: Sequence[str]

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


def numbers_for(
    instance: Instance, sites: Sites, entries: Sequence[Entry], what: str, notes: list[str]
) -> list[float | None]:
    """Each character's number. Only a character that no taxon has may be left without one.

    A numeric key may be a name or an index. Every reading that fits is tried, and they must agree.
    """
    keys = dict.fromkeys(entry.site for entry in entries)
    results, errors = [], []
    for how, site_of in _readings(keys, sites, what):
        try:
            numbers = _look_up(instance, entries, site_of, what)
        except InputError as error:
            errors.append(InputError(f"{error.cause} (sites matched {how})", place=error.place))
        else:
            results.append((how, site_of, numbers))
    if not results:
        raise errors[0]
    how, site_of, numbers = results[0]
    for other, _, other_numbers in results[1:]:
        if other_numbers != numbers:
            raise InputError(
                f"the sites can be matched {how} or {other}, with different results: "
                "give them names that are not numbers, here and in the matrix"
            )
    notes.append(f"{what}s were matched to sites {how}")
    if unused := [key for key in keys if key not in site_of]:
        notes.append(f"{what}s were given for sites that the matrix lacks: {list_some(unused)}")
    return numbers


def name_finder(names: Sequence[str]) -> Callable[[str], str | None]:
    """Finds a name as it is spelled or, failing that, the only one that differs just in case."""
    exact = set(names)
    folded: dict[str, str | None] = {}
    for name in exact:
        folded[name.casefold()] = None if name.casefold() in folded else name
    return lambda key: key if key in exact else folded.get(key.casefold())


def _readings(keys: Collection[str], sites: Sites, what: str) -> list[tuple[str, dict[str, str]]]:
    find = name_finder([*sites.every, *sites.kept])
    named = {key: site for key in keys if (site := find(key) or find(to_value(key).state))}
    readings = [("by name", named)] if len(named) == len(keys) else []
    indices = {key: index for key in keys if (index := to_count(key)) is not None}
    if keys and len(indices) == len(keys):
        last = max(indices.values())
        for how, order in (
            ("by 0-based index", sites.kept),
            ("by 0-based index, counting the ignored columns", sites.every),
        ):
            if last < len(order):
                readings.append((how, {key: order[index] for key, index in indices.items()}))
        if not readings and not named:
            raise InputError(
                f"there is a {what} for site {last}, but the matrix has {len(sites.kept)} sites "
                "and an index counts from 0"
            )
    if not readings and not named:
        raise InputError(
            f"none of the sites {list_some(list(keys))} is in the matrix, "
            f"which has {list_some(sites.kept)}"
        )
    return readings or [("by name", named)]


def _look_up(
    instance: Instance, entries: Sequence[Entry], site_of: Mapping[str, str], what: str
) -> list[float | None]:
    table: dict[tuple[str, str | None], Entry] = {}
    for entry in entries:
        if entry.site in site_of:
            earlier = table.setdefault((site_of[entry.site], entry.state), entry)
            if earlier.number != entry.number:
                cause = f"a duplicate {what} that differs from the one at {earlier.place}"
                raise InputError(cause, place=entry.place)
    numbers: list[float | None] = []
    for column, character in enumerate(instance.characters):
        site, state = character
        found = table.get((site, state or "1")) or table.get((site, None))
        if found is None and instance.present >> column & 1:
            raise _lacking(instance, column, character, what)
        numbers.append(None if found is None else found.number)
    return numbers


def _lacking(instance: Instance, column: int, character: Character, what: str) -> InputError:
    row = next(row for row, must in enumerate(instance.must) if must >> column & 1)
    return InputError(
        f"no {what} for this edit, which taxon {shown(instance.taxa[row])} has",
        place=f"site {shown(character.site)}, state {shown(character.state or '1')}",
    )
