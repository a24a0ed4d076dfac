"""The notes of a run: whatever it passes over, and where the figures of its failures are."""

from pathlib import Path

from msadh.errors import InputError
from msadh.text.display import list_some

from ..explain.files import save_explanation
from .baselines import Baseline
from .candidates import GatedClaims, GatedSolver
from .corpus_files import Corpus
from .outcome import GateOutcome
from .settings import GateSettings

_MOST_FIGURES = 5
_LONGEST_NAME = 100


def passed_over(settings: GateSettings, corpus: Corpus, baseline: Baseline) -> list[str]:
    candidate = settings.candidate
    notes = [
        f"{name}: {note}"
        for name, instance in corpus.matrices.items()
        for note in instance.notes
        if note.startswith("warning")
    ]
    ours = settings.baseline_path, settings.junit, settings.markdown, Path(candidate.label)
    known = {path.absolute() for path in ours if path}
    if others := [str(path) for path in corpus.others if path.absolute() not in known]:
        notes.append(f"not read as matrices: {list_some(others)}")
    running = {candidate.label}
    if isinstance(candidate, GatedClaims):
        running = {claim.name for claim in candidate.claims}
    if idle := sorted((baseline.solvers | baseline.claims) - running):
        notes.append(f"in the baseline, but not part of this run: {list_some(idle)}")
    is_inexact = isinstance(candidate, GatedSolver) and not candidate.solver.is_exact
    if is_inexact and not (baseline.expects(candidate.label) or settings.update):
        notes.append("the baseline has no solver's costs, so none can have worsened")
    return notes


def save_figures(settings: GateSettings, corpus: Corpus, outcome: GateOutcome) -> list[str]:
    """For the first few matrices on which a user's solver or claim fails."""
    kinds = {"violated claim", "failed run", "changed optimum", "worsened approximation"}
    failed = {
        name: finding.message
        for name, finding in outcome.findings
        if finding.kind in kinds and (finding.is_fault or not settings.update)
    }
    candidate, notes = settings.candidate, []
    if not (settings.out and isinstance(candidate, GatedSolver | GatedClaims)):
        return []
    label = candidate.name if isinstance(candidate, GatedSolver) else Path(candidate.label).stem
    for name in list(failed)[:_MOST_FIGURES]:
        instance, answer = outcome.replays[name].answer or (corpus.matrices[name], None)
        case = settings.out / f"{label}-{name.replace('/', '-')[-_LONGEST_NAME:]}.case"
        try:
            settings.out.mkdir(parents=True, exist_ok=True)
            title = f"{name}: {failed[name]}"
            notes.append(f"{name}: see {save_explanation(case, instance, answer, title)[-1]}")
        except (OSError, InputError) as error:
            notes.append(f"{name}: its figure could not be saved: {error}")
    return notes
