"""The results as a picture: a line for each input, and a panel for each measure."""

import io
from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from benchmarks.peers.report import solvers_in
from benchmarks.peers.results import OURS, Outcome, Results, Row, Run
from benchmarks.peers.solvers import SOLVERS

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#000000", "#D55E00", "#E69F00", "#0072B2", "#56B4E9", "#009E73", "#CC79A7", "#777777")
_STYLES = dict(zip(SOLVERS, zip(_COLOURS, "os^DvP<>", strict=True), strict=True))
_Measure = Callable[[Row, Run], float | None]


def _percent_off_best(row: Row, value: float | None) -> float | None:
    best = min((run.cost for run in row.runs.values() if run.cost is not None), default=0)
    return 100 * abs(value - best) / best if best and value is not None else None


_PANELS: dict[str, _Measure] = {
    "Cost, % above the best tree": lambda row, run: _percent_off_best(row, run.cost),
    "Bound, % below the best tree": lambda row, run: _percent_off_best(row, run.bound),
    "Solving seconds": lambda _, run: run.solving_seconds,
    "Whole-process seconds": lambda _, run: run.process_seconds,
    "Peak memory, MB": lambda _, run: run.megabytes,
}


def draw(results: Results) -> bytes:
    """A PNG."""
    named = sorted(results.rows.items(), key=lambda item: item[1].taxa)
    rows, solvers = [row for _, row in named], solvers_in(results)
    figure = Figure(figsize=(15, 1.6 + 0.3 * len(rows)), layout="constrained")
    panels = figure.subplots(1, len(_PANELS), sharey=True)
    for axes, (title, measure) in zip(panels, _PANELS.items(), strict=True):
        _draw_panel(axes, rows, solvers, measure)
        axes.set_title(title, fontsize=11)
        if "%" in title:
            axes.set_xscale("symlog", linthresh=1, linscale=0.5)
            axes.set_xlim(-0.3, 1.5 * max(100, axes.dataLim.x1))
        else:
            axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.tick_params(axis="x", which="minor", labelbottom=False)
    labels = [f"{name} ({row.taxa:,} taxa)" for name, row in named]
    panels[0].set_yticks(range(len(rows)), labels, parse_math=False)
    panels[0].set_ylim(len(rows) - 0.5, -0.5)
    keys = [Line2D([], [], color=_STYLES[s][0], marker=_STYLES[s][1], label=s) for s in solvers]
    keys.append(Line2D([], [], color="grey", marker="o", mfc="none", label="hollow: stopped early"))
    keys.append(Line2D([], [], color="grey", marker="x", label="failed"))
    for key in keys:
        key.set_linestyle("")
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), frameon=False)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    return picture.getvalue()


def _draw_panel(axes: Axes, rows: list[Row], solvers: list[str], measure: _Measure) -> None:
    axes.grid(axis="x", color="#dddddd")
    for line, row in enumerate(rows):
        if line % 2:
            axes.axhspan(line - 0.5, line + 0.5, color="#f2f2f2", zorder=0)
        for place, solver in enumerate(solvers):
            run = row.runs.get(solver)
            if run is None or (value := measure(row, run)) is None:
                continue
            colour, marker = _STYLES[solver]
            was_stopped = run.outcome in (Outcome.TIMED_OUT, Outcome.BROKEN_OFF)
            axes.plot(
                value,
                line + 0.7 * ((place + 0.5) / len(solvers) - 0.5),
                marker="x" if run.outcome is Outcome.FAILED else marker,
                color=colour,
                markerfacecolor="none" if was_stopped else colour,
                markersize=5.5,
                zorder=4 if solver == OURS else 3,
            )
