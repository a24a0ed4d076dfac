import random
from contextlib import suppress

import pytest

from msadh_fuzz import properties
from msadh_fuzz.checks.property import NotApplicable


@pytest.mark.parametrize(
    "tested", properties.select(["spellings.*", "conversions.*"]), ids=lambda tested: tested.name
)
def test_files_read_as_they_were_meant(tested):
    rng, judged = random.Random(0), 0
    for _ in range(2 if tested.dear else 25):
        with suppress(NotApplicable):
            tested.check(tested.cases(rng))
            judged += 1
    assert judged
