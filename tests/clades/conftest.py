from random import Random

import pytest

from msadh.generators.lineage import lineage


@pytest.fixture(scope="session")
def colony():
    """Too many taxa for either recurrence."""
    return lineage(Random(1), 30, 12, 4, 0.6, 0.1).instance
