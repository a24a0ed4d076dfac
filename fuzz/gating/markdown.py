"""The gate's outcome in GitHub's Markdown. Names and messages are always set as code."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from msadh.text.display import printable, shorten

# GitHub drops a summary of more than a mebibyte.
MAX_ROWS, MAX_LETTERS, MAX_CAMPAIGN_LETTERS = 100, 300, 100_000


def summarise(report: Mapping[str, Any], verdict: str, campaign: str) -> str:
    """`report` is the gate's JSON, and `campaign` the text of its campaign's report."""
    outcome = "passed" if report["passed"] else "FAILED"
    if report["stopped"]:
        outcome = "unfinished"
    findings = [(one["file"], one["kind"], one["message"]) for one in report["findings"]]
    failures = (report["campaign"] or {}).get("failures", [])
    refuted = [(one["property"], one["message"], one["instance"] or "") for one in failures]
    remarks = [(line,) for key in ("omissions", "notes") for line in report[key]]
    parts = [
        f"## Gate on {_code(report['subject'])}: {outcome}",
        re.sub(r"[\\`*_\[\]<>&~$@#]", r"\\\g<0>", printable(verdict)),
        *_table(["File", "Accepted" if report["updated"] else "Finding", "Details"], findings),
        *_table(["Failed property", "Details", "Smallest case"], refuted),
        *_table(["Improved"], [(line,) for line in report["improvements"]]),
        *_table(["Skipped", "Why"], [*zip(report["skipped"], report["skip_reasons"], strict=True)]),
        *_table(["Notes"], remarks),
    ]
    if campaign:
        fence = _fence(campaign, least=3)
        parts += "### Campaign", f"{fence}text\n{shorten(campaign, MAX_CAMPAIGN_LETTERS)}\n{fence}"
    return "\n\n".join(parts) + "\n"


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    if not rows:
        return []
    cells = [[_code(cell).replace("|", "\\|") for cell in row] for row in rows[:MAX_ROWS]]
    lines = ["| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *cells]]
    rest = len(rows) - MAX_ROWS
    return ["\n".join(lines), *[f"And {rest:,} more."] * (rest > 0)]


def _code(text: str) -> str:
    text = shorten(printable(text), MAX_LETTERS)
    fence, pad = _fence(text, least=1), " " * ("`" in text)
    return f"{fence}{pad}{text}{pad}{fence}" if text else ""


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
