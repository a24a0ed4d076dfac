import random

import pytest

from msadh.model import bits
from msadh_oracles.certificate.sets import Scales, to_bits, to_flags


@pytest.mark.parametrize("width", [0, 1, 8, 63, 64, 65, 200])
@pytest.mark.parametrize("heaviest", [0, 1, 10**12])
def test_packed_sets_weigh_what_their_members_do(width, heaviest):
    rng = random.Random(width)
    weights = [rng.choice([heaviest, rng.randint(0, heaviest)]) for _ in range(width)]
    sets = [0, (1 << width) - 1, *(rng.getrandbits(width) for _ in range(5))]
    scales = Scales(weights)
    expected = [sum(weights[j] for j in bits.members(one)) for one in sets]
    assert scales.weigh(scales.pack(sets)).tolist() == expected
    assert [to_bits(to_flags(one, width)) for one in sets] == sets
