"""The two targets against the peers, and the rows on which a peer does better."""

from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.peers.results import OURS, Outcome, Row

LEAST_SECONDS = 2.0
SLOW_SECONDS = 10.0
SPEED_UP = 100
MOST_TAXA = 20
EXACT_PEERS = ("penny", "steinerpy")


class Duel(NamedTuple):
    """A peer's tree, and ours after the same time."""

    peer: str
    seconds: float
    theirs: float
    ours: float | None

    @property
    def is_lost(self) -> bool:
        return self.ours is None or self.theirs < self.ours


class Race(NamedTuple):
    """A slow peer's time to a proof, over ours. `ratio` is None if either side failed."""

    peer: str
    ratio: float | None
    is_lower_bound: bool
    is_met: bool | None
    """None: the peer was stopped too early to tell."""


def duels(row: Row) -> Iterator[Duel]:
    """A published tree has no time, so it meets our last tree."""
    if (ours := row.runs.get(OURS)) is None:
        return
    for peer, run in row.runs.items():
        if peer != OURS and run.cost is not None:
            seconds = max(LEAST_SECONDS, run.solving_seconds or ours.solving_seconds or 0)
            yield Duel(peer, seconds, run.cost, ours.cost_after(seconds))


def races(row: Row) -> Iterator[Race]:
    if (ours := row.runs.get(OURS)) is None or row.taxa > MOST_TAXA:
        return
    for peer in EXACT_PEERS:
        run = row.runs.get(peer)
        if run is None or run.outcome is Outcome.CANNOT_TAKE:
            continue
        seconds = run.solving_seconds or 0
        if run.outcome in (Outcome.OPTIMAL, Outcome.TIMED_OUT) and seconds <= SLOW_SECONDS:
            continue
        if ours.outcome is not Outcome.OPTIMAL or not ours.solving_seconds:
            yield Race(peer, None, False, False)
        elif run.outcome in (Outcome.FAILED, Outcome.BROKEN_OFF):
            yield Race(peer, None, False, True)
        else:
            ratio, was_stopped = seconds / ours.solving_seconds, run.outcome is Outcome.TIMED_OUT
            is_met = None if was_stopped and ratio < SPEED_UP else ratio >= SPEED_UP
            yield Race(peer, ratio, was_stopped, is_met)


def deciding_limit(row: Row) -> float:
    """A limit under which a peer that times out has lost the race."""
    return 1.05 * SPEED_UP * (row.runs[OURS].solving_seconds or 0)


def losses(row: Row) -> Iterator[tuple[str, list[str]]]:
    """Each peer that ends with a tree as cheap as ours, and what it does better."""
    if (ours := row.runs.get(OURS)) is None:
        return
    for peer, run in row.runs.items():
        if peer == OURS or run.cost is None or (ours.cost is not None and run.cost > ours.cost):
            continue
        pairs = {
            "cost": (run.cost, ours.cost),
            "bound": (ours.bound, run.bound and round(run.bound, 6)),
            "solving time": (run.solving_seconds, ours.solving_seconds),
            "process time": (run.process_seconds, ours.process_seconds),
            "memory": (run.megabytes, ours.megabytes),
        }
        respects = [
            name
            for name, (less, more) in pairs.items()
            if less is not None and more is not None and less < more
        ]
        if respects:
            yield peer, respects
