"""The outcome of one run of the gate, as text, JSON, JUnit XML and Markdown."""

from typing import Any, Self

from msadh.text.display import printable

from ..campaigns import junit
from . import markdown
from .outcome import GateOutcome


class GateReport(str):
    """What `gate` found. It is the text that the command prints, which pytest then shows whole."""

    _outcome: GateOutcome

    def __new__(cls, outcome: GateOutcome) -> Self:
        report = super().__new__(cls, _to_text(outcome))
        report._outcome = outcome
        return report

    def __getnewargs__(self) -> Any:
        return (self._outcome,)

    __repr__ = str.__str__

    @property
    def passed(self) -> bool:
        """The run came to its end, with no finding but those that an update accepted."""
        return self._outcome.passed

    def to_json(self) -> dict[str, Any]:
        """The object that ``msadh-fuzz gate --json`` prints."""
        outcome = self._outcome
        return {
            "passed": outcome.passed,
            "stopped": outcome.stopped,
            "updated": outcome.written is not None,
            "subject": outcome.label,
            "matrices": outcome.num_judged,
            "skipped": list(outcome.skips),
            "skip_reasons": list(outcome.skips.values()),
            "findings": [
                {"file": name, "kind": one.kind, "message": one.message, "traceback": one.traceback}
                for name, one in outcome.findings
            ],
            "improvements": outcome.improvements,
            "omissions": outcome.omissions,
            "notes": outcome.notes,
            "campaign": outcome.campaign.to_json() if outcome.campaign else None,
        }

    def to_junit(self) -> str:
        """JUnit XML, with a test case for each matrix, judged or skipped, and each property."""
        outcome, cases = self._outcome, []
        for name, replay in sorted(outcome.replays.items()):
            found = [f"{one.kind}: {one.message}" for one in sorted(replay.findings)]
            found += [line for one in replay.findings for line in one.traceback.splitlines()]
            output = [*replay.improvements, *replay.omissions]
            if outcome.written:
                found, output = [], [*(f"accepted {line}" for line in found), *output]
            result = "failure" if found else "skipped" if replay.skipped else None
            details = found or [replay.skipped or ""]
            cases.append(junit.TestCase(f"corpus.{name}", result, details, output))
        if outcome.interruption:
            cases.append(junit.TestCase("corpus", "error", [outcome.interruption]))
        return junit.to_xml(cases + (outcome.campaign.to_cases() if outcome.campaign else []))

    def to_markdown(self) -> str:
        """A summary for the page of a CI run, such as GitHub's step summary."""
        outcome = self._outcome
        return markdown.summarise(self.to_json(), outcome.verdict(), str(outcome.campaign or ""))


def _to_text(outcome: GateOutcome) -> str:
    mark = "accepted" if outcome.written else "FAILED"
    tracebacks = dict.fromkeys(finding.traceback for _, finding in outcome.findings)
    lines = [
        *(f"skipped {name}: {reason}" for name, reason in outcome.skips.items()),
        *(f"in part {line}" for line in outcome.omissions),
        *(f"improved {line}" for line in outcome.improvements),
        *(f"{mark} {name}: {one.kind}: {one.message}" for name, one in outcome.findings),
        *(f"  {line}" for traceback in tracebacks for line in traceback.splitlines()),
        *outcome.notes,
        outcome.verdict(),
    ]
    campaign = [str(outcome.campaign), ""] if outcome.campaign else []
    return "\n".join([*campaign, *map(printable, lines)])
