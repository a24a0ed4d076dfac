"""Wrap Cassiopeia's greedy solver so that `msadh-fuzz` can measure it.

    python cassiopeia_solver.py MATRIX.csv [PRIORS.csv]

It prints the tree. Cassiopeia takes seconds to import, so where it is installed beside msadh,
`--callable cassiopeia_solver:solve` is far quicker: that imports it once.
"""

import csv
import math
import sys
from collections import defaultdict
from pathlib import Path

import pandas
from cassiopeia.data import CassiopeiaTree
from cassiopeia.solver import VanillaGreedySolver


def greedy_tree(matrix: pandas.DataFrame, priors: dict[tuple[str, int], float]) -> str:
    """0 is unedited and -1 is missing. The priors go by site and state."""
    by_index = defaultdict(dict)
    for (site, state), probability in priors.items():
        by_index[matrix.columns.get_loc(site)][state] = probability
    tree = CassiopeiaTree(matrix, missing_state_indicator=-1, priors=dict(by_index) or None)
    VanillaGreedySolver().solve(tree)
    return tree.get_newick()


def solve(instance) -> str:
    """For `--callable`, with `--solver-format lineage`."""
    sites = dict.fromkeys((character.site for character in instance.characters), 0)
    cells = []
    for row in instance.to_strings():
        entries = zip(instance.characters, row, strict=True)
        cells.append(
            sites | {c.site: -1 if x == "?" else int(c.state) for c, x in entries if x != "0"}
        )
    weights = zip(instance.characters, map(instance.to_cost, instance.weights), strict=True)
    priors = {(c.site, int(c.state)): math.exp(-weight) for c, weight in weights}
    matrix = pandas.DataFrame(cells, index=instance.taxa)
    return greedy_tree(matrix, {} if instance.is_unit_weight else priors)


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    lines = Path(sys.argv[2]).read_text().splitlines()[1:] if sys.argv[2:] else []
    priors = {(site, int(state)): float(p) for site, state, p in csv.reader(lines)}
    print(greedy_tree(pandas.read_csv(sys.argv[1], index_col=0), priors))


if __name__ == "__main__":
    main()
