from random import Random

import pytest

from msadh.engine.kernel_cache import ensure_compiled
from msadh.generators import simulated, variations
from msadh_fuzz.checks import routes


@pytest.fixture(scope="session", autouse=True)
def kernels():
    ensure_compiled(routes.new_control())


@pytest.fixture
def control():
    made = routes.new_control()
    yield made
    made.close()


@pytest.fixture
def two_threads():
    made = routes.new_control(threads=2)
    yield made
    made.close()


@pytest.fixture
def draw():
    """A seeded uniform matrix, with whole weights from 1 up."""

    def drawn(seed, taxa, width, unknowns=0.0, heaviest=1, density=0.5):
        rng = Random(seed)
        instance = simulated.uniform(rng, taxa, width, density).instance
        instance = variations.with_unknowns(rng, instance, unknowns)
        return instance.with_weights([rng.randint(1, heaviest) for _ in range(width)])

    return drawn


@pytest.fixture
def ancestors_of(control):
    """The matrix's graph with one wanted radius for every state; whole by default."""
    from msadh.engine.graph.closure import Closure
    from msadh.engine.matrix import BitMatrix
    from msadh.engine.reducing.reduction import keep_whole

    def built(instance, radius=1 << 40):
        matrix = keep_whole(BitMatrix.of(instance)).matrix
        closure = Closure(matrix, radius, control)
        routes.finish(closure.close())
        return matrix, closure.ancestors()

    return built
