import os
import subprocess
import sys
import time

import pytest

from msadh_fuzz.sandbox import Crash, Hang, Sandbox


@pytest.mark.parametrize("forked", [False, True])
def test_it_outlives_errors_crashes_and_hangs(forked):
    with Sandbox(forked=forked) as sandbox:
        first = sandbox.call(os.getpid)
        with pytest.raises(ValueError, match="nonsense"):
            sandbox.call(int, "nonsense")
        assert sandbox.call(os.getpid) == first != os.getpid()
        with pytest.raises(Crash, match="exit code 7"):
            sandbox.call(os._exit, 7)
        with pytest.raises(Hang):
            sandbox.call(time.sleep, 600, time_limit=0.05)
        assert sandbox.call(abs, -3) == 3
    with pytest.raises(Crash):
        sandbox.call(abs, -3)


def test_closing_ends_what_the_call_started(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    holder = f"import time; held = open({str(pipe)!r}, 'w'); time.sleep(600)"
    with Sandbox() as sandbox:
        sandbox.call(
            os.posix_spawn, sys.executable, [sys.executable, "-c", holder], dict(os.environ)
        )
        stream = pipe.open()
    # The pipe ends only when its writer is gone.
    with stream:
        assert subprocess.run(["cat"], stdin=stream, timeout=60).returncode == 0
