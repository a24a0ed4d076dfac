"""A call of `solve` or `support` as a task for a pool's worker."""

from collections.abc import Callable, Collection, Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from msadh.api.calls import Caller, called_by
from msadh.model.instance import Instance
from msadh.runtime.deadline import Deadline
from msadh.runtime.tasks import interrupting

_GRACE_SECONDS = 1.0


def call_in_worker(
    function: Callable[..., Any],
    instance: Instance,
    keywords: Mapping[str, Any],
    writes: Collection[str],
    leash: Deadline,
) -> Any:
    # The engine always notices, and must not be disturbed while it puts its tree together.
    is_attentive = keywords.get("method", "auto") == "auto"
    with (
        called_by(Caller(deadline=leash, writes=writes)),
        nullcontext() if is_attentive else interrupting(leash, _GRACE_SECONDS),
    ):
        result = function(instance, **keywords)
    return replace(result, stopped="interrupted") if result.stopped and leash.expired else result
