import signal

import pytest

from msadh.cli import interrupts
from msadh.cli.interrupts import on_interrupt


@pytest.fixture(autouse=True)
def usual_handler():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler


def press():
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        return "raised"
    return "quiet"


def test_a_double_press_counts_once(monkeypatch):
    monkeypatch.setattr(interrupts, "_BOUNCE_SECONDS", 1000)
    with on_interrupt():
        assert [press(), press()] == ["raised", "quiet"]


def test_the_first_press_can_be_gentle(monkeypatch):
    monkeypatch.setattr(interrupts, "_BOUNCE_SECONDS", 0)
    calls = []
    with on_interrupt(lambda: calls.append("stop")):
        assert [press(), press()] == ["quiet", "raised"]
    assert calls == ["stop"]
