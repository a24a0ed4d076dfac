"""Priors: the probability p of each edit, which then costs −ln p."""

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.entries import to_entry, to_table_entries
from msadh.readers.site_keys import Entry, Sites, numbers_for
from msadh.readers.text import naming, read_text, source_name
from msadh.writers.wording import shown

_HEADINGS = ("probability", "probabilities", "prob", "p", "freq", "frequency", "prior", "priors")
_SHAPE = "priors must be a file, a table, or a dictionary {site: {state: probability}}"


def with_priors(
    instance: Instance, sites: Sites, priors: Any, encoding: str | None, notes: list[str]
) -> Instance:
    is_file = isinstance(priors, str | os.PathLike)
    with naming(source_name(priors) if is_file else "priors"):
        if is_file:
            entries = _from_text(read_text(priors, encoding=encoding, notes=notes), notes)
        elif hasattr(priors, "to_csv"):
            entries = _from_text(priors.to_csv(index=any(priors.index.names)), notes)
        else:
            entries = list(_from_dictionary(priors))
        for entry in entries:
            if not 0 < entry.number <= 1:
                cause = f"the probability {entry.number!r} is outside (0, 1]"
                raise InputError(cause, place=entry.place)
        probabilities = numbers_for(instance, sites, entries, "prior", notes)
    notes.append("an edit costs -ln p")
    return instance.with_weights([1 if p is None else -math.log(p) for p in probabilities])


def _from_text(text: str, notes: list[str]) -> list[Entry]:
    if not text.lstrip().startswith("{"):
        return to_table_entries(text, _HEADINGS, "probability", needs_states=True, notes=notes)
    import json

    # A printed Python dictionary differs from JSON in its bare keys and its single quotes.
    text = re.sub(
        r""""(?:[^"\\]|\\.)*+"|'([^'"\\]*+)'|(?<![\w.])(-?\d++)(?=\s*+:)""",
        lambda match: f'"{match[match.lastindex]}"' if match.lastindex else match[0],
        text,
    )
    try:
        nested = json.loads(text, object_pairs_hook=tuple, parse_int=float)
    except json.JSONDecodeError as error:
        cause = f"this is not a dictionary of priors: {error.msg}"
        raise InputError(cause, place=f"line {error.lineno}") from None
    except RecursionError:
        raise InputError(_SHAPE) from None
    if not all(isinstance(states, tuple) for _, states in nested):
        raise InputError(_SHAPE)
    return list(_from_pairs(nested))


def _from_dictionary(priors: Any) -> Iterator[Entry]:
    if not isinstance(priors, Mapping) or not all(hasattr(s, "items") for s in priors.values()):
        raise InputError(_SHAPE)
    return _from_pairs((site, states.items()) for site, states in priors.items())


def _from_pairs(
    nested: Iterable[tuple[object, Iterable[tuple[object, object]]]],
) -> Iterator[Entry]:
    for site, states in nested:
        for state, probability in states:
            place = f"site {shown(str(site))}, state {shown(str(state))}"
            yield to_entry(str(site), str(state), str(probability), "probability", place)
