"""Hold `msadh support` against true trees, beside published figures, and time it."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean, median
from typing import Any

import msadh
from benchmarks.harness import describe_machine, make_parser, run_command, show_seconds, table
from benchmarks.process import ROOT
from benchmarks.support import calibration, held_out, large, noisy
from benchmarks.support.truth import LEAST_SUPPORT, Judged, Known, judge, read_known, run_support
from msadh.engine.kernel_cache import compile_kernels

PARTS = ("accuracy", "ways", "wrong-calls", "held-out", "tumours", "large")


def _in_process(known: Sequence[Known], **options: Any) -> list[Judged]:
    return [judge(each, msadh.support(each.read(), **options).table("clades")) for each in known]


def _beside_published(title: str, judged: Sequence[Judged], score: Callable[[float], float]) -> str:
    programs, rows = list(judged[0].known.published), []
    for name, kinds in (("all", (True, False)), ("held out", (True,))):
        if part := [each for each in judged if each.known.is_held_out in kinds]:
            theirs = (fmean(each.known.published[p] for each in part) for p in programs)
            means = [fmean(score(each.f1) for each in part), *theirs]
            rows.append([f"{name} ({len(part)})", *(f"{mean:.3f}" for mean in means)])
    return table(title, ["", "msadh support", *programs], rows)


def accuracy(simulations: Sequence[Known], colonies: Sequence[Known], plot: Path | None) -> None:
    sets: dict[str, list[Judged]] = {}
    if simulations:
        runs = [
            run_support(k.matrix, k.priors, "--min-support", LEAST_SUPPORT) for k in simulations
        ]
        judged = [judge(k, r["clades"]) for k, (_, r) in zip(simulations, runs, strict=True)]
        sets["simulations"], seconds = judged, [run.seconds for run, _ in runs]
        print(_beside_published(f"Simulations: F1 from support {LEAST_SUPPORT}", judged, float))
        print(
            f"Whole process: median {show_seconds(median(seconds))} s, at most "
            f"{show_seconds(max(seconds))} s. Chains agreed on "
            f"{sum(report['chains_agree'] for _, report in runs)} of {len(runs)}.\n"
        )
    if colonies:
        sets["intMEMOIR"] = _in_process(colonies)
        print(_beside_published("intMEMOIR: RF", sets["intMEMOIR"], lambda f1: 1 - f1))
    print(calibration.describe(sets))
    if plot:
        calibration.draw(sets, plot)


def _mean_f1(judged: Sequence[Judged]) -> float:
    return fmean(each.f1 for each in judged) if judged else float("nan")


def ways(colonies: Sequence[Known]) -> None:
    solved = [(each, each.clades(msadh.solve(each.read()).newick or "")) for each in colonies]
    sets = {"solve": [judge(k, ({"support": 1, "taxa": c} for c in found)) for k, found in solved]}
    sets["ties"] = _in_process(colonies, by="ties")
    sets["bootstrap"] = _in_process(colonies, by="bootstrap", replicates=20)
    # Many clades of equal cells have equal support, and the seed chooses among them.
    sets |= {f"probability, seed {seed}": _in_process(colonies, seed=seed) for seed in (1, 2, 3)}
    rows = [[name, f"{1 - _mean_f1(judged):.3f}"] for name, judged in sets.items()]
    print(table("intMEMOIR by other ways", ["", "RF"], rows), calibration.describe(sets), sep="\n")


def main() -> None:
    parser = make_parser("support", __doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--plot", type=Path, help="where to draw the calibration")
    parser.add_argument("--sweeps", type=int, help="the chains' length, for held-out sites")
    parser.add_argument("--taxa", type=int, default=200_000, help="the size of the large run")
    arguments = parser.parse_args()
    data = (arguments.data or ROOT.parent / "shared" / "data").resolve()
    simulations, colonies = (
        [
            k
            for k in read_known(data / "truth" / name)
            if any(t in k.matrix.name for t in arguments.inputs)
        ]
        for name in ("simulated/published_f1.tsv", "intmemoir/published_rf.tsv")
    )
    warnings.filterwarnings("ignore", "the chains do not agree")
    compile_kernels()
    compile_kernels("msadh.clades.kernels")
    print(f"{describe_machine()}\n")
    if "accuracy" in arguments.parts:
        accuracy(simulations, colonies, arguments.plot)
    if "ways" in arguments.parts:
        ways(colonies)
    if "wrong-calls" in arguments.parts:
        noisy.wrong_calls(data / "truth" / "noisy", arguments.inputs)
    if "held-out" in arguments.parts:
        held_out.compare(data, arguments.inputs, arguments.sweeps)
    if "tumours" in arguments.parts:
        large.tumours(data / "lineage", arguments.inputs)
    if "large" in arguments.parts:
        large.simulated(arguments.taxa)


if __name__ == "__main__":
    run_command(main)
