"""The guard against spreadsheet formulas, in a form that reading undoes."""

import re

_is_formula = re.compile(r"[\t\r]|\s*[=+@-]").match
_is_number = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?").fullmatch


def to_spreadsheet_text(name: str) -> str:
    """A leading apostrophe stops a spreadsheet from running the text as a formula."""
    return "'" + name if _hides_formula(name) else name


def from_spreadsheet_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _hides_formula(cell) else cell


def _hides_formula(text: str) -> bool:
    bare = text.lstrip("'")
    return bool(_is_formula(bare)) and not _is_number(bare)
