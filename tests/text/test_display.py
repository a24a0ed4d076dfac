import pytest

from msadh.text.display import align_columns, format_cost, format_gap, printable, shorten


def test_only_control_codes_are_spelled_out():
    assert printable("a\x1b[0m\u202e\xa0é") == "a\\x1b[0m\\u202e\xa0é"


@pytest.mark.parametrize(
    ("cost", "text"), [(None, "-"), (100, "100"), (100.0, "100"), (0.0, "0"), (1e-6, "0.000001")]
)
def test_costs(cost, text):
    assert format_cost(cost) == text


def test_a_gap_that_is_open_never_reads_as_closed():
    assert [format_gap(gap) for gap in (0, 1e-9, 0.125)] == ["0%", "<0.01%", "12.50%"]


def test_shortening_keeps_both_ends():
    assert [shorten("abcdefgh", length) for length in (8, 6, 5)] == ["abcdefgh", "abc…gh", "ab…gh"]


def test_columns_line_up_with_wide_characters():
    assert align_columns([["細胞", "1"], ["a", "22"]], right={1}) == "細胞   1\na     22"
