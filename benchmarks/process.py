"""Run one command as its own process, and measure it."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from msadh.errors import InputError
from msadh.text.display import printable, shorten

ROOT = Path(__file__).parents[1]
# GNU time reads the peak, as a child of this process would inherit this process's own.
_TOOLS = ("time", "timeout", "prlimit")
# An installed package has its bytecode, so compiling that is no part of a start-up.
_KEEP_BYTECODE = {"PYTHONDONTWRITEBYTECODE": ""}
_TIMED_OUT = (124, 128 + signal.SIGALRM)


@dataclass(frozen=True)
class Finished:
    exit_code: int
    stdout: str
    stderr: str
    seconds: float
    megabytes: float
    timed_out: bool

    @property
    def complaint(self) -> str:
        """Why it failed, as far as it said."""
        last_words = self.stderr.strip().splitlines()[-1:]
        return shorten(printable(": ".join([f"exit {self.exit_code}", *last_words])), 160)


def measure(
    command: Sequence[object],
    limit: float,
    *,
    gigabytes: float | None = None,
    stdin: str = "",
    folder: Path = ROOT,
    environment: Mapping[str, str] | None = None,
) -> Finished:
    """The command is stopped after `limit` seconds, even if the benchmark is killed first."""
    if absent := [tool for tool in _TOOLS if not shutil.which(tool)]:
        raise InputError(f"the benchmarks need these Linux tools: {', '.join(absent)}")
    cap = ["prlimit", "--core=0", f"--data={int(gigabytes * 1e9)}"] if gigabytes else []
    with tempfile.NamedTemporaryFile("r") as peak:
        meter = ["time", "--quiet", "--format=%M", f"--output={peak.name}"]
        timer = ["timeout", "--foreground", "--kill-after=2", limit]
        start = time.perf_counter()
        process = subprocess.run(
            [str(word) for word in (*meter, *timer, *cap, *command)],
            input=stdin,
            cwd=folder,
            env={**os.environ, **_KEEP_BYTECODE, **(environment or {})},
            capture_output=True,
            text=True,
            errors="replace",
        )
        seconds = time.perf_counter() - start
        megabytes = int(peak.read() or 0) * 1024 / 1e6
    code = process.returncode
    timed_out = code in _TIMED_OUT or (code != 0 and seconds >= limit)
    return Finished(code, process.stdout, process.stderr, seconds, megabytes, timed_out)
