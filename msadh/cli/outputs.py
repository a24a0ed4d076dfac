"""The files that `msadh solve` and `msadh support` write."""

import shutil
import sys
import tempfile
import warnings
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

from msadh.api.calls import tell
from msadh.cli.flag_groups import Command
from msadh.cli.flags import Spelling, flags_of
from msadh.errors import InputError, MsadhError
from msadh.methods.outputs import TreeOutputs
from msadh.runtime.files import write_new

Outputs = Mapping[str, str]
"""Paths, by the name of their flag."""
TREE_KINDS = {"newick", "nexus", "graphml", "dot", "h5td"}


def writes_outputs(skip: Collection[str] = ()) -> Callable[[Command], Command]:
    """Gives a command the keywords of `save` as flags, in place of its `saving` parameter."""
    annotate = Spelling("FILE|COLUMN", kind=list[str])
    return flags_of(TreeOutputs.save, "saving", ("name", *skip), annotate=annotate)


@dataclass
class Delivery:
    """Which outputs were written, and what went wrong with the others."""

    written: dict[str, str] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)


def check_standard_output(outputs: Outputs, is_free: bool) -> None:
    """`is_free` is whether standard output is not needed for a report."""
    piped = [kind for kind, path in outputs.items() if path == "-"]
    for kind in piped:
        if kind in ("plot", "certificate", "h5td"):
            raise InputError(f"--{kind} needs a file's name, not -")
        if not is_free or len(piped) > 1:
            raise InputError(f"--{kind} cannot be -, as something else goes to standard output")


def deliver(result: Any, outputs: Outputs, style: Mapping[str, Any]) -> Delivery:
    """Write each output. One that fails, or is cut short by Ctrl-C, does not stop the next.

    Standard output comes last, since a reader that is slow or gone must not hold up a file.
    """
    delivery = Delivery()
    for kind, path in sorted(outputs.items(), key=lambda output: output[1] == "-"):
        try:
            _write(result, kind, path, style)
        except KeyboardInterrupt:
            delivery.errors.append(f"--{kind}: {path}: interrupted")
        except Exception as error:
            cause = str(error) if isinstance(error, MsadhError) else f"{path}: {error!r}"
            delivery.errors.append(f"--{kind}: {cause}")
        else:
            delivery.written[kind] = path
    return delivery


def _write(result: Any, kind: str, path: str, style: Mapping[str, Any]) -> None:
    if kind == "certificate":
        from msadh.api.solve import certify
        from msadh.cli.progress import native_output_to_stderr

        with native_output_to_stderr():
            certify(result, path)
    else:
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as raised:
            result.save(**{kind: path}, **style)
        # What one library deprecates in another is nothing that the user can mend.
        ours = (each for each in raised if not issubclass(each.category, DeprecationWarning))
        tell(f"warning: {path}: {warning.message}" for warning in ours)


def last_resort(newick: str, name: str, label: str = "", stream: TextIO | None = None) -> str:
    """What to print of a tree that no file has. A long one would push the result off a terminal."""
    columns, lines = shutil.get_terminal_size()
    if (stream or sys.stdout).isatty() and len(newick) > columns * max(lines // 4, 4):
        for folder in (Path(), Path(tempfile.gettempdir())):
            with suppress(OSError, InputError):
                content = f"{newick}\n".encode(errors="backslashreplace")
                path = write_new(folder / f"{name}.msadh", ".nwk", content)
                return f"wrote {path}, as the tree is too long to show (--newick - prints it)"
    return f"\n{label}{newick}"
