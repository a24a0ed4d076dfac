"""Recorded steps in the user's terms: vertices as bit strings, and characters by name."""

from collections.abc import Callable, Mapping
from string import Formatter
from typing import Any

from msadh.model import bits
from msadh.model.instance import Instance
from msadh.paper.conflicts import edges
from msadh.paper.steps import StepLog
from msadh.text.display import align_columns, printable

# Where each step stands in the paper, and what it says. After a colon comes the kind of the value.
_STEPS = {
    "normalise": ("Lemma 1", "delete {deleted:characters}, which leaves R = {terminals:vertices}"),
    "isolate": ("Lemma 3", "delete {deleted:characters}, which leaves R = {terminals:vertices}"),
    "subset": (
        "Algorithm 1, 3-4",
        "M[{terminals:vertices}] = {cost} from {lca:vertex}, by splitting off {side:vertices}",
    ),
    "saving": (
        "Convolution",
        "{terminals:vertices} saves {saved} over separate paths from the root",
    ),
    "backtrack": ("Algorithm 1, 8", "add {arc:arc} for {terminals:vertices}"),
    "bound": ("Corollary 5", "by the least cover and by |R|, the penalty is at least {penalty}"),
    "attempt": ("Algorithms 2, 3", "try q = {q}"),
    "trial": ("Algorithm 2, 1", "start a trial"),
    "guess": ("Algorithm 2, 3", "{conflicting:characters} conflict; draw {character:character}"),
    "split": (
        "Algorithm 2, 4-6",
        "add {arc:arc} for {character:character}; the parts are {above:vertices} and "
        "{below:vertices}",
    ),
    "abandon": ("Algorithm 2, 8", "give up after {guesses} guesses, at a penalty of {penalty}"),
    "oversized": ("Corollary 4", "give up: a part keeps over 2q + 1 = {most} terminals"),
    "finish": ("Algorithm 2, 11-15", "with each part solved, the penalty is {penalty}; q is {q}"),
    "node": (
        "Algorithm 3, 2",
        "at depth {depth}, G = {good:characters} and B = {bad:characters}",
    ),
    "prune": ("Algorithm 3, 3-8", "prune it, at a penalty of {penalty}"),
    "valid": ("Algorithm 3, 6", "it is valid: only {conflicting:characters} conflict"),
    "branch": (
        "Algorithm 3, 10-13",
        "{conflicting:characters} conflict; branch on {character:character}",
    ),
    "conflicts": ("Algorithm 4, 1", "the conflict graph has the edges {edges:graph}"),
    "cover": ("Algorithm 4, 1", "the cover is {cover:characters}"),
    "no-cover": ("Algorithm 4, 3", "no: the least cover has over q = {q} characters"),
    "phylogeny": ("Algorithm 4, 5-7", "outside the cover, the perfect phylogeny is {arcs:tree}"),
    "attach": ("Algorithm 4, 9-10", "reach {terminal:vertex} from {ancestor:vertex}"),
    "adopt": ("Algorithm 5, 5", "add {arc:arc} between terminals"),
    "descend": (
        "Algorithm 5, 8-9",
        "on level {level}, {hitting_set:vertices} hits the parents of {nodes:vertices}; "
        "{used:vertices} go on",
    ),
    "no-hitting-set": ("Algorithm 5, 11", "no: level {level} needs over p = {p} Steiner nodes"),
    "tree": ("Result", "the tree is {arcs:tree}"),
}


def to_details(log: StepLog, instance: Instance) -> dict[str, Any]:
    """The `steps` and `counters` of a result's details, as JSON values."""
    spellers, steps = _spellers(instance), []
    for name, values in log.steps:
        place, sentence = _STEPS[name]
        step, text = {"step": name, "place": place}, ""
        for words, key, kind, _ in Formatter().parse(sentence):
            text += words
            if key:
                step[key] = spellers[kind](values[key]) if kind else values[key]
                text += _in_words(step[key])
        steps.append(step | {"text": text})
    return {"steps": steps, "unlisted_steps": log.num_unlisted, "counters": dict(log.counters)}


def steps_text(details: Mapping[str, Any]) -> str:
    """A line for each step and then the counters, or nothing if no steps were asked for."""
    if "steps" not in details:
        return ""
    rows = [(step["place"], step["text"]) for step in details["steps"]]
    if details["unlisted_steps"]:
        rows.append(("...", f"{details['unlisted_steps']:,} more steps are only counted"))
    counts = (f"{name} {count:,}" for name, count in details["counters"].items())
    return align_columns([*rows, ("Counters", ", ".join(counts))]) + "\n\n"


def _spellers(instance: Instance) -> dict[str, Callable[[Any], Any]]:
    def vertex(one: int) -> str:
        return bits.to_string(one, instance.num_characters)

    def character(number: int) -> str:
        return instance.characters[number].name

    def arc(ends: tuple[int, int]) -> str:
        return ">".join(map(vertex, ends))

    return {
        "vertex": vertex,
        "vertices": lambda some: sorted(map(vertex, some)),
        "character": character,
        "characters": lambda some: list(map(character, bits.members(some))),
        "arc": arc,
        "tree": lambda tree: sorted(arc((up, node)) for node, up in tree.items()),
        "graph": lambda graph: ["-".join(map(character, edge)) for edge in sorted(edges(graph))],
    }


def _in_words(value: object) -> str:
    return printable("{" + ", ".join(value) + "}" if isinstance(value, list) else str(value))
