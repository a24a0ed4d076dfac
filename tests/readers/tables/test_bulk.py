import random

import pytest

from msadh.errors import InputError
from msadh.thresholds import format_sizes

CELLS = ["0", "0", "-1", "7", " 12 ", "", "4000000", "12345678", "123456789", "１２"]
ODD_LINES = ["", ",,,,", "# a remark", " padded,0,0,0,1", "é,1,1,1,1", "short,1", "long,1,1,1,1,"]


@pytest.mark.parametrize("seed", range(40))
def test_numpy_splits_a_table_as_plain_python_does(read, monkeypatch, seed):
    rng = random.Random(seed)
    quote = rng.choice(["", '"'])
    lines = [f"{quote}c{i}{quote}," + ",".join(rng.choices(CELLS, k=4)) for i in range(30)]
    for line in rng.sample(ODD_LINES, 2):
        lines.insert(rng.randrange(len(lines)), line)
    text = "cell,r1,r2,r3,r4\n" + "\n".join(lines) + rng.choice(["", "\n", "\nc0,0,0,0,0"])

    def outcome():
        try:
            instance = read(text.replace(",", ",\t;"[seed % 3]))
        except InputError as error:
            return str(error)
        return instance, instance.notes

    plain = outcome()
    monkeypatch.setattr(format_sizes, "FEW_LETTERS", 0)
    monkeypatch.setattr(format_sizes, "BLOCK_LETTERS", rng.choice([1, 60, 10**6]))
    assert outcome() == plain
