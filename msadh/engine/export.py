"""Put a bound's pieces into the certificate format of docs/reference/certificates.md."""

from typing import Any

import numpy as np

from msadh.engine.proof import (
    NO_POTENTIALS,
    NO_TREE,
    Argument,
    Branch,
    Fix,
    GraphProof,
    Piece,
    PriceProof,
    Split,
)
from msadh.model import bits
from msadh.model.instance import Instance

_Step = dict[str, Any]
_COLUMNS = ("terminals", "states", "values")


def export_block(instance: Instance, piece: Piece) -> tuple[dict[str, Any], int]:
    """The block, and what it proves beyond one gain of each of its characters.

    That is less than the run found if the run had no room for all its steps.
    """
    characters, taxa = piece.columns.tolist(), piece.rows.tolist()
    block: dict[str, Any] = {"method": "recurrence", "taxa": taxa}
    proved = piece.bound
    match piece.proof:
        case PriceProof(prices, scale, margin):
            block |= {"method": "prices", "unit": piece.unit, "precision": scale}
            block |= {"prices": prices.tolist(), "margin": margin}
        case GraphProof() as proof:
            block, proved = _graph_block(proof, taxa, piece.unit)
    each_once = instance.units_of(bits.from_members(characters))
    return {**block, "characters": characters}, proved * piece.unit - each_once


def _graph_block(proof: GraphProof, taxa: list[int], unit: int) -> tuple[dict[str, Any], int]:
    steps, bound = _steps(proof.argument)
    radii = proof.radii
    if len(steps) == 1:
        radii = (steps[0]["potentials"] or NO_POTENTIALS).needed_radii(len(radii), proof.scale)
    states = [
        [radius, taxa[second]] if first < 0 else [radius, first, second]
        for radius, (first, second) in zip(radii.tolist(), proof.sources.tolist(), strict=True)
    ]
    block = {"method": "graph", "unit": unit, "precision": proof.scale, "states": states}
    return {**block, "steps": [_spell_out(step) for step in steps]}, bound


def _steps(argument: Argument) -> tuple[list[_Step], int]:
    """The stronger of an argument's two arguments, parents first."""
    is_recorded = argument.potentials is not None or argument.direct_bound == NO_TREE
    direct = (
        [{"rule": "bound", "potentials": argument.potentials}],
        argument.direct_bound * is_recorded,
    )
    match argument.cases:
        case Fix(potentials, cutoff, rest) if potentials is not None:
            below, bound = _steps(rest)
            steps = [{"rule": "fix", "cutoff": cutoff, "potentials": potentials}, *below]
            by_cases = steps, min(cutoff, bound)
        case Split(terminals, parts):
            step: _Step = {"rule": "split", "parts": [part.tolist() for part in terminals]}
            proofs = [_steps(part) for part in parts]
            steps = [step, *(inner for below, _ in proofs for inner in below)]
            by_cases = steps, sum(bound for _, bound in proofs)
        case Branch(state, including, excluding):
            (first, one), (second, other) = _steps(including), _steps(excluding)
            by_cases = [{"rule": "branch", "state": state}, *first, *second], min(one, other)
        case _:
            return direct
    return by_cases if by_cases[1] > direct[1] else direct


def _spell_out(step: _Step) -> _Step:
    if "potentials" in step:
        *columns, cuts = step.pop("potentials") or NO_POTENTIALS
        step |= {name: np.array(one).tolist() for name, one in zip(_COLUMNS, columns, strict=True)}
        if cuts:
            step["cuts"] = [
                {"value": cut.value, "moats": [moat.tolist() for moat in cut.moats]} for cut in cuts
            ]
    return step
