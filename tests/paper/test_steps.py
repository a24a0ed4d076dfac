import json
import random
from itertools import combinations

import pytest

import msadh
from msadh import Instance
from msadh.paper import convolution, cover_approx, dp, hitting_approx, random_fpt, search_fpt, steps
from msadh.paper.step_words import steps_text, to_details
from msadh_oracles import brute_force

MATRIX = Instance.from_strings(["1100", "0110", "0011", "1001", "1110"])


def recorded(algorithm, *arguments, matrix=MATRIX):
    with steps.recording() as log:
        algorithm(matrix.terminals, *arguments)
    return json.loads(json.dumps(to_details(log, matrix)))


def named(details, name):
    return [step for step in details["steps"] if step["step"] == name]


def optimum(rows):
    matrix = Instance.from_strings(rows)
    return brute_force.optimum(matrix.must, matrix.allowed, matrix.weights, 10)


def test_the_tables_are_listed_by_size_with_true_values():
    table, savings = recorded(dp.solve), named(recorded(convolution.solve), "saving")
    subsets = [set(some) for k in range(2, 6) for some in combinations(MATRIX.to_strings(), k)]
    listed = named(table, "subset")
    assert [len(step["terminals"]) for step in listed] == list(map(len, subsets))
    for step, saving in zip(listed, savings, strict=True):
        rows = step["terminals"]
        assert step["cost"] + step["lca"].count("1") == optimum(rows)
        assert saving["saved"] == "".join(rows).count("1") - optimum(rows)
        assert set(step["side"]) < set(rows)
    assert table["counters"]["splits tried"] == (3**5 + 1) // 2 - 2**5


def test_every_node_of_the_search_tree_is_pruned_valid_or_branches():
    counters = recorded(search_fpt.solve, 2)["counters"]
    assert counters["node"] == counters["prune"] + counters.get("valid", 0) + counters["branch"]
    assert counters["node"] == 2 * counters["branch"] + 1 == 2 * counters["split"] + 1


def test_a_trial_shows_its_guess_and_the_parts():
    matrix = Instance.from_strings(["110", "001", "111"])
    text = steps_text(recorded(random_fpt.trial, 1, min, matrix=matrix))
    assert "{c1, c2, c3} conflict; draw c1" in text
    assert "add 010>110 for c1; the parts are {000, 001, 010} and {110, 111}" in text


def test_the_approximations_show_their_choices():
    triangle = Instance.from_strings(["10", "01", "11"])
    covering = recorded(cover_approx.solve, matrix=triangle)
    assert named(covering, "conflicts")[0]["edges"] == ["c1-c2"]
    assert (len(named(covering, "cover")[0]["cover"]), covering["counters"]["attach"]) == (1, 2)
    [descent] = named(
        recorded(hitting_approx.solve, matrix=Instance.from_strings(["110", "011"])), "descend"
    )
    assert (descent["nodes"], descent["hitting_set"]) == (["011", "110"], ["010"])


@pytest.mark.parametrize(
    ("algorithm", "arguments", "step"),
    [
        (cover_approx.solve, [1], "no-cover"),
        (hitting_approx.solve, [1], "no-hitting-set"),
        (random_fpt.trial, [1, random.Random(0).choice], "abandon"),
        (search_fpt.solve, [0], "prune"),
    ],
)
def test_a_no_is_the_last_step(algorithm, arguments, step):
    assert recorded(algorithm, *arguments)["steps"][-1]["step"] == step


def test_a_long_run_is_cut_short_but_counted_whole(monkeypatch):
    monkeypatch.setattr(steps, "MAX_STEPS", 4)
    details = recorded(dp.solve)
    assert (len(details["steps"]), details["counters"]["subset"]) == (4, 26)
    assert f"{22 + details['counters']['backtrack']} more steps" in steps_text(details)
    assert not steps.is_recording() and steps_text({}) == ""


def test_solve_lists_the_steps_of_a_small_matrix_only():
    summary = msadh.solve(MATRIX, method="search-fpt", steps=True).summary()
    assert summary.index("branch on") < summary.index("Counters") < summary.index("optimal")
    with pytest.raises(msadh.RefusedError, match="at most 64"):
        msadh.solve(["1" * 65], method="dp", steps=True)
