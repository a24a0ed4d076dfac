"""VCF, with several alleles, any ploidy, phasing, half calls and overlapping deletions."""

from random import Random
from typing import Any

from .meaning import Call, MeantCharacter, SpeltInput, States, cell_names

_HEADER = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT"
_FIELDS = {"DP": ["10", "31"], "GQ": ["20", "99"], "FT": ["PASS", "."], "PL": ["0,3,30"]}
# Each filter's keyword and setting, the field that it looks at, and a value that just fails it.
_FILTERS = [
    ("min_depth", 10, "DP", "9"),
    ("min_quality", 20, "GQ", "19"),
    ("passed_only", True, "FT", "q10"),
]


def vcf(rng: Random, states: States) -> SpeltInput:
    samples, counts_copies = cell_names(rng, len(states)), rng.random() < 0.25
    lines = [
        f"##fileformat=VCFv4.{rng.randint(1, 3)}",
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        "\t".join([_HEADER, *samples]),
    ]
    filters = rng.sample(_FILTERS, rng.choice([0, 0, 1, 2]))
    options: dict[str, Any] = {keyword: setting for keyword, setting, _, _ in filters}
    poor = {field: value for _, _, field, value in filters}
    characters = []
    for number, column in enumerate(zip(*states, strict=True)):
        alternatives = rng.sample(["C", "G", "T", "AT", "*"], 3)
        fields = sorted({*rng.sample(sorted(_FIELDS), rng.randrange(3)), *poor})
        ploidy = rng.choice([1, 2, 2, 3])
        calls = [_draw_call(rng, entry, ploidy, not counts_copies) for entry in column]
        chromosome, position = rng.choice(["1", "chrX", "MT"]), 100 * number + 7
        has_failed, lacks_calls = (number and rng.random() < 0.1 for _ in range(2))
        record = [chromosome, str(position), ".", "A", ",".join(alternatives), "50"]
        record += ["LowQual" if has_failed else rng.choice(["PASS", "."]), "DP=80"]
        record.append(":".join(["PS" if lacks_calls else "GT", *fields]))
        for call in calls:
            values = {field: rng.choice(_FIELDS[field]) for field in fields}
            text = rng.choice("/|").join(call)
            if poor and rng.random() < 0.1:
                values.update([rng.choice(sorted(poor.items()))])
                call[:] = ["."]
            elif rng.random() < 0.2:
                # A sample may leave out its last fields.
                values = {}
            record.append(":".join([text, *values.values()]))
        lines.append("\t".join(record))
        if lacks_calls or (has_failed and "passed_only" in options):
            continue
        if "*" in alternatives:
            # An overlapping deletion leaves no base to call.
            deleted = str(alternatives.index("*") + 1)
            calls = [["." if copy == deleted else copy for copy in call] for call in calls]
        for index, bases in enumerate(alternatives, 1):
            for copies in range(1, ploidy + 1) if counts_copies else [0]:
                digits = "".join(_has_copies(call, str(index), copies) for call in calls)
                if "1" in digits:
                    characters.append(MeantCharacter(f"{chromosome}:{position}:A/{bases}", digits))
    options |= {"states": "ordered"} if counts_copies else {}
    return SpeltInput("\n".join(lines) + "\n", samples, characters, options)


def _draw_call(rng: Random, entry: Call, ploidy: int, may_be_half: bool) -> list[str]:
    if not isinstance(entry, int):
        return ["."] * rng.choice([1, ploidy])
    others = ["0", "0", str(entry), str(rng.randint(0, entry)), *["."] * may_be_half]
    call = [str(entry), *rng.choices(others, k=ploidy - 1)]
    rng.shuffle(call)
    return call


def _has_copies(call: list[str], allele: str, copies: int) -> str:
    """With 0 for `copies`, any copy will do, even beside one that was not called."""
    has = call.count(allele) >= (copies or 1)
    return "1" if has and not copies else "?" if "." in call else str(int(has))
