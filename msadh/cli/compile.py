"""`msadh compile`."""

import msadh
from msadh.cli.common import JsonOption, print_json, say
from msadh.cli.flags import flags_of
from msadh.cli.jobs import Keywords
from msadh.cli.progress import Ticker


@flags_of(msadh.compile_kernels, "settings")
def compile(*, settings: Keywords, as_json: JsonOption = False) -> None:
    """Compile the kernels now, so that no run spends its time limit on that.

    For installs and container images. They are kept in $MSADH_CACHE_DIR, or else in the user's
    cache folder.
    """
    with Ticker("compiling"):
        count, store = msadh.compile_kernels(**settings)
    if as_json:
        print_json({"compiled": count, "folder": str(store)})
    else:
        say(f"Compiled the kernels into {store}" if count else "The kernels are compiled already.")
        if settings.get("verified"):
            say("The verified checker is built.")
