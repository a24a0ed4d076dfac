import sys
from types import SimpleNamespace

import pytest

from msadh_fuzz.campaigns import exploration

PROVIDERS = "hypothesis.internal.conjecture.providers"


@pytest.fixture
def isolate(monkeypatch):
    monkeypatch.setattr(exploration, "set_hypothesis_home_dir", lambda folder: None)
    return exploration._isolate_hypothesis.__wrapped__


@pytest.mark.parametrize("providers", [None, SimpleNamespace()])
def test_private_names_of_hypothesis_may_be_gone(monkeypatch, isolate, providers):
    monkeypatch.setitem(sys.modules, PROVIDERS, providers)
    isolate()
    assert not hasattr(providers, "_get_local_constants")


def test_a_replacement_that_hypothesis_cannot_use_is_taken_back(monkeypatch, isolate):
    providers = SimpleNamespace(_get_local_constants=print)
    monkeypatch.setitem(sys.modules, PROVIDERS, providers)
    monkeypatch.setattr(exploration, "_still_works", lambda: False)
    isolate()
    assert providers._get_local_constants is print
