"""TNT's ``xread``, with commands in any abbreviation. TNT counts from 0."""

from random import Random

from .meaning import (
    Call,
    SpeltInput,
    States,
    binary,
    edits_of,
    numbered,
    steps_of,
    weighing,
    with_polymorphisms,
)


def tnt(rng: Random, states: States) -> SpeltInput:
    model, width = rng.choice([None, None, "lineage", "ordered"]), len(states[0])
    states = with_polymorphisms(rng, states if model else binary(states), 3 if model else 1)
    taxa = numbered(rng.choice(["sp", "Mus_m", "A&B"]), len(states))
    sites, lines = numbered("c", width), _matrix(rng, states, taxa)
    if rng.random() < 0.4:
        sites[named := rng.randrange(width)] = "wing_shape"
        lines += [rng.choice(["cnames", "cn"]), f"{{{named} wing_shape absent present;", ";"]
    inactive, weights, dropped = set[int](), dict[int, int](), set[int]()
    for _ in range(rng.randrange(4)):
        words = [rng.choice(["ccode", "cc", "ccod"])]
        for _ in range(rng.randint(1, 2)):
            switch, weight = rng.choice(["]", "[", ""]), rng.choice([None, 2, 12])
            scope, members = _scope(rng, width)
            # A code holds for all that follow it, until a *.
            words += ["*"] * (len(words) > 1)
            words += [switch + (f"/{weight}" if weight else "" if switch else "-"), scope]
            inactive = (
                inactive | members if switch == "]" else inactive - members if switch else inactive
            )
            weights |= dict.fromkeys(members, weight) if weight else {}
        lines.append(" ".join(words) + ";")
    for _ in range(rng.randrange(3)):
        sign, (scope, members) = rng.choice("--+"), _scope(rng, len(taxa))
        scope = rng.choice([scope, " ".join(taxa[i] for i in sorted(members))])
        lines.append(f"{rng.choice(['taxcode', 'taxc'])} {sign} {scope};")
        dropped = dropped | members if sign == "-" else dropped - members
    lines += rng.choice([[], ["proc /;"], ["procedure/;", "ccode ] 0;"]])

    rows = [i for i in range(len(taxa)) if i not in dropped]
    characters = []
    for j in sorted(set(range(width)) - inactive):
        column = [states[i][j] for i in rows]
        own = steps_of(sites[j], column) if model == "ordered" else edits_of(sites[j], column)
        characters += weighing(own, weights.get(j, 1))
    options = {"states": model} if model else {}
    return SpeltInput("\n".join(lines) + "\n", [taxa[i] for i in rows], characters, options)


def _scope(rng: Random, count: int) -> tuple[str, set[int]]:
    """Never number 0, so that something is left."""
    first = rng.randrange(1, count)
    last = rng.randrange(first, count)
    return rng.choice(
        [
            (f"{first}.{last}", set(range(first, last + 1))),
            (f"{first} {last}", {first, last}),
            (f"{last}.", set(range(last, count))),
        ]
    )


def _matrix(rng: Random, states: States, taxa: list[str]) -> list[str]:
    def spell(entry: Call) -> str:
        if isinstance(entry, tuple):
            return "[{}{}]".format(*entry)
        return rng.choice("?-") if entry is None else str(entry)

    width = len(states[0])
    lines = [*rng.choice([[], ["nstates num 8;"], ["mxram 100;"]]), rng.choice(["xread", "XREAD"])]
    lines += [*rng.choice([[], ["'A title; with 3 4 numbers'"]]), f"{width} {len(taxa)}"]
    cut = rng.choice([0, rng.randrange(width)])
    for page in (slice(cut), slice(cut, width)) if cut else (slice(width),):
        lines += [rng.choice(["&", "&[num]"])] if cut else []
        for name, row in zip(taxa, states, strict=True):
            lines.append(f"{name} {''.join(map(spell, row[page]))}")
    return [*lines, ";"]
