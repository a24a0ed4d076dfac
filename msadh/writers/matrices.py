"""Write an Instance as the text of a matrix file."""

from collections.abc import Iterable

from msadh.errors import InputError
from msadh.model.instance import Character, Instance
from msadh.text.display import format_cost
from msadh.text.quoting import nexus_word
from msadh.text.values import NAME_WIDTH, UNEDITED, Sense, Value, to_value
from msadh.text.wording import shown
from msadh.writers.site_tables import by_character, by_site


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
    table = by_site(instance) if all(map(_is_numbered_edit, instance.characters)) else None
    # A lone column of states like 10 and 11 would read back as bit strings.
    return (table if table and len(table.sites) > 1 else by_character(instance)).to_text()


def _is_numbered_edit(character: Character) -> bool:
    state = character.state or ""
    return to_value(state) == Value(Sense.EDIT, state)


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
