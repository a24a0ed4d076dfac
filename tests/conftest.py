from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public matrices beside the checkout, which the project does not ship."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the public matrices in ../shared/data are not here")
    return SHARED
