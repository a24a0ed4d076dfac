"""Write an Instance as the text of a matrix file."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from msadh.errors import InputError
from msadh.model import bits
from msadh.model.instance import Character, Instance
from msadh.writers.display import format_cost
from msadh.writers.quoting import nexus_word
from msadh.writers.spreadsheets import to_spreadsheet_text
from msadh.writers.values import Kind, Value, to_value
from msadh.writers.wording import shown

UNEDITED = "unedited"
"""In NEXUS, the label of state 0 of a character that is one edit of a site."""
NAME_WIDTH = 10
"""Of a name in strict PHYLIP."""


def to_matrix_text(instance: Instance, format: str = "csv") -> str:
    """Every format keeps the unknowns, and all but ``bits`` the names of the taxa.

    Only ``nexus`` keeps weights, and a matrix with no rows or no columns.
    """
    writers = {"csv": _csv, "bits": _bits, "phylip": _phylip, "nexus": _nexus}
    if format not in writers:
        raise InputError(f"the format must be one of {', '.join(writers)}, not {format!r}")
    return writers[format](instance)


def _to_text(lines: Iterable[str]) -> str:
    return "".join(line + "\n" for line in lines)


def _bits(instance: Instance) -> str:
    return _to_text(instance.to_strings())


def _csv(instance: Instance) -> str:
    labels, rows = _by_site(instance) or (
        [character.name for character in instance.characters],
        instance.to_strings(),
    )
    names = [*labels, *instance.taxa]
    # The reader could take any of these for the separator if it stood outside quotes.
    is_plain = not any(re.search(r"[\t;\r]", name) for name in names)
    text = io.StringIO()
    writer = csv.writer(
        text, lineterminator="\n", quoting=csv.QUOTE_MINIMAL if is_plain else csv.QUOTE_ALL
    )
    writer.writerow(["taxon", *map(to_spreadsheet_text, labels)])
    for name, row in zip(instance.taxa, rows, strict=True):
        writer.writerow([to_spreadsheet_text(name), *row])
    return text.getvalue()


def _by_site(instance: Instance) -> tuple[list[str], Sequence[Sequence[str]]] | None:
    """The lineage table that the characters came from, if they still make one."""
    if not instance.characters or not all(map(_is_numbered_edit, instance.characters)):
        return None
    sites, spans, start = [], [], 0
    for site, edits in groupby(instance.characters, lambda character: character.site):
        states = [character.state or "" for character in edits]
        sites.append(site)
        spans.append((start, start + len(states), states))
        start += len(states)
    # A lone column of states like 10 and 11 would read back as bit strings.
    if not 1 < len(set(sites)) == len(sites):
        return None
    rows = []
    for must, allowed in zip(instance.must, instance.allowed, strict=True):
        ones, gaps = (bits.to_string(row, start) for row in (must, allowed ^ must))
        row = []
        for low, high, states in spans:
            edited, unknown = ones.count("1", low, high), gaps.count("1", low, high)
            if (edited, unknown) not in ((0, 0), (1, 0), (0, high - low)):
                return None
            row.append(states[ones.index("1", low) - low] if edited else "-1" if unknown else "0")
        rows.append(row)
    return sites, rows


def _is_numbered_edit(character: Character) -> bool:
    state = character.state or ""
    return to_value(state) == Value(Kind.EDIT, state)


def _phylip(instance: Instance) -> str:
    """Strict names, which PHYLIP itself needs, where all fit."""
    for name in instance.taxa:
        if not name or name != name.strip() or not name.isprintable():
            raise InputError(f"PHYLIP cannot hold the name {shown(name)}: write NEXUS")
    width = max(NAME_WIDTH, *map(len, instance.taxa), 0)
    gap = "\t" if width > NAME_WIDTH and any(" " in name for name in instance.taxa) else " "
    rows = zip(instance.taxa, instance.to_strings(), strict=True)
    counts = f"{instance.num_taxa} {instance.num_characters}"
    return _to_text([counts, *(f"{name:<{width}}{gap}{row}" for name, row in rows)])


def _nexus(instance: Instance) -> str:
    names = [nexus_word(name) for name in instance.taxa]
    width = min(max(map(len, names), default=0), 40)
    labels = [_state_label(j, character) for j, character in enumerate(instance.characters, 1)]
    lines = [
        "#NEXUS",
        "BEGIN DATA;",
        f"    DIMENSIONS NTAX={instance.num_taxa} NCHAR={instance.num_characters};",
        '    FORMAT DATATYPE=STANDARD SYMBOLS="01" MISSING=?;',
    ]
    if any(c != Character(f"c{j}") for j, c in enumerate(instance.characters, 1)):
        lines.append("    CHARSTATELABELS\n        " + ",\n        ".join(labels) + ";")
    lines.append("    MATRIX")
    rows = zip(names, instance.to_strings(), strict=True)
    lines += [f"        {name:<{width}} {row}".rstrip() for name, row in rows]
    lines += ["    ;", "END;"]
    if not instance.is_unit_weight:
        lines += ["BEGIN ASSUMPTIONS;", f"    WTSET * costs = {_weight_groups(instance)};", "END;"]
    return _to_text(lines)


def _state_label(number: int, character: Character) -> str:
    label = f"{number} {nexus_word(character.name)}"
    if character.state is None:
        return label
    return f"{label} / {UNEDITED} {nexus_word(character.state)}"


def _weight_groups(instance: Instance) -> str:
    groups: dict[int, list[str]] = {}
    for number, units in enumerate(instance.weights, 1):
        groups.setdefault(units, []).append(str(number))
    return ",\n        ".join(
        f"{format_cost(instance.to_cost(units))}: {' '.join(numbers)}"
        for units, numbers in groups.items()
    )
