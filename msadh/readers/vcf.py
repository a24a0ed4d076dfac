"""Genotypes from VCF: a taxon for each sample, and a site for each alternative allele."""

import re
from collections.abc import Iterator
from functools import cache

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.grid import Axis, Grid, made_unique
from msadh.readers.tables.records import content_lines
from msadh.text.limits import check_size
from msadh.text.wording import counted, shown

_FIXED = 9
# No allele, a deletion that another record has, and the placeholders of gVCF.
_NOT_ALLELES = (".", "*", "<*>", "<NON_REF>")


def read_vcf(text: str, choices: Choices, notes: list[str]) -> Grid:
    lines = content_lines(text)
    samples = _read_samples(lines)
    state_of = cache(lambda call, allele: _state(call, allele, choices.states == "ordered"))
    names, places, rows = [], [], []
    num_filtered = 0
    for number, line in lines:
        if line.startswith("#"):
            continue
        fields = _fields(line)
        if len(fields) == _FIXED + len(samples) + 1 and fields[-1].startswith("<"):
            # Monovar ends each record with a summary of its calls.
            del fields[-1]
        try:
            calls = _calls(fields, len(samples))
        except InputError as error:
            raise InputError(error.cause, place=f"line {number}") from None
        chromosome, position, _, reference, alternatives, _, filters = fields[:7]
        num_filtered += filters not in ("PASS", ".")
        for allele, alternative in enumerate(alternatives.split(","), 1):
            if alternative not in _NOT_ALLELES:
                states = {call: state_of(call, allele) for call in set(calls)}
                rows.append("".join(map(states.__getitem__, calls)))
                names.append(f"{chromosome}:{position}:{reference}/{alternative}")
                places.append(number)
        check_size(len(samples), len(rows))
    if not rows:
        raise InputError("no record has an alternative allele")
    if choices.states != "ordered":
        notes.append("a sample with any copy of an alternative allele was read as mutated")
    if num_filtered:
        notes.append(
            f"warning: {counted(num_filtered, 'record')} that failed a FILTER read like the rest; "
            "bcftools view -f PASS,. removes such records"
        )
    sites = Axis(len(rows), made_unique(names), places)
    return Grid(sites, Axis(len(samples), samples), rows).transposed()


def _fields(line: str) -> list[str]:
    return [field.strip() for field in line.strip().split("\t")] if "\t" in line else line.split()


def _read_samples(lines: Iterator[tuple[int, str]]) -> list[str]:
    for number, line in lines:
        if line.lstrip().upper().startswith("#CHROM"):
            if samples := _fields(line)[_FIXED:]:
                return samples
            raise InputError("there are no samples, so no genotypes", place=f"line {number}")
    raise InputError("this is not VCF: no #CHROM line names the samples")


def _calls(fields: list[str], num_samples: int) -> list[str]:
    if len(fields) != _FIXED + num_samples:
        have = counted(len(fields), "field")
        raise InputError(f"ragged row: {have}, but #CHROM calls for {_FIXED + num_samples}")
    keys = fields[_FIXED - 1].split(":")
    if "GT" not in keys:
        raise InputError(f"FORMAT is {shown(fields[_FIXED - 1])}, with no genotype (GT)")
    at = keys.index("GT")
    calls = [(field + ":." * at).split(":", at + 1)[at] for field in fields[_FIXED:]]
    num_alleles = fields[4].count(",") + 1
    for call in sorted(set(calls)):
        is_call = re.fullmatch(r"[/|]?(?:[0-9]{1,9}|\.)(?:[/|](?:[0-9]{1,9}|\.))*", call)
        if not is_call or any(int(n) > num_alleles for n in re.findall(r"\d+", call)):
            raise InputError(f"{shown(call)} is not a genotype of this record's alleles")
    return calls


def _state(call: str, allele: int, counts_copies: bool) -> str:
    found = re.findall(r"\d+|\.", call)
    copies = sum(each != "." and int(each) == allele for each in found)
    if copies and not counts_copies:
        return "1"
    return "?" if "." in found else str(min(copies, 9))
