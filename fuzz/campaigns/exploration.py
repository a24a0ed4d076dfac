"""Run Hypothesis so that a seed means the same cases in every process."""

import importlib
import tempfile
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import hypothesis
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from ..checks.margins import Measure


def explore(
    cases: st.SearchStrategy[Any],
    attempt: Callable[[Any], Mapping[str, Measure]],
    seed: int,
    count: int,
) -> None:
    """Steers the ratios upward. What `attempt` raises comes out, once Hypothesis has shrunk it."""
    _isolate_hypothesis()

    @hypothesis.seed(seed)
    @_settings(count)
    @hypothesis.given(cases)
    def run(case: Any) -> None:
        for label, ratio in attempt(case).items():
            hypothesis.target(float(ratio.severity[0]), label=label)

    run()


def _settings(cases: int) -> hypothesis.settings:
    """Spelled out in full, because Hypothesis changes its defaults where CI is set."""
    phase = hypothesis.Phase
    return hypothesis.settings(
        max_examples=cases,
        derandomize=False,
        database=None,
        deadline=None,
        phases=[phase.generate, phase.target, phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
        report_multiple_bugs=False,
        print_blob=False,
        verbosity=hypothesis.Verbosity.quiet,
    )


@cache
def _isolate_hypothesis() -> None:
    """Hypothesis mixes in literals from whichever source files are loaded.

    A seed would then mean other cases on each worker and after each edit. There is no setting
    against it, so this replaces a private function, if it is there and a trial run survives that.
    """
    set_hypothesis_home_dir(tempfile.gettempdir())
    with suppress(ImportError, AttributeError):
        providers: Any = importlib.import_module("hypothesis.internal.conjecture.providers")
        original = providers._get_local_constants
        # Recent versions start with an empty collection; older ones took sets by type.
        none = getattr(providers, "_local_constants", defaultdict(set))
        providers._get_local_constants = lambda: none
        if not _still_works():
            providers._get_local_constants = original


def _still_works() -> bool:
    @hypothesis.seed(0)
    @_settings(3)
    @hypothesis.given(st.lists(st.integers(), min_size=150, max_size=150))
    def draw(numbers: list[int]) -> None:
        pass

    with suppress(Exception):
        draw()
        return True
    return False
