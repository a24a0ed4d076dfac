"""Kinds of table that are easily misread, under many headings, and ordinary ones like them."""

import random
import re
import shlex

import pytest

from msadh.cli import main

# Five cells on a tree, by four mutations.
HAS = ["1100", "1101", "1000", "0011", "0010"]
ROWS = {f"c{i}": row for i, row in enumerate(HAS)}


def table(header, rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in [header.split(), *rows])


def every_pair(spell, skip=()):
    rows = [(i, j, digit == "1") for i, row in enumerate(HAS) for j, digit in enumerate(row)]
    return [(f"c{i}", f"m{j}", *spell(has, i + 2 * j)) for i, j, has in rows if (i, j) not in skip]


def listed(spell):
    return [row[:2] + row[3:] for row in every_pair(lambda has, n: (has, *spell(n))) if row[2]]


def simulated(rng, height, width, num_states):
    rows = [[0] * width]
    while len(rows) < height:
        parent = rows.pop(rng.randrange(len(rows)))
        for _ in range(2):
            rows.append([s or (rng.random() < 0.12) * rng.randint(1, num_states) for s in parent])
    return rows


def wide(rows, names="r{}"):
    header = " ".join(["cell", *map(names.format, range(100, 100 + len(rows[0])))])
    return table(header, ([f"c{i}", *row] for i, row in enumerate(rows)))


CALLS = {
    "cell variant x y": lambda has, n: (has * (5 + n), 30 + n),
    "sample mutation found": lambda has, _: (["no", "yes"][has],),
    "cell_id snv seen": lambda has, _: (["N", "Y"][has],),
    "cell mut flag": lambda has, _: (int(has),),
    "cell mut ok": lambda has, _: (has,),
    "barcode gene result": lambda has, _: ("AP"[has],),
    "cell variant posterior": lambda has, n: (0.9 * has + 0.001 * (n + 1),),
    "cell variant zyg": lambda has, _: (["0/0", "0/1"][has],),
    "cell variant call": lambda has, _: ("NY"[has],),
    "cell variant value": lambda has, n: (has * (5 + n),),
    "cell site score": lambda has, n: (has * (5 + n),),
    "cell variant n1 n2": lambda has, n: (has * (1 + n % 2), 10 + n % 3),
    "cell variant genotype": lambda has, n: (has * (1 + n % 2),),
    "cell variant status": lambda has, n: (["wildtype", ["het", "hom"][n % 2]][has],),
    "who what support": lambda has, n: (has * (5 + n),),
}


@pytest.mark.parametrize("skip", [(), [(0, 2), (3, 1), (4, 0)]])
@pytest.mark.parametrize("header", CALLS)
def test_a_row_for_every_cell_and_variant_is_no_list_of_mutations(read, header, skip):
    text = table(header, every_pair(CALLS[header], skip))
    try:
        notes = read(text).notes
    except ValueError as error:
        assert "--" in str(error)
    else:
        assert header.endswith("posterior")
        assert skip
        assert any(note.startswith("warning") and "--threshold" in note for note in notes)


@pytest.mark.parametrize("header", list(CALLS)[:5])
def test_the_offered_flags_read_the_calls(refusal, tmp_path, capfd, header):
    message = refusal(table(header, every_pair(CALLS[header])))
    flags = re.search(r"give (--.*?); if", message)[1].replace("LEAST", "1")
    assert main(["convert", str(tmp_path / "matrix"), "--to", "bits", *shlex.split(flags)]) == 0
    assert capfd.readouterr().out.split() == HAS


@pytest.mark.parametrize(
    ("header", "spell"),
    [
        ("cell mutation", lambda _: ()),
        ("cell mutation reads", lambda n: (n + 1,)),
        ("cell variant ref_reads alt_reads", lambda n: (n % 3, n + 4)),
        ("sample mutation vaf depth", lambda n: (0.1 + n / 50, 120 + 7 * n)),
        ("cell mutation zygosity", lambda n: (["het", "hom"][n % 2],)),
        ("cell mutation caller", lambda n: (["mutect", "strelka"][n % 2],)),
    ],
)
def test_an_ordinary_list_of_mutations_is_read(rows, header, spell):
    assert rows(table(header, listed(spell))) == ROWS


def test_columns_that_describe_the_cell_or_the_mutation_may_hold_zeros(rows):
    lines = [(*row, int(row[0] > "c1"), row[1] == "m0") for row in listed(lambda _: ())]
    assert rows(table("cell mutation cluster is_driver", lines)) == ROWS


@pytest.mark.parametrize("heading", ["", "row"])
def test_row_numbers_are_no_calls(rows, heading):
    lines = [(number, *row) for number, row in enumerate(listed(lambda _: ()))]
    assert rows(heading + table("x cell mutation", lines)[1:]) == ROWS


def test_the_mutation_may_come_before_its_cell(rows):
    assert rows(table("mutation region", [row[::-1] for row in listed(lambda _: ())])) == ROWS


def test_a_threshold_makes_calls_of_counts_and_of_fractions(rows):
    assert rows("cell,x,y,nUMI\na,40,2,900\nb,3,NA,70\n", threshold=3) == {"a": "10", "b": "1?"}
    assert rows("cell,x,y\na,0.4,0.02\nb,1,0\n", threshold=0.1) == {"a": "10", "b": "10"}


def test_counts_of_both_alleles_are_no_polymorphisms(refusal):
    assert "100% of the entries" in refusal("cell,x,y\na,3/10,0/12\nb,5/9,4/20\nc,0/7,6/11\n")


def test_a_gene_with_two_positions_has_two_readings(refusal, read):
    text = "cell,gene,where\na,TP53,700\nb,TP53,700\nb,KRAS,120\nc,TP53,955\nd,TP53,955\n"
    assert "--site-column gene --site-column where" in refusal(text)
    assert read(text, format="pairs", site_columns=["gene", "where"]).num_characters == 3
    assert read(text, ignore_columns="where").num_characters == 2


@pytest.mark.parametrize(
    "name", ["TP53:None", "NONE1", "None", "WT", "NA", "UNK", "0", "ref", "-1"]
)
def test_a_name_is_never_a_symbol(edits, name):
    assert edits(f"cell,mutation\na,{name}\na,x\nb,{name}\nc,x\n")["b"] == [name]


def test_a_cell_with_no_mutation_may_be_listed_by_a_word(rows):
    assert rows("cell,mutation\na,x\na,y\nb,None\nc,\n") == {"a": "11", "b": "00", "c": "00"}


@pytest.mark.parametrize(
    "header",
    ["cellBC intID target_site state", "cell lenti locus edit", "sample tag cut outcome",
     "cell_id integration guide indel", "cell intBC k result", "barcode array position allele"],
)  # fmt: skip
@pytest.mark.parametrize("targets", [("HEK3", "EMX1"), (1, 2)])
def test_a_site_is_an_integration_with_a_target(rows, header, targets):
    lines = [
        (f"c{i}", f"int{'AB'[j // 2]}", targets[j % 2], ["None", f"{j + 2}D+7"][int(digit)])
        for j in range(4)
        for i, digit in enumerate(row[j] for row in HAS)
    ]
    found = rows(table(header, lines))
    assert sorted(zip(*found.values(), strict=True)) == sorted(zip(*HAS, strict=True))


def test_replicates_that_agree_are_merged(rows):
    lines = [
        (*row, run) for run in "xy" for row in every_pair(lambda has, _: (["None", "2D+7"][has],))
    ]
    assert rows(table("cell intBC r1 run", lines)) == ROWS


@pytest.mark.parametrize("height", [6, 40, 300])
@pytest.mark.parametrize(("low", "high"), [(5, 40), (3, 12), (20, 900)])
def test_read_counts_are_not_alleles(refusal, read, height, low, high):
    rng = random.Random(height)
    present = [[1, 1, *row] for row in simulated(rng, height, 10, 1)]
    text = wide([[has * rng.randint(low, high) for has in row] for row in present])
    assert "--threshold LEAST" in refusal(text)
    assert read(text, threshold=1).must == read(wide(present)).must


def test_counts_from_one_are_known_by_their_presence_or_their_variants(refusal):
    rng = random.Random(0)
    present = simulated(rng, 200, 12, 1)
    assert "--threshold" in refusal(
        wide([[s * rng.randint(1, 30) for s in row] for row in present])
    )
    assert "--threshold" in refusal(
        wide([[s * rng.randint(1, 4) for s in row] for row in present], "chrM:{}")
    )


@pytest.mark.parametrize("num_states", [2, 8, 50, 500])
def test_simulated_lineages_are_not_refused(read, num_states):
    rng = random.Random(num_states)
    for height in (4, 6, 8, 12, 20, 50, 200) * 4:
        assert read(wide(simulated(rng, height, rng.randint(3, 20), num_states))).num_taxa == height


@pytest.mark.parametrize(
    "header", ["chrom chrompos", "seqnames start end", "CHR bin_start", "k at", "chr_name bp"]
)
def test_copy_numbers_by_bin(refusal, read, header):
    numbers = [(3, 3, 3, 2, 2), (3, 3, 2, 2, 2), (2, 2, 2, 1, 1), (2, 1, 2, 3, 2), (2, 2, 2, 2, 0)]
    width = len(header.split())
    bins = [(f"chr{7 + i // 2}", 5000 * i + 1000, 5000 * i + 5999)[:width] for i in range(5)]
    text = table(
        f"{header} a b c d e", [(*at, *row) for at, row in zip(bins, numbers, strict=True)], "\t"
    )
    assert "--unedited 2" in refusal(text)
    assert read(text, unedited=2).taxa == tuple("abcde")


def test_a_column_of_coordinates_is_no_site(refusal):
    lines = [(f"c{i}", 10_000 + 77 * i, *row) for i, row in enumerate(HAS)]
    assert "--ignore-column x1" in refusal(table("cell x1 a1 b1 c1 d1", lines))


def test_bare_triplets_are_no_matrix(refusal):
    text = "".join(
        f"{i + 1} {j + 1} {4 + i + j}\n"
        for i, row in enumerate(HAS)
        for j in range(4)
        if row[j] == "1"
    )
    assert "row, column and value" in refusal(text, names=False)


@pytest.mark.parametrize(
    ("mark", "blank"), [("|", "U"), ("-", "None"), ("_", "0"), (";", "."), ("|", "-")]
)
def test_a_column_for_each_tape(edits, mark, blank):
    tapes = [
        ("a", "GA CT U U", "AA U U U", 0.9),
        ("b", "GA U U U", "NA", 1.0),
        ("c", "U U U U", "AA GG U U", 1.0),
    ]
    text = table("id T_x T_y quality", tapes, "\t").replace(" ", mark).replace("U", blank)
    assert edits(text) == {
        "a": ["T_x_Site1:GA", "T_x_Site2:GA-CT", "T_y_Site1:AA"],
        "b": ["T_x_Site1:GA", "T_y_Site1:AA?", "T_y_Site2:AA-GG?"],
        "c": ["T_y_Site1:AA", "T_y_Site2:AA-GG"],
    }


@pytest.mark.parametrize("header", [",", "plate,well", "mouse,cell", "Unnamed: 0,Unnamed: 1"])
def test_two_columns_make_a_name(rows, header):
    text = f"{header},r1,r2\nK1,A1,1,0\nK1,A2,1,1\nK2,A1,0,1\n"
    assert rows(text) == {"K1_A1": "10", "K1_A2": "11", "K2_A1": "01"}


@pytest.mark.parametrize(
    "entry", ["('1', '2')", "['1','2']", "(np.int64(1), np.int64(2))", "(1, 2)"]
)
@pytest.mark.parametrize("options", [{}, {"states": "lineage"}])
def test_an_ambiguous_state_is_unknown(rows, entry, options):
    text = f"cell,r1,r2\na,1,0\nb,2,5\nc,\"{entry}\",5\nd,\"('2', '2')\",0\n"
    assert rows(text, **options) == {"a": "100", "b": "011", "c": "??1", "d": "010"}


@pytest.mark.parametrize("names", [("", "", "", ""), ("cell,allele\nx,", "y,", "z,", "w,")])
def test_lists_of_events(read, names):
    lists = ["[]", "5_9del", '"5_9del,20_21insAC"', "30A>T"]
    text = "".join(f"{name}{events}\n" for name, events in zip(names, lists, strict=True))
    assert read(text).to_strings() == ["000", "001", "101", "010"]
