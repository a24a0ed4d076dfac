import subprocess
import sys
import threading

import pytest

from msadh.engine.threads import Crew, Pace


def test_tasks_run_all_at_once_and_a_fault_reaches_the_caller():
    crew, barrier = Crew(), threading.Barrier(4, timeout=60)
    assert sorted(crew.run([barrier.wait] * 4)) == [0, 1, 2, 3]
    with pytest.raises(ZeroDivisionError):
        crew.run([lambda: 1, lambda: 1 / 0])
    assert crew.run([lambda: 1, lambda: 2]) == [1, 2]
    crew.close()


def test_a_crew_works_after_the_main_thread_has_ended():
    script = """
import threading
from msadh.engine.threads import Crew
def late():
    threading.main_thread().join()
    print(Crew().run([lambda: 1, lambda: 2]))
threading.Thread(target=late).start()
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout == "[1, 2]\n"


def test_the_pace_follows_the_machine_as_it_gets_busy_and_idle_again():
    now, used = [0.0], []
    pace = Pace(lambda: now[0])
    for seconds_on_two, faster in [(0.6, 2), (2.5, 1), (0.6, 2)]:

        def step(threads, seconds_on_two=seconds_on_two):
            used.append(threads)
            now[0] += seconds_on_two if threads == 2 else 1.0

        for _ in range(300):
            pace.run(step, 2, work=7)
        assert used[-300:].count(faster) > 240
        assert used[-100:].count(faster) > 90
