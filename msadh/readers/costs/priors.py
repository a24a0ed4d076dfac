"""Priors: the probability p of each edit, which then costs −ln p."""

import math
import os
import re
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.choices import Choices, as_list
from msadh.readers.costs.entries import to_entry, to_table_entries
from msadh.readers.costs.site_keys import ANY_SITE, CountedSites, Entry, Matching
from msadh.runtime.files import PathLike
from msadh.text.decoding import PICKLE, decode, naming, read_bytes, source_name
from msadh.text.values import to_number
from msadh.text.wording import shown

_HEADINGS = ("probability", "probabilities", "prob", "p", "freq", "frequency", "prior", "priors")
_SHAPE = (
    "priors must be a file, a table, a dictionary {site: {state: probability}} or "
    "{allele: probability}, or a list with {state: probability} for each site"
)
_UNPICKLE = (
    'import json,pickle,sys,OPENER; p=pickle.load(OPENER.open(sys.argv[1],"rb")); '
    'print(p.to_csv() if hasattr(p,"to_csv") else '
    "json.dumps({str(k):{str(s):float(v[s]) for s in v} for k,v in p.items()}))"
)


class OwnPriors(NamedTuple):
    """Those that came with the matrix, and that the user may not have thought of."""

    priors: Any


def with_priors(
    instance: Instance, sites: CountedSites, choices: Choices, notes: list[str]
) -> Instance:
    priors = choices.priors
    name = source_name(priors) if isinstance(priors, str | os.PathLike) else "priors"
    try:
        with naming(name):
            entries = _to_entries(priors, choices.encoding, notes)
            for entry in entries:
                if not 0 < entry.number <= 1:
                    cause = f"the probability {entry.number!r} is outside (0, 1]"
                    raise InputError(cause, place=entry.place)
            found = Matching(instance, sites, "prior", choices).numbers(entries, notes)
    except InputError as error:
        if not isinstance(priors, OwnPriors):
            raise
        cause = f"{error.cause}; --priors gives others, and --no-priors makes every edit cost 1"
        raise InputError(
            cause, place=f"uns/{error.source}, {error.place or ''}".rstrip(", ")
        ) from None
    notes.append("an edit costs -ln p")
    instance = instance.with_weights([1 if p is None else -math.log(p) for p in found])
    known = {tuple(c): p for c, p in zip(instance.characters, found, strict=True) if p is not None}
    return replace(instance, legend=replace(instance.legend, priors=known))  # type: ignore[arg-type]


def _to_entries(priors: Any, encoding: str | None, notes: list[str]) -> list[Entry]:
    if isinstance(priors, OwnPriors):
        # A text in there is not the name of a file that we may open.
        priors = priors.priors
        if isinstance(priors, str) and priors.lstrip().startswith(("{", "[")):
            return _from_text(priors, notes)
    elif isinstance(priors, str | os.PathLike):
        data = read_bytes(priors)
        if re.match(PICKLE, data):
            raise InputError(_pickle_refusal(priors))
        return _from_text(decode(data, encoding, notes), notes)
    if hasattr(priors, "to_csv"):
        is_named = any(priors.index.names) or priors.index.inferred_type == "string"
        is_whole = getattr(priors, "ndim", 2) == 2 and priors.shape[1] > 2
        has_index = any(priors.index.names) or (is_named and not is_whole)
        return _from_text(priors.to_csv(index=has_index), notes)
    if not isinstance(priors, str | bytes | Mapping) and isinstance(priors, Iterable):
        # Cassiopeia 3 may keep a dictionary for each site, in their order.
        priors = {j: {} if each is None else each for j, each in enumerate(as_list(priors))}
        priors = priors if all(hasattr(states, "items") for states in priors.values()) else None
    if not isinstance(priors, Mapping):
        raise InputError(_SHAPE)
    pairs = [(key, tuple(v.items()) if hasattr(v, "items") else v) for key, v in priors.items()]
    return list(_from_pairs(pairs))


def _pickle_refusal(path: PathLike) -> str:
    name = os.fspath(path)
    code = _UNPICKLE.replace("OPENER", "gzip" if name.endswith(".gz") else "io")
    file = "FILE" if name == "-" else shlex.quote(name)
    return (
        "this is a Python pickle, which can run code and is never opened. If you trust it, convert "
        f"it with this line, and give --priors priors.txt\npython -c '{code}' {file} > priors.txt"
    )


def _from_text(text: str, notes: list[str]) -> list[Entry]:
    if not re.match(r"\s*+(?:\[\s*+)?\{", text):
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
    if isinstance(nested, list):
        nested = [(j, states or ()) for j, states in enumerate(nested)]
    return list(_from_pairs(nested))


def _from_pairs(pairs: Sequence[tuple[object, Any]]) -> Iterator[Entry]:
    """Each key with a tuple of (state, probability), or each with a probability."""
    if pairs and all(to_number(str(given)) is not None for _, given in pairs):
        pairs = [(ANY_SITE, tuple(pairs))]
    for site, states in pairs:
        if not isinstance(states, tuple) or not all(isinstance(pair, tuple) for pair in states):
            raise InputError(_SHAPE)
        for state, probability in states:
            place = f"state {shown(str(state))}"
            place = place if site == ANY_SITE else f"site {shown(str(site))}, {place}"
            yield to_entry(str(site), str(state), str(probability), "probability", place)
