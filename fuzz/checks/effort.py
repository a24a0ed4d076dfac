"""Run the whole engine on a large matrix, for an amount of work that no clock decides."""

from collections.abc import Sequence
from typing import Any
from unittest import mock

from msadh.engine import driver
from msadh.engine.block import Block
from msadh.engine.control import Control, Tuning, Work
from msadh.methods import auto
from msadh.methods.options import SolveOptions
from msadh.methods.result import Result
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline

# What Python adds to each stretch of counted work.
_SECONDS_PER_PAUSE = 1e-3
_BACKSTOP_SECONDS = 30.0


def run_for(
    instance: Instance, seconds: float, tuning: Tuning | None = None, **options: Any
) -> Result:
    """`seconds` are those that the engine counts from its operations."""
    solve_blocks = driver.solve_blocks

    def counted(blocks: Sequence[Block], control: Control, *more: Any) -> Work[None]:
        left = seconds
        for spent in solve_blocks(blocks, control, *more):
            left -= spent + _SECONDS_PER_PAUSE
            if left < 0:
                control.stop[0] = 1
            yield spent

    settings = SolveOptions(**{"threads": 1, "certify": True, **options})
    with mock.patch.object(driver, "solve_blocks", counted):
        return auto.solve(instance, settings, Deadline(_BACKSTOP_SECONDS), tuning)
