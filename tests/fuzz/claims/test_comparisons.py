import pytest

from msadh_fuzz.checks.margins import notes
from msadh_fuzz.checks.property import NotApplicable, Violation, expect, given_that
from msadh_fuzz.claims.comparisons import compile_with_margins


def run(source, **values):
    notes.clear()
    names = {"expect": expect, "given_that": given_that, "holds": lambda: lambda f: f(), **values}
    exec(compile_with_margins(source.encode(), "claims.py"), names)
    return {label: tuple(margin) for label, margin in notes.measures.items()}


@pytest.mark.parametrize(
    ("source", "margins"),
    [
        ("expect(a <= b, 'x')", {"a <= b": (2, 5)}),
        ("expect(condition=b > a)", {"b > a": (2, 5)}),
        ("assert not a > b", {"a > b": (2, 5)}),
        ("expect(0 < a <= b)", {"0 < a": (0, 2), "a <= b": (2, 5)}),
        ("expect(all(x <= b for x in (1, 4, a)))", {"x <= b": (4, 5)}),
        ("ok = a < 3\nok = ok and a < b\nexpect(ok)", {"a < 3": (2, 3), "a < b": (2, 5)}),
        ("from msadh_fuzz import expect as e\ne(a <= b)", {"a <= b": (2, 5)}),
        ("@holds()\ndef f():\n if a > b:\n  raise ValueError", {"a > b": (2, 5)}),
        ("@holds()\ndef f():\n return a <= b", {"a <= b": (2, 5)}),
        ("'Doc.'\nfrom __future__ import annotations\nexpect({a} <= {a, b})", {}),
        ("given_that(a <= b)\nexpect(a != b and a <= 10**400)", {}),
    ],
)
def test_each_way_to_write_a_bound_gives_its_margin(source, margins):
    assert run(source, a=2, b=5) == margins


def test_a_chain_means_what_it_does_in_python():
    with pytest.raises(NotApplicable):
        run("given_that(0 < q <= 6 / q)", q=0)
    values = [3, 2]
    run("expect(1 < values.pop() < values.pop() < 4)", values=values)
    assert values == []


def test_a_failure_shows_the_values():
    with pytest.raises(Violation, match=r"too dear: in `a <= b - 1`, 7 <= 4 is false"):
        run("expect(a <= b - 1, 'too dear')", a=7, b=5)
