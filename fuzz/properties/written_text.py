"""Matrices as we write them, and a user's text where it meets a terminal or a document."""

import html
import re
import tempfile
import unicodedata
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

from msadh.methods.result import conclude
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh.text import display, quoting, spreadsheets
from msadh.writers.matrices import to_matrix_text

from ..cases import hard_matrices
from ..cases.kinds import rng_for
from ..checks.property import expect, given_that, holds

_MARKS = "ab1 .-+=@'\"\\&<>\t\n\r\x00\x1b\x7f\xa0é细\u0301\u200d\u202e\ufffe"


def _texts(instance: Instance, count: int) -> list[str]:
    rng = rng_for(instance)
    return ["".join(rng.choices(_MARKS, k=rng.choice([0, 1, 2, 5, 90]))) for _ in range(count)]


@holds("written_text.lineage-matrix", hard_matrices.draw_lineage)
def sites_and_states_read_back(instance: Instance) -> None:
    """With a hidden entry too, which may leave a matrix that no table of sites can hold."""
    given_that(instance.num_taxa and len({c.site for c in instance.characters}) > 1)
    given_that(any(character.state not in (None, "1") for character in instance.characters))
    rng = rng_for(instance)
    hidden = 1 << rng.randrange(instance.num_characters)
    changed = replace(instance, allowed=(instance.allowed[0] | hidden, *instance.allowed[1:]))
    for matrix, format in ((instance, "csv"), (instance, "nexus"), (changed, "csv")):
        text = to_matrix_text(matrix, format)
        # The reader will not guess whether a table of 0, 1 and 3 is one of sites.
        states = "lineage" if format == "csv" and ":" not in text else None
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "matrix").write_text(text, encoding="utf-8")
            found = read_matrix(Path(folder, "matrix"), states=states)
        said = [_entries(one) for one in (found, matrix)]
        expect(said[0] == said[1], f"{format} changes the entries {said[0] ^ said[1]}")


def _entries(instance: Instance) -> set[tuple[str, str, str]]:
    """But for the zeros, and the characters that no taxon has."""
    return {
        (taxon, character.name, entry)
        for taxon, row in zip(instance.taxa, instance.to_strings(), strict=True)
        for j, (character, entry) in enumerate(zip(instance.characters, row, strict=True))
        if entry != "0" and instance.present >> j & 1
    }


@holds("written_text.phylip-names", hard_matrices.draw_tiny)
def names_that_fit_take_the_ten_columns_that_phylip_reads(instance: Instance) -> None:
    given_that(0 < instance.num_taxa < 10_000 and instance.num_characters)
    rng = rng_for(instance)
    names = tuple(f"{row} x".ljust(rng.randint(1, 10), "y") for row in range(instance.num_taxa))
    counts, *lines = to_matrix_text(replace(instance, taxa=names), "phylip").splitlines()
    found = [(line[:10].rstrip(), line[10:].strip()) for line in lines]
    expect(found == [*zip(names, instance.to_strings(), strict=True)], f"PHYLIP reads {found}")
    expect(counts == f"{len(names)} {instance.num_characters}", f"it starts with {counts}")


@holds("written_text.escaping", hard_matrices.draw_long)
def text_stays_text(instance: Instance) -> None:
    for text in _texts(instance, 20):
        safe = "".join(ascii(x)[1:-1] if x in "\t\n\r\x00\x1b\x7f\u202e\ufffe" else x for x in text)
        expect(display.printable(text) == safe, f"{text!r} is shown as {display.printable(text)!r}")
        escaped = quoting.xml_text(text)
        element = ElementTree.fromstring(f'<a b="{escaped}">{escaped}</a>')
        held = "".join(ascii(x)[1:-1] if x in "\x00\x1b\ufffe" else x for x in text)
        expect(element.get("b") == (element.text or "") == held, f"XML changes {text!r}")
        cell = spreadsheets.to_spreadsheet_text(text)
        is_inert = not re.match(r"[\t\r]|\s*[=+@-]", cell) or re.fullmatch(r"[-+][\d.]+", cell)
        expect(is_inert, f"a spreadsheet would run {cell!r}")
        expect(spreadsheets.from_spreadsheet_text(cell) == text, f"{text!r} comes back changed")


@holds("written_text.layout", hard_matrices.draw_long)
def text_is_cut_and_aligned_without_loss(instance: Instance) -> None:
    rng, texts = rng_for(instance), _texts(instance, 12)
    for text in texts:
        length = max(len(text) + rng.choice([-40, -2, -1, 0, 1]), 3)
        start, cut, end = (short := display.shorten(text, length)).partition("…")
        is_right = len(short) == length and text.startswith(start) and text.endswith(end)
        expect(is_right and cut if len(text) > length else short == text, f"{text!r} is {short!r}")
    most = rng.randint(10, 13)
    counted = re.search(r" and (\d+) more$", listed := display.list_some(texts, most))
    expect(int(counted[1] if counted else 0) == max(12 - most, 0), f"{listed} miscounts")
    rows = [[f"[{text}]", f"{{{number**3}}}"] for number, text in enumerate(texts)]
    lines = display.align_columns(rows, right=[1]).split("\n")
    for line, (text, number) in zip(lines, rows, strict=True):
        expect(
            re.fullmatch(rf"{re.escape(display.printable(text))}  +{re.escape(number)}", line), line
        )
    widths = {sum(map(_columns, line)) for line in lines}
    expect(len(widths) == 1, f"the lines of a table are {widths} wide")


def _columns(mark: str) -> int:
    return 2 if mark == "细" else 0 if unicodedata.combining(mark) else 1


@holds("written_text.no-tree", hard_matrices.draw_tiny)
def a_summary_with_no_tree_claims_only_its_bound(instance: Instance) -> None:
    rng, bound = rng_for(instance), instance.units_of(instance.present)
    stopped = rng.choice([None, "time limit"])
    details = rng.choice([{}, {"answer": "unknown", "budget": 7}])
    result = conclude(instance, "<drawn>", None, bound, stopped, details)
    cells = re.findall(r"<th[^>]*>(.*?)</th><td[^>]*>([^<]*)</td>", result._repr_html_())
    said = {name: html.unescape(value) for name, value in cells}
    expect(all(value in result.summary() for value in said.values()), "HTML and text differ")
    expect(float(said["lower bound"]) == instance.to_cost(bound) and "cost" not in said, str(said))
    expect((said.get("stopped"), said["method"]) == (stopped, "<drawn>"), str(said))
    expect(said.get("answer", "").endswith("at most 7)") == bool(details), str(said))
