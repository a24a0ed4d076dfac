import io
import sys
import threading

from msadh.cli import progress
from msadh.cli.progress import Ticker
from msadh.runtime.progress import Progress


class Screen(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.is_terminal = is_terminal
        self.has_news = threading.Event()

    def isatty(self):
        return self.is_terminal

    def write(self, text):
        count = super().write(text)
        if "best" in text:
            self.has_news.set()
        return count


def watch(monkeypatch, is_terminal):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen := Screen(is_terminal))
    monkeypatch.setattr(progress, "_FIRST_LINE_SECONDS", 0.01)
    monkeypatch.setattr(progress, "_LINE_SECONDS", 0.01)
    with Ticker("starting") as ticker:
        ticker.update(Progress("bounding", 200, 150.5, 1.0))
        assert screen.has_news.wait(30)
    return screen.getvalue()


def test_plain_lines_off_a_terminal(monkeypatch):
    text = watch(monkeypatch, is_terminal=False)
    assert text.endswith("s] best 200  bound 150.5  gap 24.75%  bounding\n")
    assert not set(text) & {"\r", "\x1b"}


def test_one_line_on_a_terminal_which_is_cleared_at_the_end(monkeypatch):
    text = watch(monkeypatch, is_terminal=True)
    assert "gap 24.75%" in text
    assert "\n" not in text
    assert text.endswith("\r\x1b[K")


def test_compiling_is_announced_at_once_and_once(capsys):
    ticker = Ticker("starting")
    for phase in ("reducing", "compiling kernels", "compiling kernels"):
        ticker.update(Progress(phase, None, 0, 0.0))
    assert capsys.readouterr().err == "compiling kernels\n"
