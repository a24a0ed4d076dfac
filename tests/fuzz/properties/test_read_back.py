from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from msadh import InputError
from msadh_fuzz.cases.spelling.meaning import MeantCharacter, SpeltInput
from msadh_fuzz.checks.property import Violation
from msadh_fuzz.properties.read_back import PROPERTIES, reads_as_meant

EDITS = [MeantCharacter("r1:5", "11?"), MeantCharacter("r2:7", "010")]
TABLE = SpeltInput("cell,r1,r2\na,5,0\nb,5,7\nc,-1,0\n", ["a", "b", "c"], EDITS)


@pytest.mark.parametrize(
    "change",
    [
        {"taxa": ["a", "b", "d"]},
        {"taxa": ["b", "a", "c"]},
        {"characters": EDITS[:1]},
        {"characters": [*EDITS, EDITS[0]]},
        {"characters": [EDITS[0], EDITS[1]._replace(name="r1:7")]},
        {"characters": [EDITS[0], EDITS[1]._replace(weight=2)]},
        {"characters": [EDITS[0]._replace(digits="110"), EDITS[1]]},
        {"options": {"format": "vcf"}},
        {"flaw": "a ragged row"},
        {"options": {"format": "vcf"}, "stated": {"format": "nexus"}},
    ],
)
def test_any_other_reading_or_a_refusal_is_a_fault(change):
    reads_as_meant(TABLE)
    with pytest.raises(Violation):
        reads_as_meant(replace(TABLE, **change))


def test_an_ambiguous_spelling_may_be_refused_until_it_is_stated():
    refused = replace(TABLE, options={"format": "vcf"})
    with pytest.raises(Violation, match="it is refused"):
        reads_as_meant(refused)
    reads_as_meant(replace(refused, stated={"format": "csv"}))


@pytest.mark.parametrize("tested", PROPERTIES, ids=lambda tested: tested.name)
def test_a_saved_spelling_loads_as_it_was(tested):
    case, path = tested.cases(Random(0)), Path("case.json")
    path.write_bytes(tested.kind.save(case)[1])
    assert tested.kind.load(path) == case
    path.write_text("[]")
    with pytest.raises(InputError, match="a file that msadh-fuzz saved"):
        tested.kind.load(path)
