"""Spellings as cases: how one is drawn, made smaller, saved, and laid out for `msadh.read`."""

import gzip
import json
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from msadh.errors import InputError
from msadh.text.display import shorten

from ..kinds import Kind
from .meaning import MeantCharacter, Speller, SpeltInput, draw_states
from .objects import build

VERSION = 1
_LEAST_TAXA, _MOST_TAXA, _LEAST_SITES, _MOST_SITES = 4, 14, 3, 12
# No part of a spelling can be cut out and keep its meaning, so smaller ones are drawn afresh.
_DRAWS_OF_A_SIZE = 40


def draw(speller: Speller, rng: Random) -> SpeltInput:
    """Text is saved in some encoding, with some line end, and now and then gzipped."""
    size = rng.randint(_LEAST_TAXA, _MOST_TAXA), rng.randint(_LEAST_SITES, _MOST_SITES)
    spelling = speller(rng, draw_states(rng, *size))
    if isinstance(spelling.content, str) and rng.random() < 0.25:
        spelling.encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16"])
        spelling.line_end = rng.choice(["\n", "\r\n", "\r"])
        spelling.is_gzipped = rng.random() < 0.3
    return spelling


def lay_out(spelling: SpeltInput, folder: Path) -> tuple[Any, dict[str, Any]]:
    """The matrix and the keywords for `msadh.read`. Files go into the folder."""
    for name, data in _contents(spelling).items():
        (folder / name).write_bytes(data)
    content = spelling.content
    matrix = folder / "matrix" if isinstance(content, str) else build(content, folder)
    return matrix, spelling.options | {name: folder / name for name in spelling.files}


def kind_of(speller: Speller) -> Kind:
    return Kind(
        lambda spelling: (".json", _to_json(spelling).encode()),
        _load,
        key=_to_json,
        show=_show,
        smaller=partial(_smaller, speller),
        attachments=lambda spelling: {f".{k}": data for k, data in _contents(spelling).items()},
    )


def _contents(spelling: SpeltInput) -> dict[str, bytes]:
    texts = spelling.files | (
        {"matrix": spelling.content} if isinstance(spelling.content, str) else {}
    )
    encoded = {
        name: text.replace("\n", spelling.line_end).encode(spelling.encoding)
        for name, text in texts.items()
    }
    return {k: gzip.compress(v, mtime=0) if spelling.is_gzipped else v for k, v in encoded.items()}


def _to_json(spelling: SpeltInput) -> str:
    return json.dumps({"version": VERSION, **asdict(spelling)}, indent=1) + "\n"


def _load(path: Path) -> SpeltInput:
    try:
        fields = json.loads(path.read_bytes())
        if (version := fields.pop("version")) != VERSION:
            raise InputError(f"it has version {version}; this msadh reads {VERSION}", str(path))
        fields["characters"] = [MeantCharacter(*character) for character in fields["characters"]]
        return SpeltInput(**fields)
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}", str(path)) from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("this property needs a file that msadh-fuzz saved", str(path)) from None


def _show(spelling: SpeltInput) -> str:
    given = {**spelling.options, **spelling.files}
    return shorten(repr(spelling.content), 2000) + f" with {given}" * bool(given)


def _smaller(speller: Speller, spelling: SpeltInput) -> Iterator[SpeltInput]:
    for more in range(_MOST_SITES - _LEAST_SITES):
        rng = Random(more)
        for _ in range(_DRAWS_OF_A_SIZE):
            other = speller(rng, draw_states(rng, _LEAST_TAXA + more, _LEAST_SITES + more))
            if len(_show(other)) < len(_show(spelling)):
                yield other
