"""The settings of one run of `msadh support`."""

from dataclasses import dataclass, field
from numbers import Integral, Real

from msadh.errors import InputError
from msadh.methods.option_checks import check_options
from msadh.methods.options import SolveOptions
from msadh.model.instance import Instance
from msadh.model.topology import Topology

WAYS = ("probability", "ties", "bootstrap")
LABELS = ("support", "transfer")
DEFAULT_CHAINS = 4
MAX_COUNT = 1_000_000

# For each count: its least value, and the ways that take it.
_COUNTS = {
    "chains": (2, ("probability", "ties")),
    "sweeps": (1, ("probability", "ties")),
    "replicates": (1, ("bootstrap",)),
    "max_trees": (1, WAYS),
}


@dataclass(frozen=True)
class SupportOptions:
    by: str = WAYS[0]
    min_support: float = 0.0
    tree: Topology | None = None
    binary: bool = False
    chains: int | None = None
    sweeps: int | None = None
    """None runs the chains until they agree."""
    replicates: int | None = None
    max_trees: int | None = None
    scheduler: str | None = None
    limits: SolveOptions = field(default_factory=SolveOptions)
    """The time and memory limits, threads, seed and progress, as for a solve."""
    error_rate: float | None = None
    """The share of the calls that are wrong. None estimates it."""
    label: str = LABELS[0]
    """The column that inner labels, plots and `min_support` go by."""

    def check(self, instance: Instance) -> None:
        check_options(instance, self.limits)
        if self.by not in WAYS:
            raise InputError(f"--by must be one of {', '.join(WAYS)}, not {self.by!r}")
        if not _is_within(self.min_support, Real, 0, 1):
            raise InputError(f"--min-support must be from 0 to 1, not {self.min_support!r}")
        if self.label not in LABELS:
            raise InputError(f"--label must be one of {', '.join(LABELS)}, not {self.label!r}")
        if (rate := self.error_rate) is not None:
            if not _is_within(rate, Real, 0, 1) or rate >= 0.5:
                raise InputError(f"--error-rate must be at least 0 and below 0.5, not {rate!r}")
            if self.by != "probability":
                raise InputError(f"--error-rate is for --by probability, not {self.by}")
        for name, (least, ways) in _COUNTS.items():
            count, flag = getattr(self, name), f"--{name.replace('_', '-')}"
            if count is not None and not _is_within(count, Integral, least, MAX_COUNT):
                expected = f"a whole number from {least} to {MAX_COUNT:,}"
                raise InputError(f"{flag} must be {expected}, not {count!r}")
            if count is not None and self.by not in ways:
                raise InputError(f"{flag} is for --by {' or '.join(ways)}, not {self.by}")


def _is_within(value: float, kind: type, least: int, most: int) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool) and least <= value <= most
