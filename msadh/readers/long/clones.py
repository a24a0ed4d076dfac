"""Notice that one table holds several clones, which no one tree should join."""

from msadh.readers.long.rows import LongRows
from msadh.readers.states.metadata import clones_warning
from msadh.readers.tables.labels import heads_clones
from msadh.text.values import Kind, to_value


def warn_of_clones(rows: LongRows, notes: list[str]) -> None:
    for heading, labels in rows.metadata.items():
        count = sum(to_value(label).kind is not Kind.MISSING for label in set(labels))
        if heads_clones(heading) and count > 1:
            notes.append(clones_warning(heading, count))
            return
    if (count := _count_groups(rows)) > 1:
        notes.append(
            f"warning: the cells fall into {count:,} groups that share no barcode, and may be as "
            "many clones; --split COLUMN solves each on its own"
        )


def _count_groups(rows: LongRows) -> int:
    """Of barcodes that are seen together in some cell. A barcode that is always alone is none."""
    group_of: dict[str, set[str]] = {}
    first_of: dict[str, str] = {}
    barcodes = rows.barcodes or ()
    firsts = map(first_of.setdefault, rows.cells, barcodes)
    for pair in set(zip(firsts, barcodes, strict=False)):
        small, large = sorted((group_of.setdefault(b, {b}) for b in pair), key=len)
        if small is not large:
            large |= small
            group_of.update(dict.fromkeys(small, large))
    return len({id(group) for group in group_of.values() if len(group) > 1})
