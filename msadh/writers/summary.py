"""A result in a few lines, for a terminal, a picture's title or a notebook."""

import base64
import html
from collections.abc import Mapping
from typing import Any, Protocol

from msadh.model.arborescence import Arborescence
from msadh.text.display import format_cost, format_gap, printable, shorten

_MOST_PICTURED_TAXA = 5000
_MEANINGS = {
    "optimal": "proved: no tree is cheaper",
    "feasible": "a valid tree, not proved the cheapest",
    "no": "proved: no tree is within the budget",
    "unknown": "no tree found, and none ruled out",
}


class Summarised(Protocol):
    """What a summary reads of a `Result`."""

    @property
    def status(self) -> str: ...
    @property
    def stopped(self) -> str | None: ...
    @property
    def method(self) -> str: ...
    @property
    def seconds(self) -> float: ...
    @property
    def details(self) -> Mapping[str, Any]: ...
    @property
    def tree(self) -> Arborescence | None: ...
    @property
    def cost(self) -> float | None: ...
    @property
    def lower_bound(self) -> float: ...
    @property
    def gap(self) -> float | None: ...


def facts(result: Summarised) -> list[tuple[str, str]]:
    rows = [("status", f"{result.status} ({_MEANINGS[result.status]})")]
    if result.stopped:
        rows.append(("stopped", why_stopped(result.stopped, result.details)))
    if "answer" in result.details:
        budget = format_cost(result.details["budget"])
        rows.append(
            ("answer", f"{result.details['answer']} (yes needs a cost of at most {budget})")
        )
    bound = format_cost(result.lower_bound)
    if (tree := result.tree) is None:
        rows.append(("lower bound", bound))
    else:
        once, again = len(tree.good_characters), len(tree.bad_characters)
        rows += [
            ("cost", format_cost(tree.cost)),
            ("lower bound", f"{bound} (gap {format_gap(result.gap)})"),
            ("characters", f"{once:,} gained once, {again:,} more than once"),
            ("penalty q", format_cost(tree.penalty)),
            ("Steiner nodes p", str(tree.num_steiner_nodes)),
        ]
    return [*rows, ("method", result.method), ("time", f"{result.seconds:.2f} s")]


def why_stopped(stopped: str, details: Mapping[str, Any]) -> str:
    if "compiling_seconds" not in details:
        return stopped
    seconds = f"{details['compiling_seconds']:.3g} s"
    return (
        f"{stopped}: {seconds} went on compiling, which only a first run needs; see msadh compile"
    )


def headline(result: Summarised, name: str = "") -> str:
    cost = f"{shorten(name, 40)}: cost " if name else "Cost "
    cost += format_cost(result.cost)
    if result.status == "optimal":
        return f"{cost}, proved optimal"
    return f"{cost}, lower bound {format_cost(result.lower_bound)} (gap {format_gap(result.gap)})"


def to_html(result: Summarised) -> str:
    cell = 'style="text-align:left"'
    rows = "".join(
        f"<tr><th {cell}>{name}</th><td {cell}>{html.escape(printable(value))}</td></tr>"
        for name, value in facts(result)
    )
    if result.tree is None or result.tree.instance.num_taxa > _MOST_PICTURED_TAXA:
        return f"<table>{rows}</table>"
    from msadh.writers.pictures import to_picture

    picture = base64.b64encode(
        to_picture(result.tree.phylogeny, "png", headline(result), dpi=110)
    ).decode()
    return (
        f'<table>{rows}</table><img alt="The tree beside its matrix" style="max-width:100%" '
        f'src="data:image/png;base64,{picture}">'
    )
