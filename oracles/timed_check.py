"""Give the certificate checker a time limit, by running it in a process of its own."""

import os
import pickle
import subprocess
import sys
from typing import Any

from .certificate import Malformed, Matrix, Proved, Refuted, check
from .clock import Clock

# The system counts a wait in 32-bit milliseconds.
_LONGEST_WAIT = 1e6


def check_in_time(matrix: Matrix, document: Any, clock: Clock) -> Proved:
    """Raises Malformed, Refuted, or TimeoutError."""
    request = pickle.dumps((matrix, document))
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=request,
            capture_output=True,
            timeout=clock.remaining if clock.remaining < _LONGEST_WAIT else None,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise TimeoutError("the time limit was reached") from None
    if child.returncode < 0:
        raise MemoryError("the checker was killed")
    child.check_returncode()
    answer = pickle.loads(child.stdout)
    if isinstance(answer, BaseException):
        raise answer
    return Proved(*answer)


def _serve() -> None:
    answer: object
    try:
        answer = check(*pickle.load(sys.stdin.buffer))
    except (Malformed, Refuted, MemoryError) as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
