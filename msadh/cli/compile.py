"""`msadh compile`."""

from msadh.cli.common import JsonOption, print_json, say
from msadh.errors import MsadhError


def compile(as_json: JsonOption = False) -> None:
    """Compile the kernels now, so that no run spends its time limit on that.

    For installs and container images. They are kept in $MSADH_CACHE_DIR, or else in the user's
    cache folder.
    """
    from msadh.cli.progress import Ticker
    from msadh.engine.kernel_cache import compile_kernels
    from msadh.runtime import compiler, kernel_store

    packages = compiler.kernel_packages()
    count = sum(len(compiler.missing_modules(package)) for package in packages)
    with Ticker("compiling"):
        for package in packages:
            compile_kernels(package)
    store = kernel_store.writable_store()
    if failed := [source.stem for name in packages for source in compiler.missing_modules(name)]:
        raise MsadhError(f"{store}: could not compile and keep {', '.join(failed)}")
    if as_json:
        print_json({"compiled": count, "folder": str(store)})
    else:
        say(f"Compiled the kernels into {store}" if count else "The kernels are compiled already.")
