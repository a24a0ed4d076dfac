"""Every command has the flags that its public function has keywords for, and calls it."""

import inspect
import json
from dataclasses import fields
from importlib import import_module
from pathlib import Path

import pytest
import typer

import msadh
from msadh.api.read import Reading
from msadh.clades.options import SupportOptions
from msadh.cli import COMMANDS, main
from msadh.cli.flags import described
from msadh.methods.options import COVERS, HITTING_SETS, METHODS, SolveOptions
from msadh.methods.outputs import SUPPORT_KINDS
from msadh.runtime.keywords import keywords_of

FUNCTIONS = {"score": "score_trees", "compile": "compile_kernels"}
SAVE = keywords_of(msadh.Result.save) - {"self", "name"}
# How to print and to exit, and how to run many matrices, which in Python is a loop.
ONLY_FLAGS = {"as_json", "require_optimal", "split", "summary", "jobs", "no_priors"}
ONLY_FLAGS |= {"output", "named_output"}


def parameters_of(name):
    app = typer.Typer(add_completion=False)
    app.command()(getattr(import_module(f"msadh.cli.{name}"), name))
    return typer.main.get_command(app).params


@pytest.mark.parametrize("name", COMMANDS)
def test_flags_and_keywords_agree(name):
    function = getattr(msadh, FUNCTIONS.get(name, name))
    own = inspect.signature(function).parameters.values()
    positional = {each.name for each in own if each.kind is each.POSITIONAL_OR_KEYWORD}
    keywords = keywords_of(function) - positional - {"progress", "annotate"}
    keywords |= {"solve": SAVE - {*SUPPORT_KINDS}, "support": SAVE}.get(name, set())
    flags = [each for each in parameters_of(name) if each.param_type_name == "option"]
    assert {flag.name for flag in flags} - ONLY_FLAGS - positional == keywords
    assert [flag.name for flag in flags if not flag.help] == []


def test_every_function_passes_on_all_the_keywords_of_read():
    explicit = {"matrix", "priors", "weights", "missing"}
    assert Reading.__annotations__.keys() | explicit == keywords_of(msadh.read)


@pytest.mark.parametrize(
    ("function", "options"), [(msadh.solve, SolveOptions), (msadh.support, SupportOptions)]
)
def test_each_setting_is_a_keyword_with_the_same_default(function, options):
    keywords = inspect.signature(function).parameters
    settings = {each.name: each.default for each in fields(options)}
    for name in settings.keys() - {"certify", "limits"}:
        assert keywords[name].default == settings[name]


def test_the_help_names_every_choice():
    text = described(msadh.solve)
    for name, choices in {"method": METHODS, "cover": COVERS, "hitting_set": HITTING_SETS}.items():
        assert all(choice in text[name] for choice in choices)


@pytest.mark.parametrize(
    ("command", "keyword"), [("solve", "start"), ("support", "tree"), ("score", "tree")]
)
def test_a_tree_is_read_as_its_matrix_is(tmp_path, monkeypatch, command, keyword):
    monkeypatch.chdir(tmp_path)
    Path("m.csv").write_bytes("cell,x,y\nда,1,0\nнет,1,1\nc,0,1\n".encode("cp1251"))
    Path("t.nwk").write_bytes("((да,нет),c);".encode("cp1251"))
    assert getattr(msadh, command)("m.csv", **{keyword: "t.nwk"}, encoding="cp1251")
    tree = ["t.nwk"] if command == "score" else [f"--{keyword}", "t.nwk"]
    assert main([command, "m.csv", *tree, "--encoding", "cp1251"]) == 0

    # msadh 0.1 let a TRANSLATE hold beyond its own block.
    Path("m.txt").write_text("10\n11\n01\n")
    blocks = "begin trees; translate a t1, b t2, c t3; end; begin trees; tree x = ((a,b),c); end;"
    Path("t.nwk").write_text(f"#NEXUS\n{blocks}")
    assert getattr(msadh, command)("m.txt", **{keyword: "t.nwk"}, legacy_reading=True)
    assert main([command, "m.txt", *tree, "--legacy-reading"]) == 0
    assert main([command, "m.txt", *tree]) == 2


@pytest.mark.parametrize("name", ["solve", "support", "verify", "score"])
def test_a_wrong_keyword_is_our_own_error(name):
    with pytest.raises(
        msadh.InputError, match=rf"{name}\(\) has no keyword 'prior'; is it 'priors'"
    ):
        getattr(msadh, name)(["1"], *["t1;"] * (name == "score"), prior=False)


def test_so_is_one_of_save():
    with pytest.raises(msadh.InputError, match="no keyword 'nwick'"):
        msadh.solve(["1"]).save(nwick="t.nwk")
    with pytest.raises(msadh.InputError, match="clades is an output of support"):
        msadh.solve(["1"]).save(clades="c.csv")


@pytest.mark.parametrize("command", ["solve", "support --by ties", "score t.nwk", "verify"])
def test_json_has_the_reading_plan(tmp_path, monkeypatch, capfd, command):
    monkeypatch.chdir(tmp_path)
    Path("m.csv").write_text("cell,x,y\na,1,0\nb,1,1\n")
    Path("t.nwk").write_text("(a,b);")
    name, *rest = command.split()
    assert main([name, "m.csv", *rest, "--time-limit", "0.1", "--json"]) in (0, 3)
    assert (
        json.loads(capfd.readouterr().out)["reading"] == msadh.read("m.csv").legend.plan.to_dict()
    )
