"""Print what programs can rely on, a fact a line: imports, arguments, flags and JSON keys.

At a release, run this in an empty folder and keep its output beside it, as VERSION.txt.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import pkgutil
from importlib import import_module
from pathlib import Path
from unittest import mock

import typer

import fuzz
import msadh
import oracles
from fuzz import strategies
from oracles import certificate

MATRIX, TREE, SOLVER = "m.txt", "t.nwk", "--callable=msadh:solve"
PROOF = "f.cnf p.drup"
FUZZING = "--workers 1 --timeout 60 --out failures"
COMMANDS = [
    f"msadh solve {MATRIX} --newick {TREE} --certificate c.json",
    f"msadh solve {MATRIX} --method search-fpt -q 1",
    f"msadh solve {MATRIX} absent.txt --method dp --jobs 1",
    "msadh solve absent.txt",
    f"msadh score {MATRIX} {TREE} --gap",
    f"msadh support {MATRIX} --newick s.nwk",
    f"msadh support {MATRIX} --by ties",
    f"msadh support {MATRIX} --by bootstrap --replicates 2 --threads 1",
    f"msadh convert {MATRIX} plain.csv",
    f"msadh check {MATRIX} c.json",
    f"msadh verify {MATRIX}",
    "msadh generate perfect",
    f"msadh proof {MATRIX} --dimacs f.cnf --drup p.drup",
    f"msadh check-proof {MATRIX} {PROOF}",
    "msadh-fuzz list",
    f"msadh-fuzz replay {MATRIX} -k exact.dp",
    f"msadh-fuzz run --callable=builtins:id --seconds 1 --seed 0 {FUZZING}",
    f"msadh-fuzz gate corpus {SOLVER} --update {FUZZING}",
    f"msadh-fuzz gate corpus {SOLVER} --seconds 0.1 {FUZZING}",
    "msadh-fuzz mutants -k nested-characters-conflict --workers 1",
]


def arguments(name, function):
    for place, (word, argument) in enumerate(inspect.signature(function).parameters.items()):
        if not word.startswith("_") and word not in ("self", "cls"):
            yield f"{name} takes {word}"
            if argument.kind is argument.POSITIONAL_OR_KEYWORD:
                yield f"{name} takes {word} at {place}"
            if argument.default is not argument.empty:
                yield f"{name} can do without {word}"


def members(name, thing):
    yield name
    if inspect.isfunction(thing):
        yield from arguments(name, thing)
    elif inspect.isclass(thing):
        yield from (
            f"{name} is a {base.__name__}" for base in thing.__mro__[1:-1] if is_error(base)
        )
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        yield from (f"{name}.{field.name}" for field in fields if not field.name.startswith("_"))
        for base in thing.__mro__:
            for word in vars(base) if is_ours(base) else ():
                if not word.startswith("_") and is_method(member := getattr(thing, word)):
                    yield from arguments(f"{name}.{word}", member)
                if not word.startswith("_"):
                    yield f"{name}.{word}"


def is_method(member):
    return inspect.isfunction(member) or inspect.ismethod(member)


def is_error(kind):
    return issubclass(kind, Exception)


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith(("msadh", "oracles", "fuzz"))


def imports():
    for module in (msadh, fuzz, strategies, certificate):
        for word in module.__all__:
            yield from members(f"{short(module)}.{word}", getattr(module, word))
    for found in pkgutil.walk_packages(oracles.__path__, "oracles."):
        module = import_module(found.name)
        yield found.name
        for word, thing in vars(module).items() if found.name.count(".") == 1 else ():
            if not word.startswith("_") and getattr(thing, "__module__", "") == module.__name__:
                yield from members(f"{found.name}.{word}", thing)


def short(module):
    return module.__name__.removeprefix("msadh_")


def main_of(program):
    return import_module("msadh.cli" if program == "msadh" else "msadh_fuzz.cli")


def flags(program):
    with mock.patch.object(main_of(program), "run_app") as run_app:
        main_of(program).main([])
    for name, command in typer.main.get_command(run_app.call_args.args[0]).commands.items():
        for place, parameter in enumerate(command.params):
            words = [*parameter.opts, *parameter.secondary_opts]
            if parameter.param_type_name == "argument":
                words = [f"argument {place}"]
            yield from (f"{program} {name} {word}" for word in words)
            if not parameter.required:
                yield f"{program} {name} can do without {words[0]}"


def keys(value, path):
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield f"{path}.{key}"
        # The labels of ratios are data.
        yield from keys(inner, f"{path}.{key}") if key != "worst" else ()
    for inner in value if isinstance(value, list) else ():
        yield from keys(inner, f"{path}[]")


def json_keys():
    Path("corpus").mkdir()
    for path in (MATRIX, f"corpus/{MATRIX}"):
        Path(path).write_text("110\n011\n101\n")
    for command in COMMANDS:
        program, *words = command.split()
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            main_of(program).main([*words, "--json"])
        yield from keys(json.loads(printed.getvalue()), f"{program} {words[0]} --json ")


if __name__ == "__main__":
    facts = {*imports(), *flags("msadh"), *flags("msadh-fuzz"), *json_keys()}
    print(*sorted(facts), sep="\n")
