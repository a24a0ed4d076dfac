"""The rules by which msadh 0.1 planned a reading, for `--legacy-reading`.

They use today's parsers and the same execution, with fewer guesses and no guards.
"""

from dataclasses import replace

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.formats import TEXT_FORMATS, Format
from msadh.readers.grid import Grid, check_names
from msadh.readers.nexus.assumptions import read_weights
from msadh.readers.nexus.blocks import parse_matrix
from msadh.readers.nexus.lists import Lists
from msadh.readers.nexus.syntax import to_commands
from msadh.readers.objects import to_grid
from msadh.readers.planning import Rules
from msadh.readers.states import meaning, metadata
from msadh.readers.states.columns import Columns
from msadh.readers.tables import delimited, orientation
from msadh.readers.tables.layout import first_untitled, with_names

_OPTIONS = {
    *("format", "layer", "encoding", "header", "names", "transpose", "ignore_columns", "states"),
    *("missing", "priors", "weights", "default_prior", "count_sites_from", "annotate"),
    "legacy_reading",
}
_FORMATS = {
    "nexus": TEXT_FORMATS["nexus"]._replace(parser="legacy.read_nexus"),
    **{name: TEXT_FORMATS[name] for name in ("fasta", "sphyr", "phylip", "bits", "scite")},
    **dict.fromkeys(("csv", "tsv", "table"), Format("", "legacy.read_table")),
}


def former_rules(choices: Choices) -> Rules:
    is_new = choices.format not in (None, "h5ad", "h5td", *_FORMATS)
    if is_new or choices.given.keys() - _OPTIONS or choices.states in ("ordered", "binary"):
        raise InputError("--legacy-reading goes only with the reading options of msadh 0.1")
    return Rules(_FORMATS, lambda frame, *_: to_grid(frame), _plan_grid, heeds_anndata=False)


def read_table(text: str, choices: Choices, notes: list[str]) -> Grid:
    """Every table has a row a taxon."""
    opened = delimited.open_table(text, choices, first_untitled)
    layout = with_names(opened.layout, choices.names)
    return delimited.read_body(opened._replace(layout=layout), choices, notes)


def read_nexus(text: str, choices: Choices, notes: list[str]) -> Grid:
    """A comment parts two words, and neither EQUATE nor any assumption but WTSET counts."""
    commands = list(to_commands(text, joins_words=False))
    grid = parse_matrix(commands, choices, overrides={"equate": ""})
    notes.append("of the file's assumptions, only a WTSET was applied")
    weights = read_weights(commands, Lists(commands, grid.sites.names or ()), notes)
    own = [weights.get(j, 1) for j in range(grid.sites.size)] if weights else None
    return replace(grid, weights=own, alphabet="", ancestors={})


def _plan_grid(grid: Grid, choices: Choices, notes: list[str]) -> Columns:
    """Only an option turns a table, and only its values make a column metadata."""
    grid = orientation.turned(grid, choices, set()) if choices.transpose else grid
    columns = orientation.chosen_sites(grid, choices, notes)
    if not grid.is_selected:
        check_names(columns.grid.taxa, "taxa")
    if grid.coding is None:
        words, decimals = metadata.by_values(columns, choices, set(), False)
        if words is None:
            words, odd = set(), metadata.odd_texts(columns, decimals)
            metadata.accept_labels(columns, odd, decimals, choices, notes)
        metadata.leave_out(columns, words, decimals)
        metadata.note_left_out(columns, words, decimals, set(), notes)
    meaning.settle(columns, choices, notes)
    meaning.check_guessed_lineage(columns, choices, notes)
    return columns
