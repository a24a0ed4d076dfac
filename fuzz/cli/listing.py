"""`msadh-fuzz list`."""

from fuzz.extra import require_hypothesis
from msadh.cli.common import JsonOption, print_json, say
from msadh.formats.display import align_columns


def list_names(as_json: JsonOption = False) -> None:
    """Name the properties and the mutants."""
    require_hypothesis()
    from fuzz import mutants, properties

    names = [found.name for found in properties.select()]
    bugs = {mutant.name: mutant.description for mutant in mutants.select()}
    if as_json:
        print_json({"properties": names, "mutants": list(bugs)})
    else:
        say("Properties:\n  " + "\n  ".join(names))
        say("\nMutants:\n" + align_columns([["", name, bug] for name, bug in bugs.items()]))
