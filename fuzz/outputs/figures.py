"""The figures of a result, in its JSON and in its summary."""

import json
import re
from collections import Counter
from random import Random

from msadh.methods.result import Result

from ..checks.property import expect
from .drawn_tree import Node
from .files import expect_same


def judge_json(result: Result, nodes: list[Node], rng: Random) -> None:
    instance, units = result.instance, sum(node.units for node in nodes)
    gains = Counter(character for node in nodes for character in node.gained)
    wanted = {
        "status": "optimal" if result.bound_units == units else "feasible",
        "cost": instance.to_cost(units),
        "lower_bound": instance.to_cost(result.bound_units),
        "gap": (units - result.bound_units) / units if units else 0,
        "num_taxa": len(instance.must),
        "num_characters": len(instance.weights),
        "penalty": instance.to_cost(sum(instance.weights[j] * (n - 1) for j, n in gains.items())),
        "num_steiner_nodes": gains.total() - len({n.state for n in nodes if n.is_taxon} - {0}),
        "num_good_characters": sum(count == 1 for count in gains.values()),
        "num_bad_characters": sum(count > 1 for count in gains.values()),
        "newick": result.newick,
    }
    found = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    expect_same("the JSON", [(key, found[key]) for key in wanted], list(wanted.items()))
    said = dict(re.findall(r"(?m)^(\S+(?: \S+)*)  +(.*)$", result.summary()))
    expect(said["status"].split()[0] == wanted["status"], f"the summary says {said['status']}")
    expect(("not proved" in said["status"]) == (units > result.bound_units), said["status"])
    title = result._title(rng.choice(["", "m.csv"]))
    expect(("proved optimal" in title) == (units == result.bound_units), f"the title is {title}")
    figures = [*map(float, re.findall(r"(?:ost|bound) ([\d.]+)", title))]
    expect((figures[0], figures[-1]) == (wanted["cost"], wanted["lower_bound"]), title)
    lines = ("cost", "lower bound", "penalty q", "Steiner nodes p", "characters")
    text = " ".join(said[line] for line in lines).replace(",", "")
    cost, bound, gap, *rest = map(float, re.findall(r"\d+(?:\.\d+)?", text))
    keys = "cost lower_bound penalty num_steiner_nodes num_good_characters num_bad_characters"
    expect_same("the summary", [cost, bound, *rest], [wanted[key] for key in keys.split()])
    is_near = abs(gap - 100 * found["gap"]) <= (0.01 if "<" in text else 0.00501)
    expect(is_near and (gap == 0) == (found["gap"] == 0), f"a gap of {found['gap']} is {gap}%")
