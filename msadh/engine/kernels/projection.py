"""Hildreth's method: approach the nearest prices at which no listed set pays over its cost."""

from msadh.engine.kernels.jit import kernel
from msadh.engine.matrix import Ints, Reals


@kernel
def project(
    prices: Reals, first: Ints, rows: Ints, costs: Reals, pulls: Reals, sweeps: int
) -> None:
    """`pulls` says how far each set lowers its rows' prices. It starts from the last call's."""
    for sweep in range(sweeps + 1):
        for one in range(len(costs)):
            change, excess = pulls[one], -costs[one]
            if sweep:
                for i in range(first[one], first[one + 1]):
                    excess += prices[rows[i]]
                change = max(excess / (first[one + 1] - first[one]), -pulls[one])
                pulls[one] += change
            if change:
                for i in range(first[one], first[one + 1]):
                    prices[rows[i]] -= change
