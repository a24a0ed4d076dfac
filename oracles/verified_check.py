"""Put certificates before the checker in `lean/`, whose soundness is a theorem.

It is a program of its own. Nothing here can accept a certificate: only its answer does.
"""

import json
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from .certificate import Malformed, Matrix, Proved, Refuted, limits
from .certificate.document import count_recurrences
from .clock import Clock

SOURCES = Path(__file__).with_name("lean")
_POLL_SECONDS = 0.05

Answer = Proved | Refuted | Malformed


class NoAnswer(Exception):
    """The program ended without a verdict. Nothing is proved, and nothing refuted."""


def judge(program: Path, matrix: Matrix, documents: Sequence[Any], clock: Clock) -> list[Answer]:
    """An answer for each document. Raises NoAnswer or TimeoutError.

    It tests neither the digest nor the limits that can be read off a document: `admit` does.
    """
    with tempfile.TemporaryFile() as request:
        lines = b"".join(matrix.lines())
        for document in documents:
            request.writelines([lines, json.dumps(document, separators=(",", ":")).encode(), b"\n"])
        request.seek(0)
        bounds = limits.MAX_ARCS, limits.MAX_DEPTH, limits.MAX_VERIFIED_SETS
        try:
            child = subprocess.Popen(
                [program, *map(str, bounds)],
                stdin=request,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
            )
        except OSError as error:
            raise NoAnswer(f"{program} cannot be run: {error.strerror}") from None
    with child:
        try:
            answers, complaint = _output_of(child, clock)
        finally:
            child.kill()
            child.wait()
    if not child.returncode:
        with suppress(ValueError, KeyError, TypeError):
            pairs = zip(answers.splitlines(), documents, strict=True)
            return [_answer(json.loads(line), document) for line, document in pairs]
    code = child.returncode
    how = f"signal {-code}" if code < 0 else f"exit code {code}"
    cause = complaint.decode(errors="replace").strip().splitlines()[-1:]
    raise NoAnswer(": ".join([f"{program} gave no verdict, and ended with {how}", *cause]))


def _output_of(child: "subprocess.Popen[bytes]", clock: Clock) -> tuple[bytes, bytes]:
    while True:
        clock.check()
        with suppress(subprocess.TimeoutExpired):
            return child.communicate(timeout=_POLL_SECONDS)


def _answer(fields: dict[str, Any], document: Any) -> Answer:
    if "refuted" in fields:
        return Refuted(fields["refuted"])
    if "malformed" in fields:
        return Malformed(fields["malformed"])
    return Proved(fields["lower_bound"], fields["cost"], count_recurrences(document))
