"""The examples in README.md and docs/ work.

Each page runs from top to bottom in a folder of its own, which holds a copy of examples/.

- A ``python`` block is executed, in one namespace a page. With ``>>>`` it is a doctest.
- In a ``sh`` block, each ``msadh`` and ``msadh-fuzz`` command runs in this process. It must exit
  0, or with the code in a trailing ``# exit N``. Globs and ``> file`` work; pipes do not.
  ``mkdir`` and ``cp`` run too.
- A ``console`` block is the same, with ``$`` before commands. Each line below a command must be
  among its output, times aside; ``...`` matches anything.
- ``<!-- not run -->`` on the line above a block leaves it out.
- ``<!-- numbers vary -->`` there lets the numbers in its output differ, as those of a search do.
- ``<!-- saved as NAME -->`` there writes the block to that file.
- ``<!-- drawn as GLOB -->`` above an image says which file of the page's run it is. With
  MSADH_REDRAW=1, that file replaces the image.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PROGRAMS = {"msadh": "msadh.cli", "msadh-fuzz": "msadh_fuzz.cli"}
BLOCK = re.compile(
    r"(?:^ *<!-- (?:(?P<skip>not run)|(?P<vary>numbers vary)|saved as (?P<file>\S+)) -->\s*?\n)?"
    r"^(?P<indent> *)```(?P<language>\w*)\n(?P<body>.*?)^ *```",
    re.MULTILINE | re.DOTALL,
)
FIGURE = re.compile(r"<!-- drawn as (\S+) -->\s*!\[[^]]*\]\((\S+)\)")


def blocks(page):
    for match in BLOCK.finditer(page.read_text(encoding="utf-8")):
        if not match["skip"] and match["language"] in ("python", "pycon", "sh", "bash", "console"):
            body = re.sub(f"(?m)^{match['indent']}", "", match["body"])
            yield (
                match["language"],
                body,
                match["file"],
                mask_numbers if match["vary"] else mask_times,
            )


def commands(language, body):
    """Each of our commands in a block, with the lines of output shown for it."""
    body = body.replace("\\\n", " ")
    chunks = re.split(r"(?m)^\$ ", body)[1:] if language == "console" else body.splitlines()
    for chunk in chunks:
        command, *shown = chunk.split("\n")
        if command.split(" ")[0] in (*PROGRAMS, "mkdir", "cp"):
            yield command, [line for line in shown if line.strip()]


def run_python(source, page, namespace):
    if ">>>" not in source:
        exec(compile(source, page.name, "exec"), namespace)
        return
    test = doctest.DocTestParser().get_doctest(source, namespace, page.name, page.name, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
    namespace.update(test.globs)


def run_command(command, shown, mask, capsys):
    program, *words = shlex.split(command, comments=True)
    if program not in PROGRAMS:
        subprocess.run(command, shell=True, check=True)
        return
    if "--verified" in words and not (shutil.which("lake") or os.environ.get("MSADH_REQUIRE_LEAN")):
        pytest.skip("the rest of this page needs Lean, and lake is not on the path")
    target = None
    if words[-2:-1] == [">"]:
        *words, _, target = words
    args = []
    for word in words:
        args += (sorted(map(str, Path().glob(word))) if "*" in word else None) or [word]
    capsys.readouterr()
    code = import_module(PROGRAMS[program]).main(args)
    out, err = capsys.readouterr()
    expected_code = re.search(r"# exit (\d+)", command)
    assert code == (int(expected_code[1]) if expected_code else 0), f"{command}\n{err}{out}"
    if target:
        Path(target).write_text(out, encoding="utf-8")
    printed = [mask(line) for line in (err + out).splitlines()]
    for line in shown:
        pattern = ".*".join(re.escape(part.strip()) for part in mask(line).split("..."))
        assert any(re.fullmatch(pattern, each) for each in printed), f"{line}\nnot in\n{err}{out}"


def mask_times(line):
    return " ".join(re.sub(r"\d+(\.\d+)? ?s\b", "TIME", line).split())


def mask_numbers(line):
    return re.sub(r"(?<=-)[0-9a-f]{8}\b|\d+([ .,]\d+)*", "N", mask_times(line))


def has_examples(page):
    return any(
        language.startswith("py") or any(commands(language, body))
        for language, body, *_ in blocks(page)
    )


PAGES = list(filter(has_examples, [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    namespace = {"__name__": "example"}
    for language, body, file, mask in blocks(page):
        if file:
            Path(file).write_text(body, encoding="utf-8")
        elif language.startswith("py"):
            run_python(body, page, namespace)
        else:
            for command, shown in commands(language, body):
                run_command(command, shown, mask, capsys)
    for pattern, image in FIGURE.findall(page.read_text(encoding="utf-8")):
        (drawn,) = Path().glob(pattern)
        assert drawn.read_bytes().startswith(b"\x89PNG")
        if os.environ.get("MSADH_REDRAW"):
            shutil.copy(drawn, page.parent / image)


def test_the_manuals_examples_are_found():
    assert {"solving.md", "python.md"} <= {page.name for page in PAGES}
