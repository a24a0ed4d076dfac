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
