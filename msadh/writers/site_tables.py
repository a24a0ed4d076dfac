"""An Instance as a table again: a column a site where its characters make one, with its costs."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from msadh.model.instance import Instance
from msadh.text.display import format_cost
from msadh.text.spreadsheets import to_spreadsheet_text
from msadh.writers.tree_tables import to_delimited


class SiteTable(NamedTuple):
    """`keys` has the site and the state under which each character is written."""

    instance: Instance
    sites: list[str]
    rows: Sequence[Sequence[str]]
    keys: list[tuple[str, str]]

    def to_text(self, delimiter: str = ",") -> str:
        names = [*self.sites, *self.instance.taxa, *(state for _, state in self.keys)]
        # The reader could take any of these for the separator if it stood outside quotes.
        is_plain = set("".join(names)).isdisjoint("\t;\r".replace(delimiter, ""))
        escape = cache(to_spreadsheet_text)
        has_formulas = any(escape(state) != state for _, state in self.keys)

        def lines() -> Iterator[Sequence[str]]:
            yield ["taxon", *map(escape, self.sites)]
            for name, row in zip(self.instance.taxa, self.rows, strict=True):
                yield [to_spreadsheet_text(name), *(map(escape, row) if has_formulas else row)]

        return to_delimited(lines(), delimiter, quotes_all=not is_plain)

    def costs_text(self, delimiter: str = ",") -> str:
        """The priors if the weights came from some, and otherwise the weights."""
        instance, priors = self.instance, self.instance.legend.priors
        if priors:
            numbers = [priors.get(character) for character in instance.characters]
            texts = [None if number is None else repr(number) for number in numbers]
        else:
            texts = [format_cost(instance.to_cost(units)) for units in instance.weights]
        pairs = zip(self.keys, texts, strict=True)
        rows = [[*map(to_spreadsheet_text, key), text] for key, text in pairs if text]
        header = ["character", "state", "probability" if priors else "weight"]
        return to_delimited([header, *rows], delimiter)

    def states_text(self, delimiter: str = ",") -> str:
        """What the user's file called each state."""
        pairs = zip(self.keys, self.instance.characters, strict=True)
        rows = [list(map(to_spreadsheet_text, (*key, own.state or "1"))) for key, own in pairs]
        return to_delimited([["character", "state", "allele"], *rows], delimiter)


def by_character(instance: Instance) -> SiteTable:
    """A column of 0, 1 and ? for each character."""
    names = [character.name for character in instance.characters]
    return SiteTable(instance, names, instance.to_strings(), [(name, "1") for name in names])


def by_site(instance: Instance, is_numbered: bool = False) -> SiteTable | None:
    """With 0 for unedited and -1 for unknown. None unless each taxon has one state at each site.

    `is_numbered` calls the edits of each site 1, 2, ... in place of their own names.
    """
    columns: dict[str, int] = {}
    masks: list[int] = []
    keys = []
    for bit, (site, state) in enumerate(instance.characters):
        if state is None or (state == "0" and not is_numbered):
            return None
        if columns.setdefault(site, len(columns)) == len(masks):
            masks.append(0)
        if columns[site] < len(masks) - 1:
            # A table would bring a site's characters together, and so change their order.
            return None
        masks[columns[site]] |= 1 << bit
        keys.append((site, str(masks[columns[site]].bit_count()) if is_numbered else state))

    @cache
    def row_of(must: int, allowed: int) -> list[str] | None:
        row, unknown = [], allowed ^ must
        for mask in masks:
            ones, gaps = must & mask, unknown & mask
            if gaps not in (0, mask) or ones & ones - 1:
                return None
            row.append(keys[ones.bit_length() - 1][1] if ones else "-1" if gaps else "0")
        return row

    rows = list(filter(None, map(row_of, instance.must, instance.allowed)))
    is_whole = bool(masks) and len(rows) == instance.num_taxa
    return SiteTable(instance, list(columns), rows, keys) if is_whole else None
