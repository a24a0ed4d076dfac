"""A Sphinx directive, `commands`, that documents a program from its own declarations."""

import inspect
from collections.abc import Iterator
from importlib import import_module
from typing import Any
from unittest import mock

import typer
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective


def commands_of(module: str) -> tuple[str, Any]:
    """The program's name and its group of commands, as its `main` would run them."""
    program = import_module(module)
    with mock.patch.object(program, "run_app") as run_app:
        program.main([])
    app, name, *_ = run_app.call_args.args
    return name, typer.main.get_command(app)


def _entries(command: Any, context: Any) -> Iterator[nodes.Node]:
    for parameter in command.get_params(context):
        if record := parameter.get_help_record(context):
            term = nodes.term("", "", nodes.literal(text=record[0]))
            meaning = nodes.definition("", nodes.paragraph(text=record[1]))
            yield nodes.definition_list_item("", term, meaning)


class Commands(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        program, group = commands_of(self.arguments[0])
        return [self._section(f"{program} {name}", each) for name, each in group.commands.items()]

    def _section(self, title: str, command: Any) -> nodes.section:
        context = command.context_class(command, info_name=title)
        usage = " ".join([title, *command.collect_usage_pieces(context)])
        section = nodes.section("", nodes.title(text=title), ids=[nodes.make_id(title)])
        section += nodes.literal_block(text=usage, language="text")
        for paragraph in inspect.cleandoc(command.help or "").split("\n\n"):
            section += nodes.paragraph(text=paragraph.replace("\b", ""))
        section += nodes.definition_list("", *_entries(command, context))
        return section


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_directive("commands", Commands)
    return {"parallel_read_safe": True}
