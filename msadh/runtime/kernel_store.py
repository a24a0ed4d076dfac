"""Where compiled kernels are kept, and whether what is kept there is whole.

Each module of kernels has a folder, named for everything that its machine code depends on. Machines
and installs can therefore share one store, even a read-only one.
"""

import hashlib
import os
import platform
import re
import sys
import zlib
from functools import cache
from pathlib import Path

from msadh.runtime.files import write_atomically

PACKAGES = Path(__file__).parents[2]
_KERNEL_IMPORT = re.compile(r"^from (msadh\.\w+\.kernels[.\w]*) import (\([^)]*|.*)", re.M)
_STAMP = "compiled"
LOCK = "lock"
_SETTINGS = ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")


def imports_of(source: Path) -> list[Path]:
    """The modules of kernels that this one imports."""
    found = set()
    for module, names in _KERNEL_IMPORT.findall(_text(source)):
        place = PACKAGES.joinpath(*module.split("."))
        found |= {place.with_suffix(".py"), *(place / f"{n}.py" for n in re.findall(r"\w+", names))}
    return sorted(filter(Path.is_file, found))


@cache
def _text(source: Path) -> str:
    return source.read_text(encoding="utf-8")


def has_kernels(source: Path) -> bool:
    return "\n@kernel" in _text(source)


def numba_settings() -> dict[str, str]:
    """Those that change the machine code, as environment variables."""
    import numba

    values = {name: getattr(numba.config, name, None) for name in _SETTINGS}
    if values["ENABLE_AVX"] is not None:
        values["ENABLE_AVX"] = int(values["ENABLE_AVX"])
    return {f"NUMBA_{name}": str(value) for name, value in values.items() if value is not None}


def _target() -> str:
    """All that numba keys its cache on. The host counts only where no setting overrides it."""
    import llvmlite.binding as llvm
    import numba

    settings = {"NUMBA_CPU_NAME": llvm.get_host_cpu_name()} | numba_settings()
    if "NUMBA_CPU_FEATURES" not in settings:
        settings["NUMBA_CPU_FEATURES"] = llvm.get_host_cpu_features().flatten()
    settings |= {name: os.environ.get(name, "") for name in ("NUMBA_OPT", "NUMBA_BOUNDSCHECK")}
    versions = sys.version_info[:2], numba.__version__, llvm.llvm_version_info
    return f"{versions} {sys.platform} {platform.machine()} {sorted(settings.items())}"


@cache
def name_of(source: Path) -> str:
    """numba does not notice a changed helper, so what a module imports is part of its name."""
    parts = [_target(), _text(source), *map(name_of, imports_of(source))]
    return f"{source.stem}-{hashlib.sha256(' '.join(parts).encode()).hexdigest()[:16]}"


def stores() -> list[Path]:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    chosen = os.environ.get("MSADH_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    stores = [Path(chosen).absolute()] if chosen else []
    return stores + [user_cache / "msadh"] * user_cache.is_absolute()


@cache
def writable_store() -> Path:
    """Never inside the installed package."""
    return next(filter(_is_writable, stores()), None) or _temporary_store()


@cache
def folder_of(source: Path) -> Path:
    """A read-only store serves if it has the module, as in an image."""
    for store in stores():
        if _is_writable(store):
            break
        if is_whole(store / name_of(source)):
            return store / name_of(source)
    return writable_store() / name_of(source)


def _is_writable(folder: Path, mode: int = 0o755) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=mode)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _temporary_store() -> Path:
    import tempfile

    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir(), f"msadh-{os.getuid()}")
        # The store is code, so a folder that someone else made will not do.
        if _is_writable(folder, 0o700) and folder.lstat().st_uid == os.getuid():
            return folder
    return Path(tempfile.mkdtemp(prefix="msadh-"))


def _compiled_files(folder: Path) -> list[Path]:
    """Whatever numba keeps here, by any name, but for the drafts that it is writing."""
    files = (file for file in folder.rglob("*") if file.name not in (_STAMP, LOCK))
    return sorted(file for file in files if ".tmp" not in file.name and file.is_file())


def _contents(folder: Path) -> str:
    files = _compiled_files(folder)
    return "".join(f"{file.name} {zlib.crc32(file.read_bytes())}\n" for file in files)


def is_whole(folder: Path) -> bool:
    """Whether it holds just what its compiler left there."""
    try:
        return (folder / _STAMP).read_bytes() == _contents(folder).encode() != b""
    except OSError:
        return False


def stamp(folder: Path) -> None:
    write_atomically(folder / _STAMP, _contents(folder))


def clear_if_damaged(folder: Path) -> None:
    if (folder / _STAMP).exists() and not is_whole(folder):
        for file in [*_compiled_files(folder), folder / _STAMP]:
            file.unlink(missing_ok=True)
