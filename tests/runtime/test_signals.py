import os
import signal
import sys
import time

import pytest

from msadh.runtime import signals
from msadh.runtime.signals import STOP_SIGNALS, finishing, heard, listening, on_interrupt


@pytest.fixture(autouse=True)
def usual_handlers(monkeypatch):
    monkeypatch.setattr(signals, "_BOUNCE_SECONDS", 0)
    usual = dict.fromkeys(STOP_SIGNALS, signal.SIG_DFL)
    usual[signal.SIGINT] = signal.default_int_handler
    before = {number: signal.signal(number, handler) for number, handler in usual.items()}
    yield
    assert {number: signal.signal(number, old) for number, old in before.items()} == usual


def send(number=signal.SIGINT):
    try:
        signal.raise_signal(number)
    except KeyboardInterrupt:
        return "raised"
    return "quiet"


@pytest.mark.parametrize("number", STOP_SIGNALS)
def test_every_request_to_stop_is_a_keyboard_interrupt(number):
    with listening():
        assert (heard(), send(number), heard()) == (None, "raised", number)
    assert heard() is None


def test_signals_that_come_together_count_once(monkeypatch):
    monkeypatch.setattr(signals, "_BOUNCE_SECONDS", 1000)
    with listening():
        assert [send(signal.SIGHUP), send(), send(signal.SIGHUP)] == ["raised", "quiet", "quiet"]


def test_the_processor_limit_counts_once_however_long_it_repeats():
    with listening():
        assert [send(signal.SIGXCPU), send(signal.SIGXCPU), send()] == ["raised", "quiet", "raised"]


def test_nohup_is_obeyed_and_sigterm_is_still_gentle():
    before = {n: signal.signal(n, signal.SIG_IGN) for n in (signal.SIGINT, signal.SIGHUP)}
    calls = []
    with listening(), on_interrupt(lambda: calls.append(heard())):
        assert [send(), send(signal.SIGHUP), heard()] == ["quiet", "quiet", None]
        assert [send(signal.SIGTERM), send(signal.SIGTERM)] == ["quiet", "raised"]
    assert calls == [signal.SIGTERM]
    for number, handler in before.items():
        signal.signal(number, handler)


def test_a_library_call_takes_only_ctrl_c():
    calls = []
    with on_interrupt(lambda: calls.append("stop")):
        assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL
        assert [send(), send(), calls] == ["quiet", "raised", ["stop"]]


def test_only_a_second_request_cuts_saving_short():
    with listening(), finishing():
        assert [send(signal.SIGTERM), send()] == ["quiet", "raised"]
    with listening():
        send()
        with finishing():
            assert send() == "raised"


def test_an_import_is_finished_first(tmp_path, monkeypatch):
    (tmp_path / "heavy.py").write_text("import signal; signal.raise_signal(signal.SIGTERM)")
    monkeypatch.syspath_prepend(tmp_path)
    with listening(), pytest.raises(KeyboardInterrupt):
        __import__("heavy")
        time.sleep(60)
    assert sys.modules.pop("heavy")


def test_a_signal_that_python_drops_comes_again():
    class Finalised:
        def __del__(self):
            signal.raise_signal(signal.SIGTERM)

    with listening():
        with pytest.raises(KeyboardInterrupt):
            Finalised()
            time.sleep(60)
        assert heard() == signal.SIGTERM


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_dies_of_sigterm_as_usual():
    with listening():
        if not (child := os.fork()):
            send(signal.SIGTERM)
            os._exit(0)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGTERM
