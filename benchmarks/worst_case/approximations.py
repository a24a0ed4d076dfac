"""Turn the worst-case search on each variant of Algorithms 4 and 5.

    python -m benchmarks.worst_case.approximations [--seconds 30] [--seed 1] [--cpu]

Each variant keeps its worst of all the witnesses, new and old, in approximations.json.
"""

import json
from functools import partial
from pathlib import Path

from benchmarks.harness import table
from benchmarks.paper import VARIANTS, allowed_cost
from benchmarks.worst_case.compare import parser_for, worst_found
from msadh import Instance
from msadh.paper.hypercube import Tree
from msadh.runtime.files import write_atomically
from msadh_fuzz import cost_of, least_penalty, least_steiner_nodes, optimum

WITNESSES = Path(__file__).with_name("approximations.json")
SIZE = 8


def solve(name: str, instance: Instance) -> Tree:
    return VARIANTS[name](instance.terminals)


def keep_worst(matrices: list[str]) -> None:
    def ratio(name: str, matrix: str) -> float:
        instance = Instance.from_strings(matrix.split())
        return cost_of(instance, solve(name, instance)) / optimum(instance)

    known = [*json.loads(WITNESSES.read_text()).values(), *matrices]
    witnesses = {name: max(known, key=partial(ratio, name)) for name in VARIANTS}
    write_atomically(WITNESSES, json.dumps(witnesses, indent=1) + "\n")


def to_table() -> str:
    rows = []
    for name, matrix in json.loads(WITNESSES.read_text()).items():
        witness = Instance.from_strings(matrix.split())
        cost, best = cost_of(witness, solve(name, witness)), optimum(witness)
        ratios = cost / best, allowed_cost(name, witness.terminals, best) / best
        quantities = best, least_penalty(witness), least_steiner_nodes(witness)
        rows.append([name, *(f"{ratio:.2f}" for ratio in ratios), *quantities])
    return table("Worst ratios", ["Variant", "Worst ratio", "Its bound", "Optimum", "q", "p"], rows)


def main() -> None:
    options = parser_for("Search for the worst cases of Algorithms 4 and 5.", 30).parse_args()
    found = {name: worst_found(partial(solve, name), (SIZE, SIZE), options) for name in VARIANTS}
    keep_worst([worst.matrix for worst in found.values()])
    print(to_table(), {name: worst.calls for name, worst in found.items()})


if __name__ == "__main__":
    main()
