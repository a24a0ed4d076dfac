"""`msadh.compile_kernels`."""

from pathlib import Path

from msadh.errors import MsadhError


def compile_kernels(*, verified: bool = False) -> tuple[int, Path]:
    """Compile the kernels now, so that no run spends its time limit on that.

    Returns how many modules had to be compiled, and the folder that keeps them.

    Parameters
    ----------
    verified
        Also build the formally verified checker, which needs Lean.
    """
    from msadh.runtime import compiler, kernel_store

    if verified:
        from msadh.proofs import lean

        lean.program()
    packages = compiler.kernel_packages()
    count = sum(len(compiler.missing_modules(package)) for package in packages)
    for package in packages:
        for _ in compiler.compiling(package):
            pass
    store = kernel_store.writable_store()
    if failed := [source.stem for name in packages for source in compiler.missing_modules(name)]:
        raise MsadhError(f"{store}: could not compile and keep {', '.join(failed)}")
    return count, store
