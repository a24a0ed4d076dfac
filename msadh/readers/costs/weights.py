"""Weights: the cost of gaining each character, as a list in order or as a table by name."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from msadh.errors import InputError
from msadh.model.instance import MAX_WEIGHT, Instance
from msadh.readers.choices import Choices
from msadh.readers.costs.entries import number_separator, to_entry, to_rows, to_table_entries
from msadh.readers.costs.site_keys import CountedSites, Entry, Matching
from msadh.text.decoding import naming, read_text, source_name
from msadh.text.records import SPACES, Record
from msadh.text.values import is_text, to_number
from msadh.text.wording import counted, shown, title_note

_HEADINGS = ("weight", "weights", "cost", "w")
# The site of an entry that goes by its position in a list.
_IN_ORDER = "\0"


def with_weights(
    instance: Instance, sites: CountedSites, choices: Choices, notes: list[str]
) -> Instance:
    weights, encoding = choices.weights, choices.encoding
    is_file = isinstance(weights, str | os.PathLike)
    with naming(source_name(weights) if is_file else "weights"):
        if is_file:
            text = read_text(weights, encoding=encoding, notes=notes)
            entries = _from_text(text, {instance.num_characters, len(sites.kept)}, notes)
        else:
            entries = _from_object(weights)
        for entry in entries:
            if not 0 <= entry.number <= MAX_WEIGHT:
                cause = f"the weight {entry.number!r} is not between 0 and {MAX_WEIGHT:,}"
                raise InputError(cause, place=entry.place)
        if all(entry.site == _IN_ORDER for entry in entries):
            return instance.with_weights(_in_order(instance, sites, entries, notes))
        matching = Matching(instance, sites, "weight", choices)
        numbers = matching.numbers(_split_names(instance, entries), notes)
    return instance.with_weights([1 if number is None else number for number in numbers])


def _from_object(weights: Any) -> list[Entry]:
    if hasattr(weights, "to_dict") and hasattr(weights, "dtype"):
        weights = weights.to_dict()
    if isinstance(weights, Mapping):
        return [
            to_entry(str(site), state and str(state), str(number), "weight", shown(str(site)))
            for site, given in weights.items()
            for state, number in (given.items() if isinstance(given, Mapping) else [(None, given)])
        ]
    if not isinstance(weights, Iterable) or getattr(weights, "ndim", 1) != 1:
        raise InputError("weights must be a file, a list, or a dictionary by name")
    return [
        to_entry(_IN_ORDER, None, str(weight), "weight", f"number {index}")
        for index, weight in enumerate(weights, 1)
    ]


def _from_text(text: str, counts: set[int], notes: list[str]) -> list[Entry]:
    """`counts` are the lengths that a list may have."""
    separator = number_separator(text)
    if separator == "," and _has_decimal_commas(to_rows(text, SPACES), counts):
        notes.append("commas in the weights were read as decimal commas")
        separator = SPACES
    rows = to_rows(text, separator)
    word = " ".join(rows[0].cells)
    if len(rows) == 1 and len(word) in counts and re.fullmatch(r"[0-9A-Z]{2,}", word):
        notes.append("the weights were read as PHYLIP's, one symbol each")
        return _listed([Record(rows[0].line, [str(int(symbol, 36)) for symbol in word])])
    titles = next((i for i, row in enumerate(rows) if not _is_title(row.cells)), len(rows))
    header, body = rows[titles - 1].cells if titles else [], rows[titles:]
    if len(body) == 1 and _names_each(header, body[0].cells):
        pairs = zip(header, body[0].cells, strict=True)
        return [to_entry(site, None, cell, "weight", body[0].place) for site, cell in pairs]
    if not _is_list(body, len(header) > 1, counts):
        return to_table_entries(text, _HEADINGS, "weight", needs_states=False, notes=notes)
    if titles:
        notes.append(title_note(rows[0].line, " ".join(rows[0].cells), titles))
    return _listed(body)


def _is_title(cells: Sequence[str]) -> bool:
    return all(is_text(cell) or not cell for cell in cells)


def _names_each(header: Sequence[str], row: Sequence[str]) -> bool:
    """Whether a row of names stands over a row of their weights."""
    is_wide = len(header) == len(row) > 1 and header[-1].lower() not in _HEADINGS
    return is_wide and not is_text(row[0])


def _has_decimal_commas(rows: Sequence[Record], counts: set[int]) -> bool:
    """Whether ``1,5`` is one number. It could also be two, or a site and its weight."""
    headings = [row.cells for row in rows if _is_title(row.cells)]
    words = [word for row in rows if not _is_title(row.cells) for word in row.cells]
    if any(to_number(word) is None for word in words) or len(words) not in counts:
        return False
    if any("," in cell for cells in headings for cell in cells):
        return False
    wholes = sorted(word.partition(",")[0] for word in words if "," in word)
    if len(words) > 1 and not headings:
        for first in (0, 1):
            if wholes == sorted(map(str, range(first, first + len(words)))):
                raise InputError(
                    f"{shown(words[0])} may be a site and its weight, or have a decimal comma: "
                    "add the header site,weight or use decimal points"
                )
    return True


def _is_list(body: Sequence[Record], has_header: bool, counts: set[int]) -> bool:
    if all(len(row.cells) == 1 for row in body):
        return True
    if any(is_text(row.cells[0]) for row in body):
        return False
    if {len(row.cells) for row in body} not in ({2}, {3}):
        return True
    fits = not has_header and (len(body) == 1 or sum(len(row.cells) for row in body) in counts)
    if fits and len(body) > 1 and len(body) in counts:
        raise InputError(
            "the numbers may be a list, or sites and their weights: "
            "put one on each line, or add the header site,weight"
        )
    return fits


def _listed(rows: Sequence[Record]) -> list[Entry]:
    return [to_entry(_IN_ORDER, None, c, "weight", row.place) for row in rows for c in row.cells]


def _in_order(
    instance: Instance, sites: CountedSites, entries: Sequence[Entry], notes: list[str]
) -> list[float]:
    numbers = [entry.number for entry in entries]
    edited = [character.site for character in instance.characters]
    if len(numbers) == len(sites.kept) and edited != list(sites.kept):
        of_site = dict(zip(sites.kept, numbers, strict=True))
        by_site = [of_site[site] for site in edited]
        if len(numbers) == len(edited) and by_site != numbers:
            raise InputError("the list may give a weight a site or a weight an edit: name them")
        notes.append("weights were taken in order, one a site")
        return by_site
    if len(numbers) != len(edited):
        of_sites = f" at {counted(len(sites.kept), 'site')}" if edited != list(sites.kept) else ""
        raise InputError(
            f"{counted(len(numbers), 'weight')} for {counted(len(edited), 'character')}{of_sites}"
        )
    notes.append("weights were taken in order, one a character")
    return numbers


def _split_names(instance: Instance, entries: Sequence[Entry]) -> list[Entry]:
    """Entries named ``site:state``, as we name an edit, under that site and state."""
    edits = {character.name: character for character in instance.characters if character.state}
    return [
        entry._replace(site=edits[entry.site].site, state=edits[entry.site].state)
        if entry.state is None and entry.site in edits
        else entry
        for entry in entries
    ]
