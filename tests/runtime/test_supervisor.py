import threading

import pytest

from msadh.runtime.deadline import Deadline
from msadh.runtime.supervisor import run_supervised


def test_work_that_ignores_the_deadline_is_left_behind():
    release, finished = threading.Event(), threading.Event()
    run_supervised(lambda: release.wait(60) and finished.set(), Deadline(0))
    assert not finished.is_set()
    release.set()
    assert finished.wait(60)


def test_a_failure_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_supervised(lambda: 1 / 0, Deadline())
