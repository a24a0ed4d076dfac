"""Seeded fuzzing: round trips, agreement with DendroPy, and damaged files."""

import random
from contextlib import suppress

import dendropy
import pytest

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.writers.matrices import to_matrix_text
from msadh_fuzz.properties import readers

CASES = 100


def random_instance(rng, least=1):
    width = rng.choice([least, 2, 3, 7, 12, 65])
    count = rng.randint(least, 6)
    rows = ["".join(rng.choices("0011?", k=width)) for _ in range(count)]
    weights = [rng.choice([0, 1, 7, 0.000001, 2.5]) for _ in range(width)]
    return Instance.from_strings(rows, weights=weights)


def wrapped(rng, pairs, is_interleaved, names_again):
    """Lines of names and rows, cut at a random width."""
    width = len(pairs[0][1])
    step = rng.randint(1, width)
    starts = range(0, width, step)
    order = [(start, pair) for start in starts for pair in pairs]
    if not is_interleaved:
        order = [(start, pair) for pair in pairs for start in starts]
    return "".join(
        (name if start == 0 or (is_interleaved and names_again) else "")
        + "".join(row[start : start + step])
        + "\n"
        for start, (name, row) in order
    )


def dendropy_rows(text, schema, **options):
    matrix = dendropy.StandardCharacterMatrix.get(data=text, schema=schema, **options)
    return {
        taxon.label: "".join(s.symbol if s.symbol in ("0", "1") else "?" for s in matrix[taxon])
        for taxon in matrix
    }


def test_round_trips():
    rng = random.Random(0)
    for _ in range(CASES):
        readers.nexus_round_trip.check(random_instance(rng, least=0))
        readers.names_round_trip.check(random_instance(rng))
        readers.however_saved.check(random_instance(rng))


def test_lineage_round_trips(read):
    rng = random.Random(1)
    for _ in range(CASES):
        cells = [[str(rng.choice([0, 0, -1, 1, 2, 10, 47])) for _ in range(4)] for _ in range(5)]
        text = "".join(f"t{i},{','.join(row)}\n" for i, row in enumerate(cells))
        instance = read("cell,r1,r2,r:3,r 4\n" + text)
        assert read(to_matrix_text(instance, "nexus")) == instance
        assert read(to_matrix_text(instance, "csv")).to_strings() == instance.to_strings()


def test_nexus_agrees_with_dendropy(rows):
    rng = random.Random(2)
    symbols = ["0", "1", "0", "1", "?", "-", "(01)", "{0 1}", "1[note]", "0 "]
    for _ in range(CASES):
        count, width, is_interleaved = rng.randint(2, 5), rng.randint(1, 12), rng.random() < 0.5
        names = [rng.choice(["t{}", "'it''s {}'", "a_b{}"]).format(i) for i in range(count)]
        pairs = [
            (name + " ", rng.choices(symbols + ["."] * (name != names[0]), k=width))
            for name in names
        ]
        text = (
            f"#NEXUS\nbegin data;\ndimensions ntax={count} nchar={width};\n"
            'format datatype=standard symbols="01" missing=? gap=- matchchar=.'
            f"{' interleave' * is_interleaved};\nmatrix\n"
            f"{wrapped(rng, pairs, is_interleaved, names_again=True)};\nend;\n"
        )
        assert rows(text) == dendropy_rows(text, "nexus", preserve_underscores=True), text


def test_phylip_agrees_with_dendropy(rows):
    rng = random.Random(3)
    for _ in range(CASES):
        count, width = rng.randint(2, 5), rng.randint(1, 12)
        is_strict, is_interleaved = rng.random() < 0.5, rng.random() < 0.5
        shapes = ["Taxon {}   ", "Abcdefghi{}"] if is_strict else ["t{} ", "A_very_long_name{}  "]
        pairs = [(rng.choice(shapes).format(i), rng.choices("01?-", k=width)) for i in range(count)]
        text = f"{count} {width}\n" + wrapped(rng, pairs, is_interleaved, names_again=False)
        expected = dendropy_rows(text, "phylip", strict=is_strict, interleaved=is_interleaved)
        assert rows(text) == expected, text


def test_dendropy_reads_what_we_write():
    rng = random.Random(4)
    for _ in range(CASES // 4):
        instance = random_instance(rng, least=2)
        expected = dict(zip(instance.taxa, instance.to_strings(), strict=True))
        assert dendropy_rows(to_matrix_text(instance, "nexus"), "nexus") == expected
        assert dendropy_rows(to_matrix_text(instance, "phylip"), "phylip", strict=True) == expected


def test_damaged_files_raise_only_input_errors():
    rng = random.Random(5)
    for _ in range(2 * CASES):
        content = bytearray(rng.choice(readers._SAMPLES))
        for _ in range(rng.randint(1, 4)):
            start = rng.randint(0, len(content))
            content[start : start + rng.choice([0, 1, 2, 9])] = rng.choice(readers._PIECES)
        readers.any_bytes.check(bytes(content))


@pytest.mark.parametrize("format", ["csv", "bits", "phylip", "nexus"])
def test_a_lost_or_extra_entry_is_never_read_as_another_matrix(read, format):
    rows = ["011010", "110001", "000111", "101100"]
    instance = Instance.from_strings(rows, taxa="abcd")
    text = to_matrix_text(instance, format)
    gap = "," * (format == "csv")
    for row in rows:
        for slip in (row[1:], row + "1", "x" + row[1:], row[:-1] + "x"):
            found = None
            with suppress(InputError):
                found = read(text.replace(gap.join(row), gap.join(slip)))
            assert found is None, slip
