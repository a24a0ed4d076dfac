"""The readers: what is written reads back, however it is saved, and no bytes cause a traceback."""

import gzip
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from hypothesis import strategies as st

from msadh.errors import InputError
from msadh.model.instance import Character, Instance
from msadh.readers.files import FORMATS, read_matrix
from msadh.readers.tables.labels import metadata_likeness
from msadh.writers.matrices import to_matrix_text

from .. import strategies
from ..cases.kinds import BYTES, rng_for
from ..checks.property import expect, given_that, holds

_MATRICES = strategies.instances(7, 6, unknowns=True, weights=True, widths=True)
_WRITTEN = ("csv", "bits", "phylip", "nexus")
_NAME_PARTS = [*"aB10 _-'\",;:=[](){}#>+@?/\\é细", "NA", "end", "matrix", "cell"]
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")
_SAMPLES = (
    b"cell,r1,r2,organ\na,1,-1,gut\nb,12,0,lung\n",
    b'"r1" "r2"\n"a" 1.0 NA\n"b" 2 0\n',
    b"a 01?\nb 110\n",
    b">a\n01\n1\n>b\n(01)10\n",
    b"2 4\nAlpha     01\nBeta      1?\n\n10\nP1\n",
    b"2 #cells\n2 #SNVs\n0 -1\n1 1\n",
    b"#NEXUS\nbegin taxa; dimensions ntax=2; taxlabels a 'b c'; end;\nbegin characters;\n"
    b"dimensions nchar=3; format interleave matchchar=. missing=N;\n"
    b"charstatelabels 1 x / no yes, 2 y;\nmatrix\na 0[c]1\n'b c' .{01}\na N\n'b c' 1\n;\nend;\n"
    b"begin assumptions; charset s = 1-.\\2; wtset * w = 2: s, 0.5: y; end;\n",
    b"cellBC,intBC,r1,r2,clone\na,AC,G[1:2D]T,C[None]A,1\na,TT,0,NA,1\nb,AC,0,4I,2\nb,AC,0,0,2\n",
    b"Cell,TargetBC,Site1,Site2\na,AC,GGA,NA\na,TT,1,2\nb,AC,GGA,?\n",
    b"cell,mutation\na,m1\na,m2\nb,m1\n",
    b"cell\tHMID\na\t5D+1-NONE\nb\tUNKNOWN-2I+7+AT\n",
    b"Gene,chr,pos,a,b\nx,1,20,0,1\ny,2,30,*,1\n",
    b"#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b\n1 5 . A G,T . . . GT:DP 1/2:4 ./0\n",
    b"xread 't' 3 2\n&[num]\na 0[01]\nb 1A\n&\na 1\nb ?\n;\ncc ]0 */2 1.;\ntaxcode -0;\n",
    b'#NEXUS\nbegin data; dimensions ntax=2 nchar=3; format symbols="a~c" equate="r=(ab)";\n'
    b"eliminate 3; matrix\nx arc\ny {a\nc}bb\n;\nend;\nbegin paup; options deftype=irrev;\n"
    b"typeset * t = irrev.down: 1, irrev: remainder; ancstates * a = b: 2; exset x = 1;\n"
    b"assume exset=x; include 1/only; delete y; weights 2: all; end;\n",
    b"%%MatrixMarket matrix coordinate integer general\n2 3 2\n1 1 4\n2 3 1\n",
    b"[]\n5_9del\n5_9del,20_21insAC\n",
    b"cell,T_x,n\na,GA|CT|U|U,2\nb,U|U|U|U,1\nc,NA,0\n",
    b"cell,intBC,target,state,UMI\na,X,p,2D+1,4\na,X,q,None,2\nb,X,p,None,1\nb,X,q,1I+7,9\n",
    b"#NEXUS\nbegin data; dim ntax=2 nchar=2; form datatype=integer; matrix\na 12,0\nb 3,?;end;",
    b"indel,count,freq\n1,4,0.5\n12,2,0.25\n",
    b"character,state,probability\nr1,1,0.5\nr1,12,0.25\n",
    b"{0: {1: 0.5, 12: 0.25}}",
    b"2\n0,5\n",
)
_PIECES = (
    *(bytes([byte]) for byte in b"\n\t ,;\"'[](){}=*:/\\#>-?.012\x00\xff"),
    *(b"transpose", b"nolabels", b"vector", b"ntax=0", b"nchar=0", b"1e999", b"9" * 30),
    *("²".encode(), "\u00a0".encode(), "\u2028".encode()),
)


def read_content(content: bytes, **options: Any) -> Instance:
    """Options given as bytes become files too."""
    with tempfile.TemporaryDirectory() as folder:
        files = {"path": content} | {k: v for k, v in options.items() if isinstance(v, bytes)}
        for name, data in files.items():
            options[name] = Path(folder, name)
            options[name].write_bytes(data)
        return read_matrix(**options)


def _with_awkward_names(instance: Instance) -> Instance:
    rng = rng_for(instance)
    names: dict[str, None] = {}
    while len(names) < instance.num_taxa + instance.num_characters:
        if name := "".join(rng.choices(_NAME_PARTS, k=rng.randint(1, 12))).strip():
            names[name] = None
    taxa, sites = list(names)[: instance.num_taxa], list(names)[instance.num_taxa :]
    return replace(instance, taxa=tuple(taxa), characters=tuple(map(Character, sites)))


def _expect_same_rows(found: Instance, instance: Instance, what: str) -> None:
    expect(found.to_strings() == instance.to_strings(), f"{what} read as {found.to_strings()}")


@holds("readers.nexus-round-trip", _MATRICES)
def nexus_round_trip(instance: Instance) -> None:
    named = _with_awkward_names(instance)
    found = read_content(to_matrix_text(named, "nexus").encode())
    _expect_same_rows(found, named, "NEXUS")
    expect((found.taxa, found.characters) == (named.taxa, named.characters), "NEXUS lost a name")
    costs = [list(map(each.to_cost, each.weights)) for each in (found, named)]
    expect(costs[0] == costs[1], f"the weights read as {costs[0]}")


@holds("readers.names-round-trip", _MATRICES)
def names_round_trip(instance: Instance) -> None:
    given_that(instance.num_taxa and instance.num_characters)
    named = _with_awkward_names(instance)
    for format in ("csv", "phylip"):
        # A site may have drawn a name like "cell end", which only this option makes a site.
        kept = [site for site, _ in named.characters if format == "csv" and metadata_likeness(site)]
        found = read_content(to_matrix_text(named, format).encode(), keep_columns=kept)
        _expect_same_rows(found, named, format)
        expect(found.taxa == named.taxa, f"{format} read {named.taxa} as {found.taxa}")


@holds("readers.however-saved", _MATRICES)
def however_saved(instance: Instance) -> None:
    given_that(instance.num_taxa and instance.num_characters)
    rng = rng_for(instance)
    for format in _WRITTEN:
        end, encoding = rng.choice(["\n", "\r\n", "\r", " \n\n"]), rng.choice(_ENCODINGS)
        text = rng.choice(["", "My matrix\n"]) + to_matrix_text(instance, format)
        content = text.replace("\n", end).encode(encoding)
        content = gzip.compress(content) if rng.random() < 0.25 else content
        _expect_same_rows(
            read_content(content), instance, f"{format} in {encoding}, ended by {end!r},"
        )


@st.composite
def _damaged_files(draw: st.DrawFn) -> bytes:
    content = draw(st.sampled_from(_SAMPLES))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        end = start + draw(st.sampled_from([0, 0, 1, 2, 8, 1000]))
        content = content[:start] + draw(st.sampled_from([b"", *_PIECES])) + content[end:]
    return content


@holds("readers.any-bytes", st.one_of(_damaged_files(), st.binary(max_size=60)), kind=BYTES)
def any_bytes(content: bytes) -> None:
    """As a matrix in any format, as priors or as weights: an Instance or an InputError."""
    attempts: list[tuple[bytes, dict[str, Any]]] = [
        *((content, {"format": format}) for format in (None, *FORMATS) if "h5" not in str(format)),
        (content, {"transpose": True, "states": "lineage"}),
        (content, {"states": "ordered", "unedited": "1", "unknown": "2"}),
        (content, {"legacy_reading": True}),
        (content, {"threshold": 2, "transpose": False, "max_cell_missing": 0.5}),
        (content, {"min_umi": 2, "top_umi": True, "estimate_priors": True}),
        (_SAMPLES[0], {"annotate": content}),
        (_SAMPLES[0], {"priors": content}),
        (_SAMPLES[0], {"weights": content}),
    ]
    for matrix, options in attempts:
        with suppress(InputError):
            notes = read_content(matrix, **options).notes
            expect(notes and all(map(str.isprintable, notes)), f"the notes are {notes}")
