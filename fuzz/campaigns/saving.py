"""The files that a campaign leaves, and finds again on its next run."""

import glob
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from msadh.runtime.files import write_atomically

from ..cases import thresholds
from ..cases.kinds import BYTES
from ..claims.files import UserClaim
from .judge import Subject, resolve

WITNESSES = "worst"
_CASE_FILE = re.compile(r"-[0-9a-f]{8}\.(csv|txt|phy|nex|draws\.json)")
_MOST_STARTS = 64
_LONGEST_NAME = 120


def files_of(
    subject: Subject, case: Any, folder: Path, lowered: thresholds.Lowered | None = None
) -> dict[Path, bytes]:
    """The case's own file comes first. The name has a digest, so no run overwrites another's."""
    kind = resolve(subject).kind
    suffix, content = kind.save(case)
    contents, digest = {suffix: content, **kind.attachments(case)}, kind.digest(case)
    if not isinstance(subject, str):
        # The order of the rows may matter to someone else's code.
        digest = BYTES.digest(b"".join(contents.values()))
    if lowered:
        contents[thresholds.ENDING] = thresholds.to_file(lowered)
        digest = BYTES.digest(digest + contents[thresholds.ENDING])
    stem = f"{_file_name(subject)}-{digest.hex()[:8]}"
    return {folder / (stem + ending): data for ending, data in contents.items()}


def write(files: dict[Path, bytes]) -> Path:
    for path, data in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, data)
    return next(iter(files))


def saved_cases(subject: Subject, folder: Path) -> list[Any]:
    """The newest failures and witnesses of this property, as far as they are still its cases."""
    name, tested = _file_name(subject), resolve(subject)
    paths = [
        path
        for place in (folder, folder / WITNESSES)
        for path in place.glob(f"{glob.escape(name)}-*")
        if _CASE_FILE.fullmatch(path.name, len(name)) and path.is_file()
    ]
    is_drawn = isinstance(subject, UserClaim) and subject.has_own_generator
    cases: dict[Any, None] = {}
    for path in sorted(paths, key=lambda path: -path.stat().st_mtime)[:_MOST_STARTS]:
        # A user's generator may fail in any way on the numbers of its former self.
        with suppress(Exception):
            case = tested.kind.load(path)
            if not (is_drawn and tested.kind.matrix(case) is case and not tested.box):
                cases[case] = None
    return list(cases)


def _file_name(subject: Subject) -> str:
    return re.sub(r"[^\w.+-]|^[.-]", "_", resolve(subject).name, flags=re.ASCII)[:_LONGEST_NAME]
