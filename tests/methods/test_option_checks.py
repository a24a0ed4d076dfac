import math

import pytest

from msadh.errors import InputError
from msadh.methods.dispatch import solve_instance
from msadh.methods.options import SolveOptions
from msadh.model.instance import Instance
from msadh.model.topology import Topology


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "fast"}, "--method must be one of auto, dp"),
        ({"q": -1}, "-q must be a whole number"),
        ({"p": 1.5}, "-p must be a whole number"),
        ({"q": True}, "-q must be a whole number"),
        ({"q": 1, "p": 1}, "-q or -p, not both"),
        ({"seed": None}, "--seed must be"),
        ({"threads": 0}, "--threads must be"),
        ({"time_limit": math.nan}, "--time-limit must be"),
        ({"time_limit": "5"}, "--time-limit must be"),
        ({"memory_limit": 0}, "--memory-limit must be"),
        ({"method": "random-fpt", "confidence": 1}, "--confidence must be"),
        ({"method": "random-fpt", "trials": 0}, "--trials must be"),
        ({"method": "random-fpt", "trials": 2, "confidence": 0.5}, "not both"),
        ({"method": "cover-approx", "cover": "greedy"}, "--cover must be one of fpt"),
        ({"method": "dp", "hitting_set": "sat"}, "--hitting-set is for --method hitting-approx"),
        ({"preprocess": True}, "--preprocess is for"),
        ({"start": Topology.of((-1,), (0, 0))}, "start tree has 2 taxa"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        solve_instance(Instance.from_strings(["1"]), SolveOptions(**options))
