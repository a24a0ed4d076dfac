import gc
import signal
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_configure():
    # Tests press Ctrl-C, here and in the processes that they start. A background job ignores it.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def no_callback_swallows_ctrl_c():
    """Hypothesis leaves one in the collector, where Python drops a KeyboardInterrupt."""
    gc.callbacks[:] = [each for each in gc.callbacks if "gc_cumulative_time" not in repr(each)]


@pytest.fixture(scope="session")
def shared():
    """The folder of public matrices beside the checkout, which the project does not ship."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the public matrices in ../shared/data are not here")
    return SHARED
