"""VCF, with several alleles, any ploidy, phasing, half calls and overlapping deletions."""

from random import Random

from .meaning import Call, MeantCharacter, SpeltInput, States, cell_names

_HEADER = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT"
_FIELDS = {"DP": "12", "GQ": "99", "PL": "0,3,30"}


def vcf(rng: Random, states: States) -> SpeltInput:
    samples, counts_copies = cell_names(rng, len(states)), rng.random() < 0.25
    lines = [
        f"##fileformat=VCFv4.{rng.randint(1, 3)}",
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        "\t".join([_HEADER, *samples]),
    ]
    characters = []
    for number, column in enumerate(zip(*states, strict=True)):
        alternatives = rng.sample(["C", "G", "T", "AT", "*"], 3)
        fields, ploidy = rng.sample(sorted(_FIELDS), rng.randrange(3)), rng.choice([1, 2, 2, 3])
        calls = [_draw_call(rng, entry, ploidy, not counts_copies) for entry in column]
        chromosome, position = rng.choice(["1", "chrX", "MT"]), 100 * number + 7
        record = [chromosome, str(position), ".", "A", ",".join(alternatives), "50"]
        record += [rng.choice(["PASS", "."]), "DP=80", ":".join(["GT", *fields])]
        for call in calls:
            # A sample may leave out its last fields.
            values = [_FIELDS[name] for name in fields][: rng.choice([0, 3, 3])]
            record.append(":".join([rng.choice("/|").join(call), *values]))
        lines.append("\t".join(record))
        for index, bases in enumerate(alternatives, 1):
            for copies in range(1, (ploidy if counts_copies else 1) + 1) if bases != "*" else ():
                digits = "".join(_has_copies(call, str(index), copies) for call in calls)
                if "1" in digits:
                    characters.append(MeantCharacter(f"{chromosome}:{position}:A/{bases}", digits))
    options = {"states": "ordered"} if counts_copies else {}
    return SpeltInput("\n".join(lines) + "\n", samples, characters, options)


def _draw_call(rng: Random, entry: Call, ploidy: int, may_be_half: bool) -> list[str]:
    if not isinstance(entry, int):
        return ["."] * rng.choice([1, ploidy])
    others = ["0", "0", str(entry), str(rng.randint(0, entry)), *["."] * may_be_half]
    call = [str(entry), *rng.choices(others, k=ploidy - 1)]
    rng.shuffle(call)
    return call


def _has_copies(call: list[str], allele: str, copies: int) -> str:
    return "1" if call.count(allele) >= copies else "?" if "." in call else "0"
