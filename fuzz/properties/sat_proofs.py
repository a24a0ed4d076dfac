"""SAT proofs: genuine ones check, altered ones prove nothing false, and their parts are exact."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import combinations, count
from random import Random

from msadh.generators import variations
from msadh.model import bits
from msadh.model.instance import Instance
from msadh_oracles import binary_drat, counting, problems, proofs, rup, sat
from msadh_oracles.clock import Clock
from msadh_oracles.matrix import TooLarge

from ..cases import hard_matrices, plain_matrices
from ..cases.kinds import rng_for
from ..checks import truth
from ..checks.property import NotApplicable, Violation, expect, given_that, holds

_SECONDS = 2.0
_ALTERATIONS = 12
_MOST_VARIABLES = 9


def _least_hitting(sets: Iterable[Iterable[int]]) -> int:
    family = [set(members) for members in sets]
    if not family:
        return 0
    options = min(family, key=len)
    return 1 + min(_least_hitting(one for one in family if e not in one) for e in options)


def _expect_proves(problem: problems.Problem, best: int, rng: Random) -> None:
    try:
        minimum, dimacs, drup = proofs.prove(problem, Clock(_SECONDS))
        proved = proofs.check(problem, dimacs, drup, Clock(_SECONDS))
    except (TooLarge, TimeoutError):
        raise NotApplicable from None
    expect(minimum == proved == best, f"{problem.name}: {minimum} checks as {proved}, not {best}")
    steps = list(rup.parse_steps(drup.splitlines()))
    binary = _to_binary(steps)
    expect(binary_drat.is_binary(binary) > binary_drat.is_binary(drup.encode()), "a wrong form")
    expect(list(binary_drat.parse_binary_steps(binary)) == steps, "binary DRAT reads otherwise")
    declared, *clauses = dimacs[dimacs.index("p cnf") :].splitlines()
    variables = max((abs(int(word)) for line in clauses for word in line.split()), default=0)
    expect(declared == f"p cnf {variables} {len(clauses)}", f"{declared} miscounts")
    for _ in range(_ALTERATIONS):
        claimed = dimacs.replace(f"minimum {best}", f"minimum {best + rng.choice([0, 1, -1])}")
        with suppress(rup.Malformed, rup.Rejected):
            altered = _altered(claimed, rng)
            found = proofs.check(problem, altered, drup, Clock())
            expect(found == best, f"an altered proof shows {found}; the minimum is {best}")
            kept = altered[altered.index("p cnf") :].splitlines()
            expect(kept == [declared, *clauses], "another formula passes for this problem's")


def _altered(text: str, rng: Random) -> str:
    """A line among the first few, or any line, is dropped or has its last number changed."""
    lines = text.splitlines()
    place = rng.randrange(min(len(lines), rng.choice([12, len(lines)])))
    lines[place : place + 1] = rng.choice([[], [lines[place]], [lines[place][:-1] + "1"]])
    return "".join(line + "\n" for line in lines)


@holds("sat_proofs.tree", hard_matrices.draw_tiny, oracle=True)
def the_cheapest_tree_is_proved(instance: Instance) -> None:
    given_that(instance.num_taxa <= 7)
    problem = problems.CheapestTree(instance.must, instance.allowed, instance.weights, Clock())
    _expect_proves(problem, truth.optimum(instance), rng_for(instance))


@holds("sat_proofs.bounds", plain_matrices.tangled, oracle=True)
def the_cover_and_the_steiner_parents_are_proved(instance: Instance) -> None:
    truth.given_plain(instance)
    rows, rng = instance.terminals, rng_for(instance)
    given_that(len(rows) <= 9 and instance.present.bit_count() <= 9)
    pairs = combinations(bits.members(instance.present), 2)
    conflicts = [(a, b) for a, b in pairs if len({(r >> a & 1, r >> b & 1) for r in rows}) == 4]
    _expect_proves(problems.conflict_cover(rows, Clock()), _least_hitting(conflicts), rng)
    parents = [[row ^ 1 << j for j in bits.members(row)] for row in rows if row]
    least = _least_hitting(filter(rows.isdisjoint, parents))
    _expect_proves(problems.steiner_parents(rows, Clock()), least, rng)


def _formula(rng: Random) -> Instance:
    """A row is a clause: 1 and 0 are literals, and ? leaves the variable out."""
    width = rng.randint(2, _MOST_VARIABLES)
    rows = [rng.getrandbits(width) for _ in range(rng.randint(width, 5 * width))]
    sizes = rng.choices([1, 2, 3, 4], [0.2, 4, 6, 2], k=len(rows))
    masks = [bits.from_members(rng.sample(range(width), max(width - n, 0))) for n in sizes]
    return variations.hide(Instance.from_bits(width, rows), masks)


def _follows(clauses: list[sat.Clause], clause: sat.Clause) -> bool:
    """By unit propagation, done plainly."""
    true = {-literal for literal in clause}
    while not any(-literal in true for literal in true):
        left = [{x for x in one if -x not in true} for one in clauses if true.isdisjoint(one)]
        if not all(left):
            return True
        if not (units := [one for one in left if len(one) == 1]):
            return False
        true = true.union(*units)
    return True


def _is_rat(clauses: list[sat.Clause], clause: sat.Clause) -> bool:
    """Whether each resolvent on the first literal follows."""
    rests = ([x for x in one if x != -clause[0]] for one in clauses if -clause[0] in one)
    return bool(clause) and all(_follows(clauses, clause + rest) for rest in rests)


def _to_binary(steps: Iterable[rup.Step]) -> bytes:
    content = bytearray()
    for is_deletion, literals in steps:
        content += b"d" if is_deletion else b"a"
        for code in (2 * abs(literal) + (literal < 0) for literal in literals):
            while code >> 7:
                content.append(code & 0x7F | 0x80)
                code >>= 7
            content.append(code)
        content.append(0)
    return bytes(content)


@holds("sat_proofs.unit-propagation", _formula, oracle=True)
def a_step_passes_exactly_if_it_follows(instance: Instance) -> None:
    width, rng = instance.num_characters, rng_for(instance)
    given_that(0 < width <= _MOST_VARIABLES and instance.num_taxa <= 5 * _MOST_VARIABLES)
    rows = instance.to_strings()
    given = [[j if x == "1" else -j for j, x in enumerate(row, 1) if x != "?"] for row in rows]
    known, lines = list(given), list[str]()
    literals = [*range(1, width + 1), *range(-width, 0)]
    for _ in range(60):
        clause = rng.choices(literals, k=rng.choice([0, 1, 1, 2, 2, 3]))
        step = " ".join(map(str, [*clause, 0]))
        is_sound = _follows(known, clause) or _is_rat(known, clause)
        if not (is_sound or rng.random() < 0.2):
            continue
        try:
            rup.check_refutation(given, rup.parse_steps([*lines, step]), Clock())
            said = "it is refuted"
        except rup.Rejected as error:
            said = str(error)
        true = "does not follow" if not is_sound else "ends before" if clause else "it is refuted"
        expect(true in said, f"after {lines}, {step!r} gives: {said}")
        if is_sound and clause:
            # A deleted copy leaves the clause that it copied.
            lines += [step, step, f"d {step}"] if rng.random() < 0.25 else [step]
            known.append(clause)
    place = rng.randint(0, len(lines))
    try:
        list(
            rup.parse_steps(
                [*lines[:place], rng.choice(["1 x 0", "1 2", "1 0 2 0"]), *lines[place:]]
            )
        )
    except rup.Malformed as error:
        expect(
            str(error).startswith(f"line {place + 1}:"), f"line {place + 1} is bad, yet: {error}"
        )
    else:
        raise Violation("a line that is no clause is read as one")


@holds("sat_proofs.counting", hard_matrices.draw_tiny, oracle=True)
def a_sum_is_capped_exactly(instance: Instance) -> None:
    """Each row chooses some of the weights."""
    width, rng = instance.num_characters, rng_for(instance)
    given_that(0 < width <= _MOST_VARIABLES and instance.num_taxa)
    terms, row = [*zip(instance.weights, count(1))], rng.choice(instance.must)
    fixed, total = [[j if row >> j - 1 & 1 else -j] for _, j in terms], instance.units_of(row)
    for cap in (total - 1, total, rng.randint(0, sum(instance.weights))):
        encoders: list[Callable[..., Iterable[sat.Clause]]] = [counting.at_most]
        for encode in encoders + [counting.adders] * (cap >= 0):
            model = sat.solve([*fixed, *encode(terms, cap, count(width + 1))], Clock()).model
            expect((model is None) == (total > cap), f"{encode.__name__} errs on {total} ≤ {cap}")
