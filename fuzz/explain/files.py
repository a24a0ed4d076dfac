"""Save a failing answer, an optimal tree and a figure of the two, beside the failing matrix."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from msadh.methods.dispatch import solve_instance
from msadh.methods.options import SolveOptions
from msadh.model import bits
from msadh.model.arborescence import Arborescence
from msadh.model.instance import Instance
from msadh.runtime.files import write_atomically
from msadh.writers.pictures import render

from ..checks.certified import enclose_optimum
from .diagrams import Arcs, Diagram, to_diagram

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SECONDS = 5.0


def save_explanation(
    case_file: Path,
    instance: Instance,
    answer: Arborescence | Arcs | str | None = None,
    title: str = "",
) -> list[Path]:
    """Write STEM.answer.nwk or STEM.answer.arcs, STEM.optimal.nwk and STEM.png, and list them.

    The answer is a tree, Newick text or (tail, head) arcs, and need not be valid. A tree that is
    not proved optimal within seconds goes to STEM.best.nwk.
    """
    contents: dict[str, str | bytes] = {}
    trees: dict[str, Diagram] = {}
    if answer is not None:
        trees["answer"] = to_diagram(instance, answer)
        if isinstance(answer, str):
            contents[".answer.nwk"] = answer.strip().encode(errors="replace") + b"\n"
        else:
            arcs = answer.edges() if isinstance(answer, Arborescence) else answer
            contents[".answer.arcs"] = _spell_arcs(arcs, instance.num_characters)
    # The failure may be the engine's own, and the rest is still worth having.
    with suppress(Exception):
        best = solve_instance(instance, SolveOptions(time_limit=_SECONDS, threads=1)).tree
        assert best is not None
        is_optimal = enclose_optimum(instance, _SECONDS).least == best.units
        contents[".optimal.nwk" if is_optimal else ".best.nwk"] = best.to_newick() + "\n"
        trees["optimal tree" if is_optimal else "best tree found"] = to_diagram(instance, best)
    contents[".png"] = _to_picture(instance, trees, title)
    files = {case_file.with_name(case_file.stem + end): data for end, data in contents.items()}
    for path, content in files.items():
        write_atomically(path, content)
    return list(files)


def _spell_arcs(arcs: Arcs, width: int) -> str:
    """A line for each arc, with character 1 as the leftmost digit, as in the matrix."""

    def spell(vertex: int) -> str:
        return bits.to_string(vertex, width) if 0 <= vertex < 1 << width else hex(vertex)

    return "".join(f"{spell(tail)} {spell(head)}\n" for tail, head in arcs)


def _to_picture(instance: Instance, trees: dict[str, Diagram], title: str) -> bytes:
    def draw() -> "Figure":
        from .page import draw_page

        return draw_page(instance, trees, title)

    return render(draw, "png", dpi=130)
