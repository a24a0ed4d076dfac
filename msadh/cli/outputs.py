"""The files that `msadh solve` writes."""

import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TextIO

from typer import Option

from msadh.cli.common import warn
from msadh.cli.flag_groups import flag_group
from msadh.errors import InputError, MsadhError
from msadh.text.display import format_cost

if TYPE_CHECKING:
    from msadh.methods.result import Result

Outputs = Mapping[str, str]
"""Paths, by the name of their flag."""
TREE_KINDS = {"newick", "nexus", "graphml", "dot", "h5td"}


def _file(purpose: str) -> Any:
    return Option(metavar="FILE", help=purpose)


@flag_group("outputs")
def writes_outputs(
    newick: Annotated[str | None, _file("Write the tree as Newick; - is stdout.")] = None,
    nexus: Annotated[str | None, _file("Write the tree as NEXUS.")] = None,
    graphml: Annotated[str | None, _file("Write the tree as GraphML.")] = None,
    dot: Annotated[str | None, _file("Write the tree for Graphviz.")] = None,
    changes: Annotated[str | None, _file("Write the changes on each edge (.csv, .tsv).")] = None,
    ancestors: Annotated[str | None, _file("Write each ancestor's states.")] = None,
    imputed: Annotated[str | None, _file("Write the state given to each unknown entry.")] = None,
    homoplasy: Annotated[str | None, _file("Write how often each character is gained.")] = None,
    h5td: Annotated[str | None, _file("Write a TreeData with the tree in obst.")] = None,
    certificate: Annotated[str | None, _file("Write a proof for msadh check.")] = None,
    plot: Annotated[str | None, _file("Draw the tree and matrix (.svg, .png, .pdf).")] = None,
) -> None:
    """Gives a command these flags in place of its `outputs` parameter, the quickest first."""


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


def deliver(result: "Result", outputs: Outputs, name: str) -> Delivery:
    wanted = {} if result.tree is None else outputs
    return deliver_each(wanted, lambda kind, path: _write(result, kind, path, name))


def deliver_each(outputs: Outputs, write: Callable[[str, str], None]) -> Delivery:
    """Write each output. One that fails, or is cut short by Ctrl-C, does not stop the next."""
    delivery = Delivery()
    for kind, path in outputs.items():
        try:
            write(kind, path)
        except KeyboardInterrupt:
            delivery.errors.append(f"--{kind}: {path}: interrupted")
        except Exception as error:
            cause = str(error) if isinstance(error, MsadhError) else f"{path}: {error!r}"
            delivery.errors.append(f"--{kind}: {cause}")
        else:
            delivery.written[kind] = path
    return delivery


def last_resort(newick: str, name: str, label: str = "", stream: TextIO | None = None) -> str:
    """What to print of a tree that no file has. A long one would push the result off a terminal."""
    columns, lines = shutil.get_terminal_size()
    if (stream or sys.stdout).isatty() and len(newick) > columns * max(lines // 4, 4):
        for folder in (Path(), Path(tempfile.gettempdir())):
            with suppress(OSError, InputError):
                path = _write_new(folder, name, f"{newick}\n")
                return f"wrote {path}, as the tree is too long to show (--newick - prints it)"
    return f"\n{label}{newick}"


def _write_new(folder: Path, name: str, text: str) -> Path:
    """Under a name that no file has."""
    from msadh.runtime.files import write_atomically

    for number in count(1):
        path = folder / f"{name}.msadh{f'-{number}' * (number > 1)}.nwk"
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            break
    try:
        write_atomically(path, text.encode(errors="backslashreplace"))
    except InputError:
        path.unlink()
        raise
    return path


def _write_certificate(result: "Result", path: str) -> None:
    from msadh.cli.progress import native_output_to_stderr
    from msadh.proofs.certificate import write_certificate

    with native_output_to_stderr():
        bound = write_certificate(result, path)
    if bound < result.lower_bound:
        warn(f"{path} proves a lower bound of only {format_cost(bound)}")


def _write(result: "Result", kind: str, path: str, name: str) -> None:
    from msadh.writers import summary, tree_files

    assert result.tree is not None
    if kind == "certificate":
        _write_certificate(result, path)
        return
    if kind == "newick":
        # The report needs it too, and the result keeps it.
        content = tree_files.encode(f"{result.newick}\n", path)
    else:
        content = tree_files.render(result.tree, kind, path, summary.headline(result, name))
    put(path, content)


def put(path: str, content: bytes) -> None:
    """Write a file whole or not at all, or standard output for ``-``."""
    from msadh.runtime.files import write_atomically

    if path == "-":
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    else:
        write_atomically(path, content)
