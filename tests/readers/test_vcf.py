import pytest

HEADER = "##fileformat=VCFv4.3\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b c\n"


def vcf(*records):
    return (HEADER + "\n".join(records)).replace(" ", "\t")


def test_each_alternative_allele_is_a_site(edits):
    text = vcf(
        "1 5 . A G,T,<NON_REF> . . . DP:GT 4:1/2 3:0|2 .",
        "X 7 . C . . . . GT 0 0 0",
        "X 9 . C CA . . . GT ./1 0/. 0",
    )
    assert edits(text) == {
        "a": ["1:5:A/G", "1:5:A/T", "X:9:C/CA"],
        "b": ["1:5:A/T", "X:9:C/CA?"],
        "c": ["1:5:A/G?", "1:5:A/T?"],
    }


def test_ordered_states_count_copies(rows):
    assert rows(vcf("1 5 . A G . . . GT 0/1 1/1 0/0"), states="ordered") == {
        "a": "10",
        "b": "11",
        "c": "00",
    }


def test_monovars_summary_is_passed_over(rows):
    assert rows(vcf("1 5 . A G . . . GT 0/1 ./. 0/0 <1X0>")) == {"a": "1", "b": "?", "c": "0"}


def test_a_failed_filter_is_pointed_out(read):
    assert "warning: 1 record" in read(vcf("1 5 . A G . LowQual . GT 0 1 1")).notes[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (vcf("1 5 . A G . . . GT 0/1 1/1"), "line 3: ragged row"),
        (vcf("1 5 . A G . . . AD 3,4 1,1 0,9"), "no genotype"),
        (vcf("1 5 . A G . . . GT 0/2 0 0"), "'0/2' is not a genotype"),
        (HEADER.replace(" FORMAT a b c", ""), "no samples"),
        (HEADER, "no record"),
    ],
)
def test_errors(refusal, text, message):
    assert message in refusal(text)


DOUBTFUL = vcf(
    "1 5 . A G . . . GT:AD:GQ:FT 0/0:0,0:30:PASS 0/1:3,1:0 0/1:4,5:50:Low",
    "1 6 . A G . q10 . GT:DP:PL 0/1:9:1,0,1 ./.:0 0/0:.",
)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["01", "1?", "10"]),
        ({"min_depth": 1}, ["?1", "1?", "10"]),
        ({"min_depth": 5}, ["?1", "??", "10"]),
        ({"min_quality": 31}, ["?1", "??", "10"]),
        ({"passed_only": True}, ["0", "1", "?"]),
    ],
)
def test_doubtful_calls_become_unknown_only_when_asked(read, options, expected):
    assert read(DOUBTFUL, **options).to_strings() == expected


def test_each_field_is_used_or_named(read):
    notes = "\n".join(read(DOUBTFUL).notes)
    for words in ("1 call with no reads", "1 call of quality 0", "1 call that failed", "'PL'"):
        assert words in notes


def test_a_second_header_must_have_the_same_samples(refusal):
    text = vcf("1 5 . A G . . . GT 0 1 1", HEADER.replace(" c", " d") + "1 6 . A G . . . GT 0 1 1")
    assert "line 5: a second header names other samples" in refusal(text)


def test_a_bgzip_file_that_is_cut_between_blocks_is_refused(rows, refusal, tmp_path):
    bgzf = pytest.importorskip("Bio.bgzf")
    with bgzf.BgzfWriter(tmp_path / "whole.gz") as file:
        file.write(vcf("1 5 . A G . . . GT 0 1 1\n"))
        file.flush()
        cut = file.tell() >> 16
        file.write("1\t6\t.\tA\tG\t.\t.\t.\tGT\t1\t1\t0\n")
    content = (tmp_path / "whole.gz").read_bytes()
    assert rows(content) == {"a": "01", "b": "11", "c": "10"}
    assert "cut short" in refusal(content[:cut])
