"""Make one proof of the parts' proofs.

The parts' graphs, side by side, are the ancestor graph of all rows if no two states of different
parts are partners. So wherever two are, one of them gets the radius that it pays to join the other.
Lowering all of a row's potentials alike raises none of its shares, so the rows with potentials
there give up what no longer fits, and the bound loses no more than the radii did. The result is an
ordinary graph block of the certificate. This way of joining is our own.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from msadh.engine.control import Control
from msadh.engine.graph.keys import pack_keys
from msadh.engine.kernels import strangers
from msadh.engine.matrix import BitMatrix, Indices, Ints, Rows, Words, num_words, transpose
from msadh.engine.parts.part import PartProof
from msadh.engine.proof import Argument, GraphProof, Potentials
from msadh.engine.topologies import sort_by_columns
from msadh.thresholds import graph_sizes

# A pair is sought from its side with the smaller radius for its weight, as a state that can afford
# to lose all rules nothing out. These shares of a part's states end the bands, weakest first.
_BANDS = np.array([0, 1 / 64, 1 / 16, 1 / 4, 1])
# Seekers share their steps if their radii are within this factor.
_RADIUS_RATIO = 1.5
_BYTES_PER_STATE = 300


class _Placed(NamedTuple):
    hashes: Words
    ranks: Ints
    states: list[Ints]
    """For each band, the part's states by place, with -1 for a gap."""
    lengths: list[Ints]
    columns: list[Indices]


def bytes_per_state(matrix: BitMatrix) -> float:
    return _BYTES_PER_STATE + matrix.width / 8 + 4 * np.bitwise_count(matrix.must).sum(1).mean()


def join(
    matrix: BitMatrix,
    parts: Sequence[Ints],
    proofs: Sequence[PartProof],
    scale: int,
    control: Control,
) -> GraphProof:
    caps, hashes, ranks = _caps(matrix, parts, proofs, control)
    sources, potentials = _side_by_side(parts, proofs)
    # A state that two parts have is listed once, and as a row if it is one.
    is_merge = sources[:, 0] >= 0
    order = np.lexsort((is_merge, hashes, ranks))
    is_first = np.append(True, (np.diff(hashes[order]) != 0) | (np.diff(ranks[order]) != 0))
    number, listed = np.empty_like(order), order[is_first]
    number[order] = np.cumsum(is_first) - 1
    # No row but its own has a potential at a terminal.
    caps[is_merge & ~is_merge[listed][number]] = 0
    sources[is_merge] = number[sources[is_merge]]

    terminals, states, values, _ = _lowered(potentials, caps * scale)
    terminals, states = number[terminals], number[states]
    order = np.argsort(pack_keys(states, terminals))
    potentials = Potentials(terminals[order], states[order], values[order], [])
    argument = Argument(-(-int(values[terminals == states].sum()) // scale), potentials)
    return GraphProof(sources[listed], potentials.needed_radii(len(listed), scale), scale, argument)


def _side_by_side(parts: Sequence[Ints], proofs: Sequence[PartProof]) -> tuple[Ints, Potentials]:
    sources, columns, first = [], [], 0
    for rows, (own, _, potentials) in zip(parts, proofs, strict=True):
        is_row = own[:, 0] < 0
        sources.append(np.where(is_row[:, None], -1, own + first))
        sources[-1][is_row, 1] = rows[own[is_row, 1]]
        columns.append((potentials.terminals + first, potentials.states + first, potentials.values))
        first += len(own)
    terminals, states, values = map(np.concatenate, zip(*columns, strict=True))
    return np.concatenate(sources), Potentials(terminals, states, values, [])


def _lowered(potentials: Potentials, room: Ints) -> Potentials:
    """So that those of each state fit its room. The rows there lose in proportion."""
    terminals, states, values, _ = potentials
    held, loss = np.zeros((2, len(room)), np.int64)
    np.add.at(held, states, values)
    over = np.flatnonzero((held > room)[states])
    fitting = values[over] * (room[states[over]] / held[states[over]] * (1 - 1e-12))
    np.maximum.at(loss, terminals[over], values[over] - fitting.astype(np.int64))
    values = values - loss[terminals]
    return Potentials(terminals[values > 0], states[values > 0], values[values > 0], [])


def _caps(
    matrix: BitMatrix, parts: Sequence[Ints], proofs: Sequence[PartProof], control: Control
) -> tuple[Ints, Words, Ints]:
    """For each state, a radius that leaves it no partner in another part; its hash; its rank."""
    # The index has the bands in turn, and in each band whole words for each part.
    sizes = np.diff(np.array([_band_ends(int(np.count_nonzero(one.radii))) for one in proofs]))
    words = np.vectorize(num_words)(sizes).T
    first_word = (np.cumsum(words) - words.ravel()).reshape(words.shape)
    index = np.zeros((matrix.width, words.sum()), np.uint64)
    placed = control.share_out(
        [
            partial(_place, matrix, rows, proof, index, firsts)
            for rows, proof, firsts in zip(parts, proofs, first_word.T, strict=True)
        ]
    )
    offsets = np.cumsum([0, *(len(proof.radii) for proof in proofs)])
    chunks = [(band, part) for band in range(len(words)) for part in range(len(parts))]
    states = np.concatenate([placed[part].states[band] for band, part in chunks])
    part_of = np.repeat(np.tile(np.arange(len(parts)), len(words)), words.ravel())
    states = np.where(states < 0, -1, states + np.repeat(offsets[part_of], 64))
    radii = np.concatenate([*(proof.radii for proof in proofs), [0]])
    lengths = np.concatenate([[0], *(placed[part].lengths[band] for band, part in chunks)])
    columns = np.concatenate([placed[part].columns[band] for band, part in chunks])
    field = strangers.Field(index, matrix.weights, radii[states], np.cumsum(lengths), columns)
    hashes = np.concatenate([one.hashes for one in placed])
    ranks = np.concatenate([one.ranks for one in placed])
    del placed

    spans = np.column_stack([first_word.ravel(), np.cumsum(words)])
    threads = range(control.threads)
    seek = [partial(_seek, field, spans[n :: len(threads)], part_of, control) for n in threads]
    radii[states] = np.minimum.reduce(control.in_parallel(seek))
    control.check()
    return radii[:-1], hashes, ranks


def _band_ends(num_states: int) -> Ints:
    return (_BANDS * num_states).astype(np.int64)


def _place(matrix: BitMatrix, rows: Ints, proof: PartProof, index: Rows, firsts: Ints) -> _Placed:
    """Enter a part's states that have a radius in the index, from these words on."""
    sources, radii, _ = proof
    own = rows[np.where(sources[:, 0] < 0, sources[:, 1], 0)]
    must, allowed = matrix.must[own], matrix.allowed[own]
    hashes, ranks = np.empty(len(own), np.uint64), np.empty(len(own), np.int64)
    strangers.unfold(sources, must, allowed, hashes, ranks)

    holders = transpose(must, matrix.width)
    # A common character is a step that many share, and a heavy one rules out much.
    worth = np.bitwise_count(holders).sum(axis=1) * matrix.weights.astype(float) ** 3
    names = np.argsort(worth, kind="stable")[-np.count_nonzero(worth) :]
    order, keys = sort_by_columns(holders[names], len(must))
    order = order[radii[order] > 0]

    def listed(states: Ints) -> tuple[Ints, Indices]:
        lengths = np.bitwise_count(keys[states]).sum(axis=1, dtype=np.int64)
        columns = np.empty(lengths.sum(), np.int32)
        strangers.list_columns(keys[states], names, columns)
        return lengths, columns

    lengths, columns = listed(order)
    whole = np.add.reduceat(matrix.weights[columns], np.cumsum(lengths) - lengths)
    strength = whole / (radii[order] + matrix.weights.min())
    bands = np.split(np.argsort(strength, kind="stable"), _band_ends(len(order))[1:-1])
    placed = _Placed(hashes, ranks, [], [], [])
    for band, first in zip(bands, firsts, strict=True):
        states, size = order[np.sort(band)], num_words(len(band))
        index[:, first : first + size] = transpose(allowed[states], matrix.width)
        (lengths, columns), gap = listed(states), (0, 64 * size - len(states))
        placed.states.append(np.pad(states, gap, constant_values=-1))
        placed.lengths.append(np.pad(lengths, gap))
        placed.columns.append(columns)
    return placed


def _seek(field: strangers.Field, spans: Ints, part_of: Ints, control: Control) -> Ints:
    """The states in each span of words search the other parts' words before it."""
    caps, ends = field.radii.copy(), np.zeros(graph_sizes.LONGEST_PREFIX + 2, np.int64)
    trail = np.empty((len(ends) * len(part_of), strangers.TRAIL_WIDTH), np.uint64)
    for first, end in spans:
        words = np.flatnonzero(part_of[:first] != part_of[first])
        places = 64 * first + np.flatnonzero(field.radii[64 * first : 64 * end])
        in_weights = np.maximum(field.radii[places] / field.weights.min(), 1)
        kinds = np.ceil(np.log(in_weights) / np.log(_RADIUS_RATIO))
        for kind in np.unique(kinds):
            seekers = places[kinds == kind]
            strangers.keep_apart(field, seekers, words, ends, trail, caps, control.stop)
    return caps
