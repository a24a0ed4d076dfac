"""The Python checker and the verified one agree on genuine, forged and altered certificates.

The verified checker gets each document without the screening that `msadh check` does first. A
campaign has these properties once that checker is built, or when they are asked for by name.
"""

import random
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from msadh.engine.control import Tuning
from msadh.model.instance import Instance
from msadh.proofs import lean
from msadh.proofs.certificate import matrix_of, to_document
from msadh.runtime.deadline import Deadline
from msadh_oracles.certificate import Malformed, Matrix, Proved, Refuted, check
from msadh_oracles.certificate.document import check_syntax
from msadh_oracles.clock import Clock
from msadh_oracles.verified_check import Answer, judge

from ..cases import large_matrices
from ..cases.kinds import rng_for
from ..certificates import breaches, pricing
from ..certificates.drafting import Document, Drafter
from ..certificates.lies import lies
from ..certificates.tampering import tampered
from ..checks import routes
from ..checks.property import NotApplicable, expect, given_that, holds
from .certificates import Seeded, genuine_document, holds_with_seed, run_engine

Named = Iterable[tuple[str, Any]]

_TAMPERINGS, _NUDGES = 40, 6
_MOST_TAXA, _POLLS = 200, 300
_BUILD_SECONDS = 60
"""Of one case, which must not seem to hang. The next case resumes the build."""
_TOO_MUCH = {"lower_bound": (1 << 62) - 1}
"""A claim that makes a checker say just what the blocks prove."""


def _program() -> Path:
    given_that(lean.is_available())
    try:
        return lean.program(Deadline(_BUILD_SECONDS))
    except TimeoutError:
        raise NotApplicable from None


def _by_python(matrix: Matrix, documents: Named) -> Iterator[tuple[str, Document, Answer]]:
    """Those that have the format's shape, with the matrix's own digest."""
    digest = matrix.digest()
    for name, document in documents:
        try:
            check_syntax(document)
        except Malformed:
            continue
        document = document | {"matrix_sha256": digest}
        try:
            yield name, document, check(matrix, document, digest=digest)
        except Refuted as refusal:
            yield name, document, refusal
        except Malformed as refusal:
            # Too many priced taxa would take for ever.
            if all(block["method"] != "prices" for block in document["blocks"]):
                yield name, document, refusal


def _expect_agreement(
    program: Path, matrix: Matrix, documents: Named, optimum: int | None = None
) -> None:
    judged = list(_by_python(matrix, documents))
    answers = judge(program, matrix, [document for _, document, _ in judged], Clock())
    for (name, _, plain), verified in zip(judged, answers, strict=True):
        said = f"{name}: Python says {plain!r}, and Lean {verified!r}"
        if isinstance(verified, Proved) and optimum is not None:
            expect(verified[0] <= optimum <= verified[1], f"{said}; the optimum is {optimum}")
        # Only Python has limits against overflow.
        if not isinstance(plain, Malformed):
            expect(_gist(plain) == _gist(verified), said)


def _gist(answer: Answer) -> object:
    """Of several faults, the two may name different ones. The bound is tested last by both."""
    if isinstance(answer, Proved):
        return answer
    return str(answer) if str(answer).startswith("lower bound") else "refused"


def _and_its_bound(name: str, document: Document) -> Named:
    return (name, document), (f"{name}, claiming too much", document | _TOO_MUCH)


@holds_with_seed("routes", taxa=16, topic="verified")
def both_prove_what_the_engine_found(case: Seeded) -> None:
    program, rng = _program(), random.Random(case[1])
    results = [run_engine(case[0], rng, is_stopped=stops) for stops in (False, False, True)]
    documents = [both for one in results for both in _and_its_bound("a run", to_document(one))]
    _expect_agreement(program, matrix_of(case[0]), documents)


@holds_with_seed("forged", topic="verified")
def both_refuse_every_lie_and_breach(case: Seeded) -> None:
    program, drafter = _program(), Drafter(*case)
    documents = list(lies(drafter))
    if drafter.instance.num_taxa and drafter.characters:
        broken = breaches.in_documents(drafter)
        documents += [(one.name, one.subject) for one in broken if one.refusal is Refuted]
    _expect_agreement(program, drafter.matrix, documents, drafter.optimum)


@holds_with_seed("tampered", topic="verified")
def both_make_the_same_of_any_change(case: Seeded) -> None:
    program, drafter = _program(), Drafter(*case)
    genuine, rng = genuine_document(drafter), drafter.rng
    documents = [*_and_its_bound("genuine", genuine)]
    for number in range(_TAMPERINGS):
        document = genuine | rng.choice([{}, _TOO_MUCH])
        # Most changes to the rest of the file end the check before any block.
        part = rng.choice(["tree", "blocks", "blocks", "blocks"])
        for _ in range(rng.choice([1, 1, 2, 3])):
            document = document | {part: tampered(document[part], rng)}
        documents.append((f"tampering {number}", document))
    _expect_agreement(program, drafter.matrix, documents, drafter.optimum)


@holds_with_seed("prices", topic="verified")
def both_find_the_same_surplus(case: Seeded) -> None:
    program, drafter = _program(), Drafter(*case)
    given_that(drafter.instance.num_taxa)
    costs, rng = drafter.priced_optima(), drafter.rng
    highest, documents = pricing.highest_prices(costs, rng), []
    for _ in range(_NUDGES):
        prices = [max(0, price + rng.choice([0, 0, 0, 0, -1, -2, 1])) for price in highest]
        gap = max(0, costs[-1] - sum(prices))
        block = drafter.prices_block(prices, rng.choice([0, gap // 2, gap, 2 * gap + 1]))
        if not block["margin"]:
            block["taxa"], block["prices"] = pricing.in_a_crowd(prices, rng)
        documents.append((str(block), drafter.document(block) | _TOO_MUCH))
    _expect_agreement(program, drafter.matrix, documents)


@holds("verified.partners", lambda rng: large_matrices.lineage(rng, rng.randint(60, 140)))
def both_find_the_same_partners_in_many_words(instance: Instance) -> None:
    """A wider radius may give a state new partners, whose merges are missing or not."""
    program, rng = _program(), rng_for(instance)
    given_that(instance.num_taxa <= _MOST_TAXA)
    genuine = to_document(
        routes.run(instance, Tuning(reduce=False, split=False), _POLLS, certify=True)
    )
    documents = [*_and_its_bound("genuine", genuine)]
    for block in (block for block in genuine["blocks"] if block["method"] == "graph"):
        for _ in range(_NUDGES):
            states = [list(state) for state in block["states"]]
            state = rng.choice(states)
            state[0] += rng.choice([1, state[0] // 2])
            nudged = {"blocks": [block | {"states": states}]} | _TOO_MUCH
            documents.append((f"with the state {state}", genuine | nudged))
    _expect_agreement(program, matrix_of(instance), documents)
