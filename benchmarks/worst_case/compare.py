"""Hold the campaign's worst cases against long annealing, and against the sweep.

python -m benchmarks.worst_case.compare annealing [--seconds 30] [--seed 1] [--cpu] [--size N]
python -m benchmarks.worst_case.compare sweep [--seconds 30] [--seed 1] [--cpu]
"""

import argparse
import json
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import numba

from benchmarks.harness import table
from benchmarks.worst_case.heuristics import HEURISTICS, as_solver
from msadh import Instance
from msadh_fuzz import optimum
from msadh_fuzz.campaigns.campaign import run_campaign
from msadh_fuzz.campaigns.plans import RandomPlan
from msadh_fuzz.campaigns.sweep import Scope
from msadh_fuzz.campaigns.workers import local_workers
from msadh_fuzz.checks import quick_optimum
from msadh_fuzz.solvers.invocation import Function, bequeath
from msadh_fuzz.solvers.solver import Solver

REFERENCE = Path(__file__).with_name("reference.jsonl")
SWEPT_SIZES = (7, 3), (5, 4), (4, 5)
_COMPILED = {name: numba.njit(heuristic) for name, heuristic in HEURISTICS.items()}


class Found(NamedTuple):
    ratio: float
    calls: int
    matrix: str


def worst_found(function: Function, size: tuple[int, int], options: argparse.Namespace) -> Found:
    """In a campaign on one worker from nothing."""
    with bequeath(function) as inherited, local_workers(1, forked=True) as workers:
        solver = Solver(None, inherited, max_taxa=size[0], max_characters=size[1], heuristic=True)
        plan = RandomPlan(options.seconds, options.seed, by_cpu=options.cpu)
        report = run_campaign([solver], plan, workers, None)
    assert report.passed, report
    [found] = report.to_json()["properties"]
    worst = found["worst"]["cost/optimum"]
    return Found(worst["ratio"], found["tried"], worst["instance"])


def references() -> list[tuple[str, int, float, int]]:
    """Each stored witness is judged again, by the oracles."""
    found = []
    for record in map(json.loads, REFERENCE.read_text().splitlines()):
        name, witness = record["heuristic"], Instance.from_bits(record["size"], record["rows"])
        measured = as_solver(name)(witness), optimum(witness)
        assert measured == (record["cost"], record["optimum"]), record
        found.append((name, record["size"], measured[0] / measured[1], record["calls"]))
    return found


def against_annealing(options: argparse.Namespace) -> str:
    rows = []
    for name, size, best, calls in references():
        if options.size not in (None, size):
            continue
        ratio, tried, _ = worst_found(as_solver(name), (size, size), options)
        figures = f"{best:.3f}", f"{calls:,}", f"{ratio:.3f}", f"{tried:,}"
        rows.append([f"`{name}`", size, *figures, f"{(ratio - 1) / (best - 1):.0%}"])
    header = ["Heuristic", "Size", "Annealing", "Calls", "Campaign", "Calls", "Share of the excess"]
    return table("Against annealing", header, rows)


def true_worst(size: tuple[int, int]) -> dict[str, float]:
    """Over every set of rows, in every order."""
    worst = dict.fromkeys(HEURISTICS, 1.0)
    quick_optimum.load()
    for width, pairs, _ in Scope(size[1], size[0]).matrices():
        rows = [must for must, _ in pairs]
        with quick_optimum.searching():
            best = optimum(Instance.from_bits(width, rows))
        for name, heuristic in _COMPILED.items():
            cost = max(heuristic(list(order), width) for order in permutations(rows))
            worst[name] = max(worst[name], cost / best)
    return worst


def against_sweep(options: argparse.Namespace) -> str:
    rows = []
    for size in SWEPT_SIZES:
        for name, best in true_worst(size).items():
            ratio, tried, _ = worst_found(as_solver(name), size, options)
            rows.append([f"`{name}`", *size, f"{best:.3f}", f"{ratio:.3f}", f"{tried:,}"])
    header = ["Heuristic", "Taxa", "Characters", "Sweep", "Campaign", "Calls"]
    return table("Against the sweep", header, rows)


def parser_for(description: str, seconds: float) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--seconds", type=float, default=seconds, help="for each campaign")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cpu", action="store_true", help="count CPU time, on a busy machine")
    return parser


def main() -> None:
    parser = parser_for("Measure the worst-case search.", 30)
    parser.add_argument("yardstick", choices=["annealing", "sweep"])
    parser.add_argument("--size", type=int, help="only the references of this size")
    options = parser.parse_args()
    print((against_sweep if options.yardstick == "sweep" else against_annealing)(options))


if __name__ == "__main__":
    main()
