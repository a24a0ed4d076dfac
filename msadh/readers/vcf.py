"""Genotypes from VCF: a taxon for each sample, and a site for each alternative allele."""

import re
from collections import Counter
from functools import cache, lru_cache, partial
from itertools import compress, repeat

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Axis, Grid, made_unique
from msadh.text.display import list_some
from msadh.text.limits import check_size
from msadh.text.records import content_lines
from msadh.text.values import to_number
from msadh.text.wording import counted, shown

_FIXED = 9
_HIGHEST_DIGIT = 9
# No allele, a deletion that another record has, and the placeholders of gVCF.
_NOT_ALLELES = (".", "*", "<*>", "<NON_REF>")
_PASSED = ("PASS", ".", "")
_WARNINGS = {
    "FILTER": ("record", "that failed a FILTER read like the rest; --passed-only leaves them out"),
    "FT": (
        "call",
        "that failed a filter (FT) read like the rest; --passed-only makes them unknown",
    ),
    "DP": ("call", "with no reads read like the rest; --min-depth 1 makes them unknown"),
    "GQ": ("call", "of quality 0 read like the rest; --min-quality 1 makes them unknown"),
    "GT": ("record", "with no genotype (GT) left out"),
    "again": (
        "variant",
        "in more than one record counted each time; bcftools norm -d exact mends that",
    ),
}


def read_vcf(text: str, choices: Choices, notes: list[str]) -> Grid:
    state_of = cache(partial(_state, counts_copies=choices.states == "ordered"))
    samples: list[str] = []
    names, places, rows, order = [], [], [], None
    calls = _Calls(choices)
    for number, line in content_lines(text):
        try:
            if line.lstrip()[:6].upper().startswith("#CHROM"):
                samples, order = _read_samples(_fields(line)[_FIXED:], samples)
            if not samples or line.lstrip().startswith("#"):
                continue
            fields = _fields(line)
            found = calls.of_record(fields, len(samples))
        except InputError as error:
            raise InputError(error.cause, place=f"line {number}") from None
        found = [found[j] for j in order] if order and found else found
        alternatives = fields[4].split(",")
        deleted = str(alternatives.index("*") + 1) if "*" in alternatives else "."
        for allele, alternative in enumerate(alternatives if found else (), 1):
            if alternative not in _NOT_ALLELES:
                states = {call: state_of(call, allele, deleted) for call in set(found)}
                rows.append("".join(map(states.__getitem__, found)))
                names.append(f"{fields[0]}:{fields[1]}:{fields[3]}/{alternative}")
                places.append(number)
        check_size(len(samples), len(rows))
    if not samples:
        raise InputError("this is not VCF: no #CHROM line names the samples")
    if not rows:
        cause = "no genotype (GT) is given for any" if calls.seen["GT"] else "no record has an"
        raise InputError(f"{cause} alternative allele" + " that passed" * choices.passed_only)
    if choices.states != "ordered":
        notes.append("a sample with any copy of an alternative allele was read as mutated")
    calls.seen["again"] = len(names) - len(set(names))
    calls.report(notes)
    sites = Axis(len(rows), made_unique(names), places)
    grid = Grid(sites, Axis(len(samples), samples), rows).transposed()
    return grid.with_role("taxon", samples).with_role("unused", sorted(calls.keys - calls.used))


def _fields(line: str) -> list[str]:
    fields = line.strip().split("\t" if "\t" in line else None)
    return list(map(str.strip, fields)) if " " in line else fields


def _read_samples(own: list[str], first: list[str]) -> tuple[list[str], list[int] | None]:
    """The samples, and where each stands under this header, if files were joined."""
    if not own:
        raise InputError("there are no samples, so no genotypes")
    if first and sorted(own) != sorted(first):
        raise InputError("a second header names other samples: join the files with bcftools merge")
    column = {name: j for j, name in enumerate(own)}
    return first or own, [column[name] for name in first] if first and own != first else None


class _Calls:
    """The genotypes of each record, and a count of what casts doubt on them, by its key."""

    def __init__(self, choices: Choices) -> None:
        self._least = {"DP": choices.min_depth, "GQ": choices.min_quality}
        self._least |= dict.fromkeys(("FILTER", "FT"), 1 if choices.passed_only else None)
        self._is_poor = {key: cache(partial(_is_poor, key, n)) for key, n in self._least.items()}
        self.seen: Counter[str] = Counter()
        self.keys: set[str] = set()
        self.used = {"GT"}

    def of_record(self, fields: list[str], num_samples: int) -> list[str]:
        """None of them, if the record is left out."""
        if len(fields) == _FIXED + num_samples + 1 and fields[-1].startswith("<"):
            # Monovar ends each record with a summary of its calls.
            del fields[-1]
        if len(fields) != _FIXED + num_samples:
            have = counted(len(fields), "field")
            raise InputError(f"ragged row: {have}, but #CHROM calls for {_FIXED + num_samples}")
        keys, has_failed = fields[_FIXED - 1].split(":"), fields[6] not in _PASSED
        self.keys.update(keys)
        self.seen.update(["GT"] * ("GT" not in keys) or ["FILTER"] * has_failed)
        if "GT" not in keys or (has_failed and self._least["FILTER"]):
            return []

        samples, width = fields[_FIXED:], len(keys)
        if set(map(str.count, samples, repeat(":"))) != {width - 1}:
            # A sample's last fields may be left off.
            samples = [":".join([*each.split(":"), *"." * width][:width]) for each in samples]
        values = ":".join(samples).split(":")
        calls = values[keys.index("GT") :: width]
        for call in sorted(set(calls)):
            if not _is_genotype(call, fields[4].count(",") + 1):
                raise InputError(f"{shown(call)} is not a genotype of this record's alleles")
        for test, key in ("FT", "FT"), ("DP", "DP" if "DP" in keys else "AD"), ("GQ", "GQ"):
            found = values[keys.index(key) :: width] if key in keys else []
            poor = set(filter(self._is_poor[test], set(found)))
            doubted = Counter(compress(calls, map(poor.__contains__, found)) if poor else ())
            self.seen[test] += sum(count for call, count in doubted.items() if call.strip("./|"))
            if self._least[test] is not None and found:
                self.used.add(key)
                calls = ["." if v in poor else call for call, v in zip(calls, found, strict=True)]
        return calls

    def report(self, notes: list[str]) -> None:
        for test, flag, keys in ("DP", "depth", {"DP", "AD"}), ("GQ", "quality", {"GQ"}):
            if self._least[test] is not None and not keys & self.keys:
                raise InputError(f"--min-{flag} needs {test} in FORMAT, and no record has it")
        if unused := sorted(self.keys - self.used):
            notes.append(f"the calls are those of GT; not used: {list_some(unused)}")
        for key, (what, rest) in _WARNINGS.items():
            count = counted(self.seen[key], what)
            if self._least.get(key) is not None:
                notes.append(
                    f"{count} {'left out' if key == 'FILTER' else 'made unknown'} by {key}"
                )
            elif self.seen[key]:
                notes.append(f"warning: {count} {rest}")


@lru_cache
def _is_genotype(call: str, num_alleles: int) -> bool:
    is_call = re.fullmatch(r"[/|]?(?:[0-9]{1,9}|\.)(?:[/|](?:[0-9]{1,9}|\.))*", call)
    return bool(is_call) and all(int(n) <= num_alleles for n in re.findall(r"\d+", call))


def _is_poor(test: str, least: float | None, text: str) -> bool:
    """A depth or a quality that is not given is no reason for doubt."""
    if test == "FT":
        return text not in _PASSED
    numbers = [to_number(part) for part in text.split(",")]
    total = sum(filter(None, numbers))
    return None not in numbers and (total == 0 if least is None else total < least)


def _state(call: str, allele: int, deleted: str, counts_copies: bool) -> str:
    """A copy that lies in a deletion shows nothing of the allele, like one that was not called."""
    found = re.findall(r"\d+|\.", call)
    copies = sum(each != "." and int(each) == allele for each in found)
    if copies and not counts_copies:
        return "1"
    return "?" if "." in found or deleted in found else str(min(copies, _HIGHEST_DIGIT))
