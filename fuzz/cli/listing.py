"""`msadh-fuzz list`."""

from msadh.cli.common import JsonOption, print_json, say
from msadh.text.display import align_columns

from ..extra import require_hypothesis


def list_names(as_json: JsonOption = False) -> None:
    """Name the properties and the mutants."""
    require_hypothesis()
    from .. import properties
    from ..mutants import planted

    names = [found.name for found in properties.select()]
    bugs = {mutant.name: mutant.description for mutant in planted.select()}
    if as_json:
        print_json({"properties": names, "mutants": list(bugs)})
    else:
        say("Properties:\n  " + "\n  ".join(names))
        say("\nMutants:\n" + align_columns([["", name, bug] for name, bug in bugs.items()]))
