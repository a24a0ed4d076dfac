"""The guard against spreadsheet formulas, in a form that reading undoes."""

from msadh.formats.quoting import spreadsheet_cell


def to_spreadsheet_text(name: str) -> str:
    return "'" + name if _hides_formula(name) else name


def from_spreadsheet_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _hides_formula(cell) else cell


def _hides_formula(text: str) -> bool:
    bare = text.lstrip("'")
    return spreadsheet_cell(bare) != bare
