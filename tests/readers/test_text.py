import gzip
import io
import pickle
import subprocess
import sys
import unicodedata

import pytest

from msadh.errors import InputError
from msadh.readers.files import read_matrix
from msadh.text import limits
from msadh.text.decoding import read_text

SAMPLES = {
    "csv": "cell,x,y\nZoë,1,0\nb,?,1\n",
    "bits": "Zoë 10\nb ?1\n",
    "fasta": ">Zoë\n10\n>b\n?1\n",
    "phylip": "2 2\nZoë       10\nb         ?1\n",
    "nexus": "#NEXUS\nbegin data;\ndimensions ntax=2 nchar=2;\nmatrix\nZoë 10\nb ?1\n;\nend;\n",
}
SAVED = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "crcrlf": lambda text: text.replace("\n", "\r\r\n"),
    "ctrl-z": lambda text: text + "\x1a",
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\n"),
    "fence": lambda text: f"```\n{text}```\n",
    "title": lambda text: f"My data, March 2024\n\n{text}",
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("format", SAMPLES)
def test_every_format_as_people_save_it(rows, format, save):
    content = save(SAMPLES[format])
    assert rows(content) == rows(content, format=format) == {"Zoë": "10", "b": "?1"}


def test_a_guessed_code_page_is_noted(read):
    assert "Windows-1252" in read(SAMPLES["csv"].encode("cp1252")).notes[1]


@pytest.mark.parametrize(("name", "encoding"), [("Мышь", "cp1251"), ("細胞表", "cp932")])
def test_other_code_pages_must_be_named(rows, refusal, name, encoding):
    content = f"cell,x\n{name},1\n".encode(encoding)
    assert "line 2: this is not UTF-8" in refusal(content)
    assert rows(content, encoding=encoding) == {name: "1"}


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (pickle.dumps([[0, 1]]), {}, "pickle"),
        (b"PK\x03\x04rest", {}, "save the sheet as CSV"),
        (gzip.compress(b"0101\n" * 99, mtime=0)[:-9], {}, "cut short"),
        (b"0101\n0101\n01\x0001\n", {}, "line 3: a NUL"),
        (b"01\n", {"encoding": "klingon"}, "not a known text encoding"),
        (b"01\n", {"encoding": "zlib"}, "not a known text encoding"),
        (b"01\n", {"format": "xml"}, "must be one of"),
        (b"01\n", {"missing": "one"}, "'free' or 'zero'"),
        (b"01\n", {"layer": "X"}, "only for AnnData"),
    ],
)
def test_errors(refusal, content, options, expected):
    assert expected in refusal(content, **options)


def test_a_folder_or_no_file(tmp_path):
    for path in (tmp_path, tmp_path / "absent"):
        with pytest.raises(InputError, match="cannot read"):
            read_matrix(path)


def test_standard_input(monkeypatch):
    for read, expected in ((read_text, "01\n"), (lambda p: read_matrix(p).to_strings(), ["01"])):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"01\r\n"))))
        assert read("-") == expected
    with pytest.raises(InputError, match="only one file"):
        read_matrix("-", priors="-")


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("MAX_BYTES", b"0" * 101),
        ("MAX_BYTES", gzip.compress(b"0" * 101, mtime=0)),
        ("MAX_LINES", b"0" + b"\n" * 101),
        ("MAX_LINE_LENGTH", b"0\n" + b"0" * 101),
        ("MAX_TAXA", b"01\n" * 101),
        ("MAX_TAXA", b"0,1\n" * 200),
        ("MAX_TAXA", b">a\n0\n" * 101),
        ("MAX_CHARACTERS", b"0" * 101),
        ("MAX_CHARACTERS", b"0," * 200),
        ("MAX_ENTRIES", b"cell,r1\n" + b"".join(b"t%d,%d\n" % (i, i) for i in range(12))),
    ],
)
def test_limits(refusal, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 100)
    assert "over the limit" in refusal(content)


def test_reading_loads_nothing_heavy(tmp_path):
    for format, text in SAMPLES.items():
        (tmp_path / format).write_text(text, encoding="utf-8")
    script = (
        "import sys; from msadh.readers.files import read_matrix\n"
        "for path in sys.argv[1:]: read_matrix(path, weights=[1, 2])\n"
        "assert not {'numpy', 'pandas', 'h5py', 'rich', 'networkx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, *tmp_path.iterdir()], check=True)
