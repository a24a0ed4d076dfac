import sys
from pathlib import Path

import pytest

from msadh_fuzz.claims.files import load_claims

HEADER = """
from hypothesis import strategies as st
from msadh import Instance
from msadh_fuzz import *
"""


@pytest.fixture
def claims_of(monkeypatch):
    """Write claims.py, and load it."""
    monkeypatch.setattr(sys, "path", list(sys.path))

    def load(source):
        Path("claims.py").write_text(HEADER + source)
        return load_claims("claims.py")

    return load
