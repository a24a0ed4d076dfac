"""The results as Markdown."""

from collections import Counter

from benchmarks.harness import show_cost, show_seconds, show_verdict, table
from benchmarks.peers import judging
from benchmarks.peers.results import OURS, Outcome, Results, Run
from benchmarks.peers.solvers import SOLVERS

_LEGEND = """\
Each cell has the cost, in bold if the solver calls it optimal; any lower bound (≥); and the
solving seconds. Solving time leaves out imports and reading, except for PHYLIP, which has no clock
of its own. It includes loading msadh's compiled kernels. msadh has every core and a peer has one.
Peers get each distinct row once, and their trees are rescored as they stand.
n/a: the solver cannot take this input. Empty: not run."""


def solvers_in(results: Results) -> list[str]:
    return [name for name in SOLVERS if any(name in row.runs for row in results.rows.values())]


def summary(results: Results) -> str:
    parts = [_overview(results), _LEGEND + "\n", _duels(results), _races(results), _losses(results)]
    return "\n".join([f"Measured on {results.machine}.\n", *parts])


def every_run(results: Results) -> str:
    header = ["Input", "Solver", "Outcome", "Cost", "Bound", "Solving s", "Process s", "MB", "Note"]
    rows = [
        [
            *(name, solver, run.outcome, show_cost(run.cost), show_cost(run.bound)),
            *(show_seconds(run.solving_seconds), show_seconds(run.process_seconds)),
            *(_megabytes(run), run.note.replace("|", r"\|")),
        ]
        for name, row in results.rows.items()
        for solver in SOLVERS
        if (run := row.runs.get(solver))
    ]
    return table("Every run", header, rows)


def _megabytes(run: Run) -> str:
    return "-" if run.megabytes is None else f"{run.megabytes:,.0f}"


def cell(run: Run | None) -> str:
    if run is None:
        return ""
    if run.outcome is Outcome.CANNOT_TAKE:
        return "n/a"
    if run.cost is None:
        return run.outcome
    cost, is_proved = show_cost(run.cost), run.outcome is Outcome.OPTIMAL
    words = [f"**{cost}**" if is_proved else cost]
    if run.bound is not None and not is_proved:
        words.append(f"≥ {show_cost(run.bound)}")
    if run.outcome in (Outcome.TIMED_OUT, Outcome.BROKEN_OFF):
        words.append(f"({run.outcome})")
    elif run.solving_seconds is not None:
        words.append(f"({show_seconds(run.solving_seconds)} s)")
    return " ".join(words)


def _overview(results: Results) -> str:
    solvers, runs = solvers_in(results), (row.runs.values() for row in results.rows.values())
    limits = Counter(run.limit for some in runs for run in some if run.limit)
    rows = [
        [name, f"{row.taxa:,} × {row.characters:,}", *(cell(row.runs.get(s)) for s in solvers)]
        for name, row in results.rows.items()
    ]
    title = "Side by side" + "".join(f", limit {usual:g} s" for usual, _ in limits.most_common(1))
    return table(title, ["Input", "Size", *solvers], rows)


def _duels(results: Results) -> str:
    duels = [(name, duel) for name, row in results.rows.items() for duel in judging.duels(row)]
    lost = [
        [name, duel.peer, show_seconds(duel.seconds), show_cost(duel.theirs), show_cost(duel.ours)]
        for name, duel in duels
        if duel.is_lost
    ]
    title = f"No peer finds a cheaper tree in the same time ({judging.LEAST_SECONDS:g} s at least)"
    verdict = show_verdict(not lost) if duels else "not judged"
    count = f"{verdict}: {len(lost)} of the peers' {len(duels)} trees are cheaper than ours.\n"
    if not lost:
        return f"### {title}\n\n{count}"
    return table(title, ["Input", "Peer", "Seconds", "Its cost", "Ours"], lost) + f"\n{count}"


def _races(results: Results) -> str:
    rows, verdicts = [], Counter[bool | None]()
    for name, row in results.rows.items():
        for race in judging.races(row):
            theirs, ours = row.runs[race.peer], row.runs[OURS]
            at_least = "≥ " if race.is_lower_bound else ""
            ratio = "-" if race.ratio is None else f"{at_least}{int(race.ratio):,}"
            times = (
                at_least + show_seconds(theirs.solving_seconds),
                show_seconds(ours.solving_seconds),
            )
            verdict = "undecided" if race.is_met is None else show_verdict(race.is_met)
            rows.append([name, race.peer, theirs.outcome, *times, ratio, verdict])
            verdicts[race.is_met] += 1
    title = (
        f"A proof {judging.SPEED_UP} times sooner, up to {judging.MOST_TAXA} taxa, "
        f"where an exact peer takes over {judging.SLOW_SECONDS:g} s or fails"
    )
    header = ["Input", "Peer", "Outcome", "Its seconds", "Ours", "Ratio", "Target"]
    count = f"{verdicts[True]} met, {verdicts[False]} missed, {verdicts[None]} undecided."
    advice = " `--long-limit` gives those peers more time." if verdicts[None] else ""
    return f"{table(title, header, rows)}\n{count}{advice}\n"


def _losses(results: Results) -> str:
    def against(theirs: Run, ours: Run) -> list[str]:
        return [
            f"{cell(theirs)} / {cell(ours)}",
            f"{show_seconds(theirs.process_seconds)} / {show_seconds(ours.process_seconds)}",
            f"{_megabytes(theirs)} / {_megabytes(ours)}",
        ]

    rows = [
        [name, peer, ", ".join(respects), *against(row.runs[peer], row.runs[OURS])]
        for name, row in results.rows.items()
        for peer, respects in judging.losses(row)
    ]
    header = ["Input", "Peer", "Better in", "Result", "Process s", "MB"]
    return table("Where we lose, to a tree at least as cheap (peer / msadh)", header, rows)
