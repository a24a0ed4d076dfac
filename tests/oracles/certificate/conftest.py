import json
from pathlib import Path

import pytest

from msadh.proofs.certificate import matrix_of
from msadh.readers.files import read_matrix

STORED = Path(__file__).parents[2] / "released" / "certificate_v1"


@pytest.fixture
def stored():
    """A matrix and its certificate of version 1. The two files must never change."""
    matrix = matrix_of(read_matrix(STORED.with_suffix(".nex")))
    return matrix, json.loads(STORED.with_suffix(".json").read_text())
