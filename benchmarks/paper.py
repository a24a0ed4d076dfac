"""Measure the paper's algorithms on generated inputs, and print Markdown tables.

    python -m benchmarks.paper [--output FILE]

Times are CPU seconds of the algorithm alone. Every other figure is the same on every machine.
"""

import argparse
import math
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from statistics import linear_regression, mean, median
from types import ModuleType

from benchmarks.harness import table
from msadh.generators import generate
from msadh.methods.paper_methods import COVER_FINDERS, HITTING_SET_FINDERS
from msadh.paper import convolution, cover_approx, dp, hitting_approx, random_fpt, search_fpt
from msadh.paper.hypercube import Terminals, Tree, cost, dimension
from msadh.paper.partition import Partition
from msadh.runtime.files import write_atomically

SAMPLES = 5
SUCCESS_SAMPLES = 40
RATIO_SAMPLES = 300


def terminals_of(family: str, seed: int = 0, **settings: int) -> Terminals:
    return generate(family, seed=seed, **settings).instance.terminals


def with_penalty(q: int, taxa: int, characters: int) -> list[Terminals]:
    """Evolved instances whose planted penalty is the optimal one."""
    found: list[Terminals] = []
    seeds = count()
    while len(found) < SAMPLES:
        terminals = terminals_of(
            "evolved", next(seeds), taxa=taxa, characters=characters, penalty=q
        )
        if search_fpt.solve(terminals, q - 1) is None:
            found.append(terminals)
    return found


def until_success(terminals: Terminals, q: int) -> None:
    trials = random_fpt.trials_for(q, 1 - 1e-9)
    *_, tree = random_fpt.repeat(Partition.trivial(terminals), q, trials, random.Random(0).choice)
    assert tree is not None


def seconds(algorithm: Callable[[Terminals], object], instances: Sequence[Terminals]) -> float:
    """The median over the instances."""
    times = []
    for terminals in instances:
        start = time.process_time()
        algorithm(terminals)
        times.append(time.process_time() - start)
    return median(times)


def growth_table(name: str, values: Sequence[int], times: dict[str, list[float]]) -> str:
    """Milliseconds, and the growth fitted to the last three values: a power for m, else a base."""
    rows = []
    for algorithm, row in times.items():
        scale = [math.log(value) if name == "m" else value for value in values[-3:]]
        slope = linear_regression(scale, [math.log(taken) for taken in row[-3:]]).slope
        growth = f"m^{slope:.1f}" if name == "m" else f"{math.exp(slope):.2f}^{name}"
        rows.append([algorithm, *(f"{1000 * taken:,.1f}" for taken in row), growth])
    header = ["Milliseconds", *(f"{name} = {value:,}" for value in values), "Growth"]
    return table(f"Time against {name}", header, rows)


def time_against_terminals() -> str:
    sizes = [8, 10, 12, 14, 16]
    times = defaultdict(list)
    for size in sizes:
        instances = [terminals_of("uniform", taxa=size, characters=20)]
        times["Algorithm 1"].append(seconds(dp.solve, instances))
        times["Convolution"].append(seconds(convolution.solve, instances))
    return growth_table("n", sizes, times)


def time_against_penalty() -> str:
    penalties = [2, 4, 6, 8, 10]
    times = defaultdict(list)
    for q in penalties:
        instances = with_penalty(q, taxa=100, characters=200)
        times["Algorithm 2"].append(seconds(partial(until_success, q=q), instances))
        times["Algorithm 3"].append(seconds(partial(search_fpt.solve, q=q), instances))
        times["Algorithm 4"].append(seconds(partial(cover_approx.solve, q=q), instances))
    return growth_table("q", penalties, times)


def time_against_steiner_nodes() -> str:
    sizes = [10, 20, 40, 80]
    times = defaultdict(list)
    for p in sizes:
        settings = {"taxa": 3 * p, "characters": 2 * p, "cover": p}
        instances = [terminals_of("vertex-cover", seed, **settings) for seed in range(SAMPLES)]
        times["Algorithm 5"].append(seconds(partial(hitting_approx.solve, p=p), instances))
    return growth_table("p", sizes, times)


def time_against_characters() -> str:
    widths, q = [500, 1000, 2000, 4000], 4
    times = defaultdict(list)
    for width in widths:
        few, many = with_penalty(q, 10, width), with_penalty(q, 200, width)
        times["Algorithm 1"].append(seconds(dp.solve, few))
        times["Convolution"].append(seconds(convolution.solve, few))
        times["Algorithm 2"].append(seconds(partial(until_success, q=q), many))
        times["Algorithm 3"].append(seconds(partial(search_fpt.solve, q=q), many))
        times["Algorithm 4"].append(seconds(cover_approx.solve, many))
        times["Algorithm 5"].append(seconds(hitting_approx.solve, many))
    return growth_table("m", widths, times)


def small_instances() -> Iterator[tuple[Terminals, int]]:
    """Uniform and evolved by turns, each with its optimum. None is a perfect phylogeny."""
    for seed in count():
        rng = random.Random(seed)
        settings = {"taxa": rng.randint(4, 10), "characters": rng.randint(4, 12)}
        if seed % 2:
            terminals = terminals_of("evolved", seed, penalty=rng.randint(1, 8), **settings)
        else:
            terminals = terminals_of("uniform", seed, **settings)
        if (optimum := cost(dp.solve(terminals))) > dimension(terminals):
            yield terminals, optimum


def success_rates() -> str:
    rates: dict[int, list[float]] = {q: [] for q in range(1, 7)}
    instances = small_instances()
    while any(len(found) < SUCCESS_SAMPLES for found in rates.values()):
        terminals, optimum = next(instances)
        q = optimum - dimension(terminals)
        is_wanted = q in rates and len(rates[q]) < SUCCESS_SAMPLES
        # With at most q conflicting characters there is no guess, and so no way to fail.
        if is_wanted and Partition.trivial(terminals).conflicting.bit_count() > q:
            rates[q].append(float(random_fpt.outcomes(terminals, q)[optimum]))
    rows = [
        [q, f"{4**-q:.5f}", f"{min(found):.3f}", f"{mean(found):.3f}"] for q, found in rates.items()
    ]
    return table("Success of one trial of Algorithm 2", ["q", "4^-q", "Least", "Mean"], rows)


def _tree(algorithm: ModuleType, finder: object, terminals: Terminals) -> Tree:
    return algorithm.solve(terminals, finder=finder).tree


VARIANTS: dict[str, Callable[[Terminals], Tree]] = {
    f"Algorithm {number}, `{name}`": partial(_tree, algorithm, finder)
    for number, algorithm in [(4, cover_approx), (5, hitting_approx)]
    for name, finder in (COVER_FINDERS if number == 4 else HITTING_SET_FINDERS).items()
}


def allowed_cost(variant: str, terminals: Terminals, optimum: int) -> float:
    """The most that the variant's guarantee allows."""
    algorithm, name, _ = variant.split("`")
    q, p = optimum - dimension(terminals), optimum - len(terminals) + 1
    if "4" in algorithm:
        return (1 + COVER_FINDERS[name].ratio * q) * optimum
    top = max(map(int.bit_count, terminals))
    factor = HITTING_SET_FINDERS[name].ratio(top, len(terminals))
    return optimum + float((top - 2 if factor == 1 else factor * (top - 1)) * p)


def ratios() -> str:
    runs = defaultdict(list)
    instances = small_instances()
    for _ in range(RATIO_SAMPLES):
        terminals, optimum = next(instances)
        for name, solve in VARIANTS.items():
            allowed = allowed_cost(name, terminals, optimum)
            runs[name].append((cost(solve(terminals)) / optimum, allowed / optimum))
    rows = []
    for name, pairs in runs.items():
        real, bounds = zip(*pairs, strict=True)
        figures = mean(real), max(real), mean(bounds)
        rows.append([name, f"{real.count(1) / len(real):.0%}", *(f"{x:.2f}" for x in figures)])
    header = ["Variant", "Optimal", "Mean ratio", "Largest", "Mean bound"]
    return table("Approximation ratios", header, rows)


def tight_ratios() -> str:
    rows = []
    for q in (1, 2, 3):
        terminals = terminals_of("tight-cover", characters=500, penalty=q)
        found = cost(cover_approx.build(terminals, cover=(1 << q) - 1))
        optimum = dimension(terminals) + q
        rows.append([q, optimum, found, f"{found / optimum:.2f}", 1 + q])
    return table(
        "Algorithm 4 on its tight family", ["q", "Optimum", "Cost", "Ratio", "Bound"], rows
    )


MEASUREMENTS = (
    time_against_terminals,
    time_against_penalty,
    time_against_steiner_nodes,
    time_against_characters,
    success_rates,
    ratios,
    tight_ratios,
)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the paper's algorithms.")
    parser.add_argument("--output", metavar="FILE", help="also write the tables to this file")
    output = parser.parse_args().output
    tables = []
    for measure in MEASUREMENTS:
        tables.append(measure())
        print(tables[-1], flush=True)
    if output:
        write_atomically(output, "\n".join(tables))


if __name__ == "__main__":
    main()
