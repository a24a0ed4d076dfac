"""From a raw allele table: settle its rows by their UMI counts, and estimate priors from it.

The priors are those of Jones et al. 2020. An allele that is seen at one barcode in one clone may
have arisen just once, however many cells have it, while each further barcode or clone that has it
shows an independent event. Its prior is the share of all pairs of barcode and clone that have it.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import repeat

from msadh.errors import InputError
from msadh.readers.choices import Choices
from msadh.readers.long.rows import LongRows
from msadh.readers.tables.labels import heads_clones
from msadh.text.display import list_some
from msadh.text.values import Sense, to_number
from msadh.text.wording import counted, shown


def filtered(rows: LongRows, choices: Choices, notes: list[str]) -> LongRows:
    if not (heading := rows.stated["umi_column"]):
        return rows
    texts = rows.metadata[heading]
    numbers = {text: to_number(text) for text in dict.fromkeys(texts)}
    for text, number in numbers.items():
        if number is None or number < 0:
            place = f"{rows.place(texts.index(text))}, column {shown(heading)}"
            raise InputError(f"{shown(text)} is not a count of UMIs", place=place)
    umis = [numbers[text] or 0 for text in texts]
    kept: Sequence[int] = range(len(umis))
    if (least := choices.min_umi) is not None:
        if not (kept := [row for row in kept if umis[row] >= least]):
            raise InputError(f"--min-umi {least} leaves no row: the highest count is {max(umis):g}")
        lost = sorted(set(rows.cells).difference(map(rows.cells.__getitem__, kept)))
        cells = f", and with them {counted(len(lost), 'cell')}: {list_some(lost)}" if lost else ""
        dropped = f"{len(umis) - len(kept):,} of {counted(len(umis), 'row')}"
        notes.append(f"--min-umi {least} dropped {dropped}{cells}")
    if choices.top_umi:
        keys = list(zip(rows.cells, rows.barcodes or repeat(""), strict=False))
        top = {keys[row]: umis[row] for row in sorted(kept, key=umis.__getitem__)}
        count, kept = len(kept), [row for row in kept if umis[row] == top[keys[row]]]
        notes.append(
            f"--top-umi dropped {counted(count - len(kept), 'row')} with fewer UMIs than another "
            "for the same cell and barcode"
        )
    return rows.part(kept)


def estimate_priors(
    rows: LongRows, choices: Choices, selecting: Sequence[str], notes: list[str]
) -> dict[str, float]:
    """By allele, from the whole table after its filters, whichever part is then wanted."""
    headings = [h for h in rows.metadata if heads_clones(h) or h in selecting]
    clones: dict[tuple[str, ...], list[int]] = defaultdict(list)
    labels = zip(*map(rows.metadata.__getitem__, headings), strict=True) if headings else repeat(())
    for row, clone in zip(range(len(rows.cells)), labels, strict=False):
        clones[clone].append(row)
    texts_of: dict[object, set[str]] = defaultdict(set)
    for clone, members in clones.items():
        try:
            part = filtered(rows.part(members), choices, [])
        except InputError as error:
            if error.place:
                raise
            continue
        for heading, column in part.sites.items():
            for barcode, text in set(zip(part.barcodes or repeat(""), column, strict=False)):
                group = clone, barcode, heading if rows.parts else ""
                texts_of[group].update(rows.parts.get(text, [text]))
    if len(texts_of) < 2:
        raise InputError("priors cannot be estimated from fewer than two barcodes or clones")
    counts: Counter[str] = Counter()
    for texts in texts_of.values():
        values = filter(None, map(rows.meanings.get, texts))
        counts.update({state for kind, state in values if kind is Sense.EDIT})
    by = f" and clone ({list_some(headings)})" if headings else ""
    notes.append(
        f"the priors of {counted(len(counts), 'allele')} were estimated from how many of the "
        f"{len(texts_of):,} groups by barcode{by} have each"
    )
    return {allele: count / len(texts_of) for allele, count in counts.items()}
