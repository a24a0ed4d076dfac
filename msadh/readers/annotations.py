"""Labels for the taxa, such as their tissue, from a file, an object or the matrix's own columns."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.choices import as_list
from msadh.readers.objects import is_frame, to_texts
from msadh.text.decoding import naming, read_text, source_name
from msadh.text.display import list_some
from msadh.text.records import check_rows, find_separator, to_records, trimmed
from msadh.text.spreadsheets import from_spreadsheet_text
from msadh.text.values import Sense, to_value
from msadh.text.wording import counted, shown

Annotations = dict[str, dict[str, str]]

MOST_ANNOTATIONS = 6
_MOST_LABELS = 40
_UNNAMED = "label"


def with_annotations(
    instance: Instance,
    annotate: Any,
    notes: list[str],
    own: Mapping[str, Sequence[str]] | None = None,
    encoding: str | None = None,
) -> Instance:
    """`annotate` is one or more of: a heading, a file, a data frame, a series and a dictionary.

    A heading is one of `own`, of the container's `obs`, or of a table that is given with it. A
    table none of whose headings is given stands for all of its columns that label groups of taxa.
    """
    own, taxa = own or {}, set(instance.taxa)
    found: Annotations = {}
    tables, headings = [], []
    for given in as_list(annotate):
        if isinstance(given, str) and given in own:
            found[given] = dict(zip(instance.taxa, own[given], strict=True))
        elif isinstance(given, str) and given != "-" and not os.path.exists(given):  # noqa: PTH110
            headings.append(given)
        else:
            tables.append(_to_table(given, taxa, encoding, notes))
    for table in tables:
        found |= {name: table[name] for name in headings if name in table} or _telling(table)
    for name in headings:
        if name not in found:
            found[name] = _from_container(instance, name, [h for table in tables for h in table])
    if len(found) > MOST_ANNOTATIONS:
        notes.append(
            f"too many annotations, so left out: {list_some(list(found)[MOST_ANNOTATIONS:])}"
        )
    annotations = {}
    for name, labels in list(found.items())[:MOST_ANNOTATIONS]:
        known = {text for text in set(labels.values()) if to_value(text).kind is not Sense.MISSING}
        annotations[name] = {t: labels[t] for t in instance.taxa if labels.get(t) in known}
        lacking = len(taxa) - len(annotations[name])
        without = f", which {counted(lacking, 'taxon lacks', 'taxa lack')}" if lacking else ""
        notes.append(f"taxa are labelled by {shown(name)}{without}")
    return replace(instance, legend=replace(instance.legend, annotations=annotations))


def _telling(table: Annotations) -> Annotations:
    """The columns with few labels, but more than one. Failing those, all."""
    counts = {name: len(set(labels.values())) for name, labels in table.items()}
    few = [name for name, n in counts.items() if 1 < n <= min(_MOST_LABELS, len(table[name]) - 1)]
    return {name: table[name] for name in few} or table


def _from_container(instance: Instance, name: str, others: list[str]) -> dict[str, str]:
    if instance.legend.container is not None:
        obs = instance.legend.container.obs
        if name in obs:
            return dict(zip(map(str, obs.index), to_texts(obs[name]), strict=True))
        others = [*others, *map(str, obs.columns)]
    known = f": the columns are {list_some(others)}" if others else ""
    raise InputError(f"{shown(name)} is neither a file nor a column to annotate with{known}")


def _to_table(given: Any, taxa: set[str], encoding: str | None, notes: list[str]) -> Annotations:
    if isinstance(given, str | os.PathLike):
        with naming(source_name(given)):
            text = read_text(given, encoding=encoding, notes=notes)
            return _by_taxon(_columns(text, taxa, Path(given).stem), taxa)
    if is_frame(given):
        columns = [(str(name), to_texts(given.iloc[:, j])) for j, name in enumerate(given.columns)]
    elif hasattr(given, "to_dict"):
        columns = [(str(given.name or _UNNAMED), to_texts(given))]
    elif isinstance(given, Mapping):
        labels = ["" if label is None else str(label) for label in given.values()]
        return _by_taxon([("", list(map(str, given))), (_UNNAMED, labels)], taxa)
    else:
        kinds = "a heading, a file, a data frame, a series or a dictionary"
        raise InputError(f"an annotation is {kinds}, not {type(given).__name__}")
    return _by_taxon([("", list(map(str, given.index))), *columns], taxa)


def _columns(text: str, taxa: set[str], name: str) -> list[tuple[str, list[str]]]:
    check_rows(text)
    rows = [trimmed(cells) for _, cells in to_records(text, find_separator(text))]
    rows = [list(map(from_spreadsheet_text, row)) for row in rows]
    width = max(map(len, rows), default=0)
    # The header is the last row above the data that is nearly full, and names no taxon.
    start = next((i for i, row in enumerate(rows) if not taxa.isdisjoint(row)), 0)
    is_full = [len(row) >= max(width - 1, 1) and row[0][:2] != "# " for row in rows[:start]]
    header = rows[is_full.index(True)] if any(is_full) else []
    header = max(rows[:start], key=len) if len(header) < width and header else header
    if not header:
        header = [name if j < 2 else f"{name} {j}" for j in range(width)]
    header = [""] * (width - len(header)) + header
    body = rows[start:]
    return [(h, [row[j] if j < len(row) else "" for row in body]) for j, h in enumerate(header)]


def _by_taxon(columns: list[tuple[str, list[str]]], taxa: set[str]) -> Annotations:
    """The column that names the most taxa is the key."""
    counts = [len(taxa.intersection(values)) for _, values in columns]
    if not any(counts):
        raise InputError(
            f"the annotations name none of the taxa, such as {shown(min(taxa or ['']))}"
        )
    _, names = columns.pop(counts.index(max(counts)))
    table = {h: dict(zip(names, values, strict=True)) for h, values in columns if h}
    if not table:
        raise InputError("the annotations have names, but no column of labels")
    return table
