"""Hold `msadh support` against true trees, beside published figures, and time it."""

import json
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median
from typing import Any
from unittest import mock

import msadh
from benchmarks.harness import describe_machine, make_parser, run_command, show_seconds, table
from benchmarks.process import ROOT, Finished, measure
from benchmarks.support import calibration
from benchmarks.support.truth import Judged, Known, judge, read_known
from msadh.clades.ways.parameters import Parameters
from msadh.engine.kernel_cache import compile_kernels
from msadh.errors import MsadhError

PARTS = ("accuracy", "ways", "terms", "tumour")
_LEAST_SUPPORT = 0.3
_TERMS: dict[str, dict[str, float]] = {
    "the whole model": {},
    "the chance of an edit fixed at 0.12": {"edit_price": 0.734, "unedited_price": 0.6},
    "no price for unedited sites": {"unedited_price": 0.0},
    "no silencing": {"silencing": 0},
    "gains at 2, and the prior alone": {"edit_price": 2, "unedited_price": 0.0, "silencing": 0},
}


def _command(matrix: Path, priors: Path | None, *flags: object) -> tuple[Finished, dict[str, Any]]:
    costs = ["--priors", priors] if priors else []
    words = [sys.executable, "-m", "msadh", "support", matrix, *costs, *flags, "--json"]
    if (run := measure(words, 400)).exit_code:
        raise MsadhError(f"{matrix.name}: {run.complaint}")
    return run, json.loads(run.stdout)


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
        runs = [_command(k.matrix, k.priors, "--min-support", _LEAST_SUPPORT) for k in simulations]
        judged = [judge(k, r["clades"]) for k, (_, r) in zip(simulations, runs, strict=True)]
        sets["simulations"], seconds = judged, [run.seconds for run, _ in runs]
        print(_beside_published(f"Simulations: F1 from support {_LEAST_SUPPORT}", judged, float))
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


def terms(simulations: Sequence[Known], colonies: Sequence[Known]) -> None:
    """Short chains keep this quick."""
    estimate, rows = Parameters.estimate, []
    for name, fixed in _TERMS.items():
        with mock.patch.object(
            Parameters, "estimate", lambda s, f=fixed: replace(estimate(s), **f)
        ):
            simulated = _in_process(simulations, min_support=_LEAST_SUPPORT, chains=2, sweeps=64)
            filmed = _in_process(colonies, chains=2, sweeps=600)
        rows.append([name, f"{_mean_f1(simulated):.3f}", f"{1 - _mean_f1(filmed):.3f}"])
    print(table("What each term is worth", ["", "simulations, F1", "intMEMOIR, RF"], rows))


def tumour(data: Path) -> None:
    matrix, priors = (
        data / f"lineage/3724_NT_All_{e}" for e in ("character_matrix.txt", "priors.csv")
    )
    rows = []
    for by in ("probability", "ties"):
        run, report = _command(matrix, priors, "--by", by)
        figures = [report[key] for key in ("sweeps", "spread", "chains_agree")]
        rows.append([by, show_seconds(run.seconds), f"{run.megabytes:.0f}", *figures])
    print(table("Tumour 3724", ["", "seconds", "MB", "sweeps", "spread", "chains agree"], rows))


def main() -> None:
    parser = make_parser("support", __doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--plot", type=Path, help="where to draw the calibration")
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
    if "terms" in arguments.parts:
        terms([each for each in simulations if each.is_held_out], colonies)
    if "tumour" in arguments.parts:
        tumour(data)


if __name__ == "__main__":
    run_command(main)
