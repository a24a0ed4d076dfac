"""Cassiopeia's greedy solver."""

import pandas
from cassiopeia.data import CassiopeiaTree  # type: ignore[import-not-found]
from cassiopeia.solver import VanillaGreedySolver  # type: ignore[import-not-found]

from benchmarks.peers.workers import Json, answer, read_job


def main() -> None:
    job = read_job()
    matrix = pandas.DataFrame(job["states"], index=job["taxa"])
    priors = job["priors"] and {
        site: dict(enumerate(odds, 1)) for site, odds in enumerate(job["priors"])
    }

    def solve() -> Json:
        tree = CassiopeiaTree(character_matrix=matrix, priors=priors, missing_state_indicator=-1)
        VanillaGreedySolver().solve(tree)
        return {"outcome": "heuristic", "newick": tree.get_newick()}

    answer(solve, job["limit"])


if __name__ == "__main__":
    main()
