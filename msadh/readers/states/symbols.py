"""Other ways than 0 and -1 to say unedited and unknown: the user's, the file's, and usual ones."""

import re
from collections.abc import Iterable
from dataclasses import replace

from msadh.readers.choices import Choices
from msadh.readers.grid import Grid
from msadh.readers.states.columns import WORDS, Columns
from msadh.text.display import list_some
from msadh.text.values import Sense, Value, to_number, to_value

_UNEDITED = re.compile(
    r".*\[none\].*|\[ ?\]|wt|wild[ _-]?type|un(?:edited|cut|modified|mutated)"
    r"|no[ _-]?(?:edit|indel)|intact|absent|0[/|]0",
    re.IGNORECASE | re.DOTALL,
)
# These say unedited only where nothing else does. Beside a 0 they may as well say unknown.
_UNEDITED_ALONE = re.compile(r"none|\*|no|ref|reference", re.IGNORECASE)
_UNKNOWN = re.compile(r"unknown|unk|n\.d\.|no[ _-]?call|dropout|\.[/|][.0]|0[/|]\.", re.IGNORECASE)
_ALLELE = re.compile(
    r"\d+[DI](?:[+:_]|$)|\[\d+:\d+[DI]\]|\d_?(?:del|ins)|^(?:del|ins)(?![a-z]{2})|\d[ACGT]>[ACGT]"
    r"|^[DI]\d+|^\d+M\d+[DI]"
)
_MEMBER = r"""(?:np\.\w++\()?+('[^']*+'|"[^"]*+"|-?\d++)\)?"""
_TUPLE = re.compile(rf"[(\[{{]\s*+(?:{_MEMBER}\s*+,\s*+)*+(?:{_MEMBER})?\s*+[)\]}}]")
_DIPLOID = re.compile(r"[01.][/|][01.]")


def spelled_kind(text: str) -> Sense | None:
    """ZERO or MISSING, if the text is a usual word for one of them."""
    if _UNEDITED.fullmatch(text) or _UNEDITED_ALONE.fullmatch(text):
        return Sense.ZERO
    return Sense.MISSING if _UNKNOWN.fullmatch(text) else None


def is_allele(text: str) -> bool:
    """Whether it is written as pipelines write an indel, like ``5D+120`` or ``23_50del``."""
    return bool(_ALLELE.search(text))


def tuple_members(text: str) -> list[str]:
    """The states of Cassiopeia's ambiguous entries, such as ``('1', '2')``. Otherwise none."""
    is_tuple = re.search("['\"]|np\\.", text) and _TUPLE.fullmatch(text)
    return sorted({m.strip("'\"") for m in re.findall(_MEMBER, text)}) if is_tuple else []


class Declared:
    """What the user says of values. Numbers match however they are written."""

    def __init__(self, choices: Choices) -> None:
        self._kinds = {_key(symbol): Sense.MISSING for symbol in choices.unknown}
        self._kinds |= {_key(symbol): Sense.ZERO for symbol in choices.unedited}
        self._mutated, self._threshold = set(map(_key, choices.mutated)), choices.threshold
        self._unseen = {_key(s): s for s in (*choices.unedited, *choices.unknown, *choices.mutated)}
        numbers = [to_value(symbol) for symbol in choices.unedited]
        self.number = next((state for kind, state in numbers if kind is Sense.EDIT), None)
        """The number that is unedited in place of 0."""
        if self.number is not None and self._kinds.setdefault("0", Sense.EDIT) is Sense.ZERO:
            self.number = None

    def value(self, cell: str) -> Value | None:
        key = _key(cell)
        self._unseen.pop(key, None)
        if key in self._mutated:
            return Value(Sense.EDIT, "1")
        return Value(self._kinds[key], key) if key in self._kinds else None

    def called(self, value: Value) -> Value:
        """A count or a probability, as 0 or 1."""
        number = to_number(value.state) if value.kind in (Sense.EDIT, Sense.FRACTION) else None
        if self._threshold is None or number is None or number < 0:
            return value
        return Value(Sense.EDIT, "1") if number >= self._threshold else Value(Sense.ZERO, "0")

    def note_unseen(self, notes: list[str]) -> None:
        if self._unseen:
            symbols = list_some(list(self._unseen.values()))
            notes.append(f"said to be unedited or unknown, but found nowhere: {symbols}")


def _key(cell: str) -> str:
    kind, state = to_value(cell)
    if kind is Sense.MISSING and state.lower() in ("nan", "<na>"):
        return ""
    return "-1" if kind is Sense.MISSING and state.startswith("-1") else state


def read_declared(columns: Columns, choices: Choices, notes: list[str]) -> None:
    declared = Declared(choices)
    for code in columns.values:
        columns.values[code] = declared.value(columns.grid.cells[code]) or columns.values[code]
    declared.note_unseen(notes)
    is_zero_an_edit = Value(Sense.EDIT, "0") in columns.values.values()
    if choices.unedited and (declared.number or is_zero_an_edit or columns.grid.alphabet):
        symbol = declared.number or choices.unedited[0]
        columns.unedited = dict.fromkeys(map(columns.name, columns.sites), symbol)
        if is_zero_an_edit:
            notes.append(f"{symbol} was read as unedited, and so 0 as an edit")


def read_tuples(columns: Columns, choices: Choices) -> None:
    declared = Declared(choices)
    for code, (kind, text) in columns.values.items():
        if kind is Sense.TEXT and (members := tuple_members(text)):
            only = declared.value(members[0]) or to_value(members[0])
            either = Value(Sense.POLYMORPHIC, f"({', '.join(members)})")
            columns.values[code] = either if len(members) > 1 else only


def read_threshold(columns: Columns, choices: Choices) -> None:
    declared = Declared(choices)
    for code, value in columns.values.items():
        columns.values[code] = declared.value(columns.grid.cells[code]) or declared.called(value)


def with_ancestors(grid: Grid) -> Grid:
    """Give a code of its own to each site's ancestral state, and to its 0 if that is another."""
    cells, values = dict(grid.cells), dict[Value, str]()
    spare = (code for code in map(chr, range(0xF0000, 0x110000)) if code not in cells)

    def code_for(value: Value) -> str:
        if value not in values:
            values[value] = next(spare)
            cells[values[value]] = value.state
        return values[value]

    columns = grid.columns()
    for j, column in enumerate(columns):
        if (symbol := grid.ancestors.get(grid.site_name(j), "0")) != "0":
            column = column.replace(symbol, code_for(Value(Sense.ZERO, symbol)))
            columns[j] = column.replace("0", code_for(Value(Sense.EDIT, "0")))
    rows = list(map("".join, zip(*columns, strict=True))) if columns else grid.rows
    meanings = {**grid.values, **{code: value for value, code in values.items()}}
    return replace(grid, rows=rows, cells=cells, values=meanings)


def read_usual_spellings(columns: Columns, notes: list[str]) -> bool:
    """Whether the table says unedited in words.

    Beside columns of numbers, a word counts only if those use it. Otherwise a column of WT and KO
    would become a site.
    """
    if _read_diploid(columns, notes):
        return True
    numeric = [j for j in columns.sites if columns.kinds(j) & {Sense.ZERO, Sense.EDIT}]
    has_zero = columns.has(Sense.ZERO)
    found: dict[Sense, set[str]] = {Sense.ZERO: set(), Sense.MISSING: set()}
    for code in columns.used(numeric or None):
        old, text = columns.values[code]
        kind = spelled_kind(text) if old in WORDS else None
        if kind and not (has_zero and _UNEDITED_ALONE.fullmatch(text)):
            columns.values[code] = Value(kind, text)
            found[kind].add(text)
    note_spellings(found[Sense.ZERO], found[Sense.MISSING], notes)
    return bool(found[Sense.ZERO])


def note_spellings(unedited: Iterable[str], unknown: Iterable[str], notes: list[str]) -> None:
    for texts, meaning in ((sorted(unedited), "unedited"), (sorted(unknown), "unknown")):
        if texts:
            notes.append(f"read as {meaning}: {list_some(texts, 3)}")


def _read_diploid(columns: Columns, notes: list[str]) -> bool:
    """Genotypes as VCF writes them. Without a 0/0 or a 1/1, 0/1 is a polymorphism."""
    calls = {c: v.state for c, v in columns.values.items() if _DIPLOID.fullmatch(v.state)}
    if not any(text[0] == text[2] != "." for text in calls.values()):
        return False
    sites = [j for j in columns.sites if columns.codes[j] & calls.keys()]
    if any(columns.values[c].kind is not Sense.MISSING for c in columns.used(sites) - calls.keys()):
        return False
    for code, text in calls.items():
        kind = Sense.EDIT if "1" in text else Sense.MISSING if "." in text else Sense.ZERO
        columns.values[code] = Value(kind, "1" if kind is Sense.EDIT else "0")
    notes.append("0/0 was read as unedited, and 0/1 and 1/1 as mutated")
    return True
