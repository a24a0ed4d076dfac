"""Wait for compiled kernels before importing them."""

import sys

from msadh.engine.control import Control
from msadh.runtime import compiler
from msadh.runtime.deadline import NEVER, Deadline

_ENGINE = "msadh.engine.kernels"


def are_kernels_loaded() -> bool:
    return f"{_ENGINE}.jit" in sys.modules


def ensure_compiled(control: Control) -> None:
    """Wait until the kernels load at once. If the run stops first, compiling goes on alone."""
    control.phase = "loading"
    for _ in compiler.compiling(_ENGINE):
        control.phase = compiler.PHASE
        control.check()
    control.phase = "loading"


def compile_kernels(package: str = _ENGINE, deadline: Deadline = NEVER) -> None:
    """Compile now, so that no timed work pays for it."""
    for _ in compiler.compiling(package):
        deadline.check()
