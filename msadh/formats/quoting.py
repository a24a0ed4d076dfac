"""Keep a user's text as text in the formats that we write."""

import re

# An underscore is quoted too: bare, Newick and NEXUS read it as a space.
_is_newick_word = re.compile(r"[A-Za-z0-9.-]+").fullmatch
_is_nexus_word = re.compile(r"[A-Za-z0-9.]+").fullmatch
_is_formula = re.compile(r"[\t\r]|\s*[=+@-]").match
_is_number = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?").fullmatch


def newick_word(name: str) -> str:
    return name if _is_newick_word(name) else _quoted(name)


def nexus_word(name: str) -> str:
    return name if _is_nexus_word(name) else _quoted(name)


def spreadsheet_cell(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from running the text as a formula."""
    return "'" + text if _is_formula(text) and not _is_number(text) else text


def _quoted(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"
