import pytest

from msadh_oracles.certificate import Malformed, Matrix
from msadh_oracles.clock import Clock
from msadh_oracles.timed_check import check_in_time


@pytest.mark.parametrize("seconds", [None, 600, 1e8])
def test_the_verdict_comes_back_under_any_long_limit(seconds):
    with pytest.raises(Malformed):
        check_in_time(Matrix([1], [1], [1]), {}, Clock(seconds))
