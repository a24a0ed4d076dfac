"""How large an input may be."""

from msadh.errors import InputError

MAX_BYTES = 512 * 2**20
MAX_LINES = 20_000_000
MAX_LINE_LENGTH = 50_000_000
MAX_TAXA = 2_000_000
MAX_CHARACTERS = 2_000_000
MAX_ENTRIES = 10_000_000_000
# As many cells as the largest text file can hold.
MAX_CELLS = MAX_BYTES // 2


def check_size(num_taxa: int, num_characters: int) -> None:
    for count, limit, what in (
        (num_taxa, MAX_TAXA, "taxa"),
        (num_characters, MAX_CHARACTERS, "characters"),
        (num_taxa * num_characters, MAX_ENTRIES, "entries (taxa times characters)"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {what}, over the limit of {limit:,}")


def check_entries(num_cells: int, num_sites: int) -> None:
    """For a matrix that is larger than its file, which lists only some of the entries."""
    check_size(num_cells, num_sites)
    if num_cells * num_sites > MAX_CELLS:
        size = f"{num_cells:,} cells by {num_sites:,} sites"
        raise InputError(f"{size} are over the limit of {MAX_CELLS:,} entries")
