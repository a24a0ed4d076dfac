import os
import shlex
import subprocess
import sys
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest

from msadh import InputError, Instance
from msadh_fuzz.campaigns import saving
from msadh_fuzz.campaigns.batch import shrink
from msadh_fuzz.campaigns.judge import Judge, own_judge, resolve, run_check
from msadh_fuzz.campaigns.tally import Failure
from msadh_fuzz.claims.files import load_claims

PENALTY = """
@holds("mine.penalty", strategies.instances(max_taxa=6, max_characters=6))
def penalty_is_small(instance):
    expect(optimum(instance) <= instance.present.bit_count() + 1, "too dear")
"""
IMPOSSIBLE = """
@holds("mine.unmet", strategies.instances(max_taxa=2))
def unmet(instance):
    given_that(instance.num_taxa > 2)
"""
ONE = Instance.from_strings(["1"])


class InProcess:
    def call(self, function, *args, time_limit):
        return function(*args)


def test_a_false_claim_fails_with_a_smallest_matrix_and_one_that_no_case_met_does_not_pass(
    claims_of, fuzz_json
):
    claims_of(PENALTY + IMPOSSIBLE)
    options = ["--exhaustive", 3, "--orders", 1, "--workers", 1, "--junit", "out.xml"]
    code, report = fuzz_json("run", "claims.py", *options)
    [failure] = report["failures"]
    assert (code, failure["property"], report["never_applied"]) == (
        1,
        "mine.penalty",
        ["mine.unmet"],
    )
    assert sorted(failure["instance"].split()) == ["011", "101", "110"]
    assert [Path(path).suffix for path in failure["explanation"]] == [".nwk", ".png"]
    assert ElementTree.parse("out.xml").find("testsuite").get("failures") == "2"
    code, replayed = fuzz_json(*shlex.split(failure["replay"])[1:])
    assert code == 1 and "5 <= 4 is false" in replayed["properties"][0]["message"]


def test_the_same_file_fails_under_pytest_and_shows_the_finding(claims_of):
    claims_of(PENALTY)
    settings = {"MSADH_FUZZ_SEED": "1", "MSADH_FUZZ_SECONDS": "300"}
    settings |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-m", "pytest", "-q", "claims.py"]
    done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 1 and "1 failed" in done.stdout
    assert "too dear" in done.stdout and "msadh-fuzz replay" in done.stdout


def test_no_claim_is_lost_to_a_loop_or_a_reused_name(claims_of):
    loop = "for k in 1, 2:\n @holds(f'k{k}', strategies.instances())\n def f(m): pass"
    assert [claim.name for claim in claims_of(loop)] == ["k1", "k2"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("", "it has no claim"),
        ("def (", "claims.py: line 5: SyntaxError"),
        ("\n1 / 0", "claims.py: line 6: ZeroDivisionError"),
        (PENALTY * 2, "two claims are named mine.penalty"),
        ("@holds('a', strategies.instances)\ndef f(m): pass", "must be a strategy"),
        ("@holds('a', strategies.instances())\ndef f(m): yield", "plain function"),
    ],
)
def test_a_bad_file_is_named_with_its_place(claims_of, source, cause):
    with pytest.raises(InputError, match=cause):
        claims_of(source)


@pytest.mark.parametrize(
    ("body", "kind"),
    [("return False", "wrong"), ("return 0", "TypeError"), ("assert 1 > 2", "AssertionError")],
)
def test_no_way_of_saying_false_passes(claims_of, body, kind):
    [claim] = claims_of(f"@holds('a', strategies.instances())\ndef f(m): {body}")
    assert run_check(resolve(claim), ONE).fault.kind == kind


def test_a_crash_has_its_traceback_and_a_neighbour_its_margins(claims_of):
    Path("lemmas_of_mine.py").write_text(
        "from msadh_fuzz import expect\ndef check(m):\n    expect(m.num_taxa <= 4)\n    m.must[9]"
    )
    [claim] = claims_of("import lemmas_of_mine as l\nholds('a', strategies.instances())(l.check)")
    judgement = run_check(resolve(claim), ONE)
    assert judgement.ratios == {"m.num_taxa <= 4": (1, 4)}
    assert 'lemmas_of_mine.py", line 4, in check\n    m.must[9]' in judgement.fault.traceback


@pytest.mark.parametrize(
    "generator",
    [
        "lambda r: Instance.from_bits(6, [r.getrandbits(6) | 33 for _ in range(r.randint(1, 8))])",
        "st.builds(Instance.from_bits, st.just(6), st.lists(st.integers(0, 63).map(33 .__or__)))",
    ],
)
def test_shrinking_and_restarting_keep_to_the_users_generator(claims_of, generator):
    [claim] = claims_of(f"@holds('a', {generator})\ndef f(m): expect(least_penalty(m) == 0)")
    tested, rng = resolve(claim), Random(0)
    while not (fault := run_check(tested, case := tested.sources[0](rng)).fault):
        pass
    smallest = shrink(claim, Failure(case, fault), 60, Judge(InProcess())).case
    assert smallest.matrix.num_taxa == 3 and all(row & 33 == 33 for row in smallest.matrix.must)
    saving.write(saving.files_of(claim, smallest, Path("out")))
    saving.write(saving.files_of(claim, ONE, Path("out")))
    assert saving.saved_cases(claim, Path("out")) == [smallest]


def test_a_filter_binds_the_search_too(claims_of):
    cases = "strategies.with_weights(strategies.uniform(3, 4)).filter(lambda m: m.num_taxa > 1)"
    [claim] = claims_of(f"@holds('a', {cases})\ndef f(m): expect(m.num_taxa > 1)")
    assert resolve(claim).box == (3, 4, False, True)
    assert not run_check(resolve(claim), ONE).applied
    assert run_check(resolve(claim), Instance.from_strings(["1", "1"])).applied


def test_a_case_may_be_any_value(claims_of):
    pairs = "st.tuples(strategies.perfect(), st.integers(0, 5))"
    [claim] = claims_of(f"@holds('a', {pairs})\ndef f(case): expect(case[1] < 0)")
    tested = resolve(claim)
    case = tested.sources[0](Random(0))
    assert tested.kind.load(saving.write(saving.files_of(claim, case, Path("out")))) == case
    assert run_check(tested, case).fault and not run_check(tested, ONE).applied


def test_a_worker_needs_no_copy_of_the_file(claims_of):
    Path("claims.py").write_text("from msadh_fuzz import *\n" + PENALTY)
    [claim] = load_claims("claims.py")
    Path("claims.py").unlink()
    assert own_judge().check(claim, Instance.from_strings(["011", "101", "110"])).fault
