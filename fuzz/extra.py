"""Hypothesis, or a plain message where it is not installed or the fuzzer cannot run."""

import sys
from importlib.util import find_spec

from msadh.errors import MsadhError


class MissingExtra(MsadhError, ImportError):
    pass


def require_hypothesis() -> None:
    if sys.platform == "win32":
        raise MsadhError("the fuzzer needs process groups, which Windows lacks: run it in WSL")
    if find_spec("hypothesis") is None:
        raise MissingExtra(
            "fuzzing needs Hypothesis, which comes with msadh's `fuzz` extra: "
            "run `pip install '.[fuzz]'` in a clone, or `pip install hypothesis`"
        )
