import pytest

NAMED = {"a": "0011", "b": "10?0", "c": "0001"}
NAMELESS = {f"t{i}": row for i, row in enumerate(NAMED.values(), 1)}


@pytest.mark.parametrize(
    "text",
    [
        "0011\n10?0\n0001",
        "# a comment\n 0011 \n\n10-0\n0001\n",
        "Three taxa\n0011\n10?0\n0001\n",
        "Run 1\n0011\n10?0\n0001\n",
        "bits\n0011\n10?0\n0001\n",
        '"0011",\n"10?0",\n"0001"\n',
        "00 11\n10 ?0\n00 01\n",
        "4 #cells\n4 #SNVs\n0 0 1 1\n1 0 -1 0\n0 0 0 1\n".replace("4", "3", 1),
        "3\n4\n0\t0\t1\t1\n1 0 -1 0\n0 0 0 1\n",
    ],
)
def test_rows_without_names(rows, text):
    assert rows(text) == NAMELESS


@pytest.mark.parametrize(
    "text",
    [
        "a 0011\nb 10?0\nc 0001\n",
        "a\t00 11\nb\t10 ?0\nc\t00 01\n",
        "taxon,bits\na,0011\nb,10?0\nc,0001\n",
        "A title,\n,\ntaxon,bits\na,0011\nb,10?0\nc,0001\n,\n",
        "sep=|\na|0011\nb|10?0\nc|0001\n",
        '"a";"0011"\n"b";"10?0"\n"c";"0001"\n',
        ">a\n0011\n>b\n10\n-0\n\n>c\n0 0 0 1\n",
        "A title\n; a comment\n> a\n0011\n>b\n10(01)0\n>c\n0001",
    ],
)
def test_rows_with_names(rows, text):
    assert rows(text) == NAMED


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0\n1\n", {"t1": "0", "t2": "1"}),
        ("10\n11\n", {"t1": "10", "t2": "11"}),
        ("a ---1\nb 0101\n", {"a": "???1", "b": "0101"}),
        ('name,bits\n"a\tb\nc",011\nd;e,110\n', {"a\tb\nc": "011", "d;e": "110"}),
        ("110", {"t1": "110"}),
        ("a,110\nb,101\n", {"a": "110", "b": "101"}),
        ("1 1010\n2 1100\n", {"1": "1010", "2": "1100"}),
        ("1,1010\n10,1100\n", {"1": "1010", "10": "1100"}),
        ("0,1010\n1,1100\n", {"0": "1010", "1": "1100"}),
        ("Homo sapiens\t011\nPan\t110\n", {"Homo sapiens": "011", "Pan": "110"}),
        (">a b, c\n01\n", {"a b, c": "01"}),
    ],
)
def test_bit_strings_are_never_numbers(rows, text, expected):
    assert rows(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1100\n11\n1010\n", "line 2: ragged row"),
        ("a,1100\nb,11\nc,1\n", "leading zeros"),
        ("01x1\n0101\n0011\n", "line 1: entry 3"),
        ("xxx1\n0101\n0011\n", "line 1: entry 1"),
        ("a 01x1\nb 0101\nc 0011\n", "line 1: entry 3"),
        ("a 2202\nb 0101\nc 0011\n", "line 1"),
        ("a 1101\nb 1121\nc 1000\n", "line 2, taxon 'b', site 'c3'"),
        ("110 101 011\n", "several taxa or the blocks of one"),
        ("a 01\na 10\n", "line 2: duplicate name"),
        (">a\n01\n>b\n011\n>c\n11\n", "line 3: ragged row: 'b'"),
        (">a\nACGT\n", "line 1: entry 1 of 'a' is 'A'"),
        ("3 #cells\n2 #SNVs\n0 1\n1 1\n", "2 rows, but the first count is 3"),
        ("2 #cells\n2 #SNVs\n0 1\n1\n", "line 4: ragged"),
        ("2 #cells\n2 #SNVs\n0 1\n1 2\n", "line 4, taxon 't2', site 'c2'"),
    ],
)
def test_errors(refusal, text, expected):
    assert expected in refusal(text)


def test_scite_has_a_column_a_cell(rows, refusal):
    text = "0 1 0\r0 0 0 \r2 3 0\r1 0 2\r"
    assert rows(text, format="scite") == NAMELESS
    assert rows(text, format="scite", transpose=True)["t3"] == "1?0"
    assert "line 2" in refusal("0 1\n4 0\n", format="scite")


def test_symbols_beyond_1_need_the_option(rows):
    assert rows(">a\n02\n>b\n11\n", states="lineage") == {"a": "001", "b": "110"}
