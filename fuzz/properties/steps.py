"""The steps that the paper's algorithms list are true, and add up to the tree that they return."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any

from msadh.model.instance import Instance
from msadh.paper.step_words import steps_text

from ..cases import hard_matrices
from ..cases.kinds import rng_for
from ..checks import methods, truth
from ..checks.property import Property, expect, given_that

Steps = list[dict[str, Any]]
_MOST_TAXA, _MOST_CHARACTERS, _MOST_PENALTY = 6, 12, 4


def _named(steps: Steps, name: str) -> Steps:
    return [step for step in steps if step["step"] == name]


def _length(arcs: list[str]) -> int:
    return sum(arc[len(arc) // 2 :].count("1") - arc[: len(arc) // 2].count("1") for arc in arcs)


def _optimum(rows: list[str]) -> int:
    return truth.optimum(Instance.from_strings(rows))


def _table(steps: Steps, rows: list[str], counters: Counter[str]) -> int:
    listed = _named(steps, "subset") + _named(steps, "saving")
    subsets = [list(some) for k in range(2, len(rows) + 1) for some in combinations(rows, k)]
    expect(sorted(step["terminals"] for step in listed) == sorted(subsets), "a subset is lacking")
    expect([len(s["terminals"]) for s in listed] == list(map(len, subsets)), "they are not by size")
    for step in listed:
        own, ones = step["terminals"], "".join(step["terminals"]).count("1")
        cost = ones - step["saved"] if "saved" in step else step["cost"] + step["lca"].count("1")
        expect(cost == _optimum(own), f"this is false: {step['text']}")
    if "subset" in counters:
        splits = sum(2 ** (len(subset) - 1) - 1 for subset in subsets)
        expect(counters["splits tried"] == splits, f"there are {splits} splits")
    return _length([step["arc"] for step in _named(steps, "backtrack")])


def _guesses(steps: Steps, rows: list[str], counters: Counter[str]) -> int:
    choices = _named(steps, "guess") + _named(steps, "branch")
    chosen = [[step["character"] for step in some] for some in (choices, _named(steps, "split"))]
    expect(chosen[0] == chosen[1], "the splits are not on the characters that were chosen")
    expect(all(step["character"] in step["conflicting"] for step in choices), "one has no conflict")
    ends = counters["prune"] + counters["valid"] + counters["branch"]
    expect(counters["node"] == ends, "a node of the search tree has no outcome")
    ends = counters["abandon"] + counters["oversized"] + counters["finish"]
    expect(counters["trial"] + counters["valid"] == ends, "a trial or a leaf has no outcome")
    tried, [bound] = [step["q"] for step in _named(steps, "attempt")], _named(steps, "bound")
    expect(tried == [*range(bound["penalty"], bound["penalty"] + len(tried))], f"it tried {tried}")
    given_that(
        finished := [step for step in _named(steps, "finish") if step["penalty"] <= step["q"]]
    )
    return sum("1" in column for column in zip(*rows, strict=True)) + finished[-1]["penalty"]


def _cover(steps: Steps, rows: list[str], counters: Counter[str]) -> int:
    [graph], [cover], [tree] = (_named(steps, name) for name in ("conflicts", "cover", "phylogeny"))
    columns = enumerate(zip(*rows, strict=True), 1)
    edges = {
        f"c{j}-c{k}"
        for (j, one), (k, other) in combinations(columns, 2)
        if {"11", "10", "01"} <= set(map(str.__add__, one, other))
    }
    expect(set(graph["edges"]) == edges, f"the conflicts are {sorted(edges)}")
    expect(all(set(edge.split("-")) & set(cover["cover"]) for edge in edges), "it is no cover")
    paths = [f"{step['ancestor']}>{step['terminal']}" for step in _named(steps, "attach")]
    return _length(tree["arcs"] + paths)


def _descents(steps: Steps, rows: list[str], counters: Counter[str]) -> None:
    hung = {step["arc"].partition(">")[2] for step in _named(steps, "adopt")}
    for step in _named(steps, "descend"):
        hung.update(step["nodes"])
        expect(set(step["used"]) <= set(step["hitting_set"]), f"this is false: {step['text']}")
        for node in step["nodes"]:
            parents = {node[:j] + "0" + node[j + 1 :] for j, x in enumerate(node) if x == "1"}
            is_hit = parents & set(step["used"]) and node.count("1") == step["level"] + 1
            expect(is_hit, f"this is false: {step['text']}")
    expect(hung >= set(rows), "a terminal gets no parent")


def _tell_the_run(
    method: str, cost_by: Callable[[Steps, list[str], Counter[str]], int | None], instance: Instance
) -> None:
    given_that(len(instance.terminals) <= _MOST_TAXA + 1)
    given_that(0 < instance.num_characters <= _MOST_CHARACTERS)
    instance = Instance.from_bits(instance.num_characters, instance.must)
    given_that(truth.optimum(instance) - instance.present.bit_count() <= _MOST_PENALTY)
    preprocess = rng_for(instance).random() < 0.3
    result = methods.solve(instance, method, steps=True, preprocess=preprocess)
    given_that(not result.details["unlisted_steps"])
    silent = methods.solve(instance, method, preprocess=preprocess)
    expect(result.tree == silent.tree and "steps" not in silent.details, "listing changes the run")
    steps, counters = result.details["steps"], Counter(result.details["counters"])
    expect(Counter(step["step"] for step in steps) <= counters, "a step is not counted")
    text = steps_text(result.details)
    expect(all(step["text"] in text for step in steps), "a step is not printed")
    reductions = steps[: 1 + preprocess]
    rows = [row for row in reductions[-1]["terminals"] if "1" in row]
    deleted = sum(len(step["deleted"]) for step in reductions)
    whole, cost = _length(steps[-1]["arcs"]), cost_by(steps, rows, counters)
    # Lifting over Lemma 3, and merging paths that cross, may make a tree cheaper.
    expect(result.cost is not None and result.cost <= whole, f"the tree listed costs {whole}")
    if cost is not None:
        expect(
            whole == cost + deleted or (preprocess and whole < cost + deleted),
            f"the steps cost {cost}",
        )


PROPERTIES = [
    Property(f"steps.{method}", hard_matrices.draw_few, partial(_tell_the_run, method, cost_by))
    for method, cost_by in {
        "dp": _table,
        "convolution": _table,
        "random-fpt": _guesses,
        "search-fpt": _guesses,
        "cover-approx": _cover,
        "hitting-approx": _descents,
    }.items()
]
