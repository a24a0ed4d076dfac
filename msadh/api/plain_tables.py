"""Choose the plainest table that reads back as a given Instance, with no option."""

from collections.abc import Iterator
from contextlib import suppress

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh.text.decoding import Piped
from msadh.writers.site_tables import SiteTable, by_character, by_site


def plain_table(instance: Instance, is_numbered: bool, delimiter: str) -> tuple[SiteTable, bool]:
    """The table, and whether it does read back.

    Alleles keep their names if that works. Else they are numbered, or else each gets a column.
    """
    first = None
    for table in _candidates(instance, is_numbered):
        first = first or table
        if _reads_back(table, delimiter):
            return table, True
    assert first is not None
    return first, False


def _candidates(instance: Instance, is_numbered: bool) -> Iterator[SiteTable]:
    for numbers in (True,) if is_numbered else (False, True):
        if table := by_site(instance, numbers):
            yield table
    yield by_character(instance)


def _reads_back(table: SiteTable, delimiter: str) -> bool:
    instance, options = table.instance, {}
    if not instance.is_unit_weight:
        kind = "priors" if instance.legend.priors else "weights"
        options[kind] = Piped(table.costs_text(delimiter).encode())
    with suppress(InputError, UnicodeError):
        found = read_matrix(Piped(table.to_text(delimiter).encode()), **options)
        parts = ("taxa", "must", "allowed", "weights", "scale")
        return all(getattr(found, part) == getattr(instance, part) for part in parts)
    return False
