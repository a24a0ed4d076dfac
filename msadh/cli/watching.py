"""Call a public function with its notes and its progress on standard error."""

import inspect
from collections.abc import Callable, Collection
from typing import Any, TypeVar

from msadh.api.calls import Caller, called_by
from msadh.cli.common import warn
from msadh.cli.progress import Ticker, native_output_to_stderr
from msadh.runtime.progress import Progress

T = TypeVar("T")


def watched(
    function: Callable[..., T], *arguments: Any, writes: Collection[str] = (), **keywords: Any
) -> tuple[T, dict[str, Any]]:
    """Its result, and the JSON of how it read the matrix. `writes` is as for `Caller`."""
    with Ticker("reading") as ticker, native_output_to_stderr():

        def hear(note: str) -> None:
            ticker.show("working")
            with ticker.paused():
                warn(note)

        def show(progress: Progress) -> None:
            ticker.update(progress)
            if progress.cost is None and not progress.lower_bound:
                ticker.show(progress.phase)

        if "progress" in inspect.signature(function).parameters:
            keywords["progress"] = show
        with called_by(Caller(hear, writes=writes)) as caller:
            return function(*arguments, **keywords), caller.report
