"""`msadh-fuzz list`."""

from msadh.cli.common import JsonOption, print_json, say
from msadh.text.display import align_columns, printable

from ..extra import require_hypothesis
from . import options


def list_names(claims: options.Claims = None, as_json: JsonOption = False) -> None:
    """Name the properties and the mutants, or the claims of a file."""
    require_hypothesis()
    from .. import properties
    from ..claims.files import load_claims
    from ..mutants import planted

    if claims:
        names = [claim.name for claim in load_claims(claims)]
        print_json({"properties": names}) if as_json else say("\n".join(map(printable, names)))
        return
    names = [found.name for found in properties.select()]
    bugs = {mutant.name: mutant.description for mutant in planted.select()}
    if as_json:
        print_json({"properties": names, "mutants": list(bugs)})
    else:
        say("Properties:\n  " + "\n  ".join(names))
        say("\nMutants:\n" + align_columns([["", name, bug] for name, bug in bugs.items()]))
