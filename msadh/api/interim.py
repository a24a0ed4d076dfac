"""Only until `msadh.read` calls `announce` itself."""

import warnings
from typing import Any

from msadh.api import calls
from msadh.api.read import read as read_quietly
from msadh.model.instance import Instance


def read(matrix: Any, **reading: Any) -> Instance:
    with warnings.catch_warnings(action="ignore"), calls.called_by(calls.Caller()):
        instance = read_quietly(matrix, **reading)
    calls.announce(instance, matrix)
    return instance
