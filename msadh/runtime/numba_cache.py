"""Compile with numba into the kernel store. Every use of numba's private parts is here.

They only make things quicker, so each has a public stand-in. A `Locator` lets installs and
machines share a module's folder. Where numba does not take it, numba's own cache is pointed at
that folder, and where that fails too, the kernel is compiled for this process alone.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from threading import RLock
from typing import Any, Self

import numba

from msadh.runtime import kernel_store

_PUBLIC_OPTIONS = {"nogil": True, "error_model": "numpy"}
_configuring = RLock()


class Locator:
    """Tells numba where a kernel is kept. The folder's name stands for the source's version."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    @classmethod
    def from_function(cls, _function: Any, source: str) -> Self:
        return cls(_sound_folder(Path(source)))

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return "kernel"


def compile_cached(function: Callable[..., Any], signature: tuple[Any, ...]) -> Any:
    options = _options(no_cfunc_wrapper=True)
    folder = _sound_folder(Path(function.__code__.co_filename))
    for locator in (f"{__name__}.Locator", ""):
        try:
            with _settings(CACHE_DIR=str(folder), CACHE_LOCATOR_CLASSES=locator):
                return numba.njit(signature, cache=True, **options)(function)
        except numba.NumbaError:
            raise
        except Exception as error:
            if locator and isinstance(error, AttributeError | TypeError | RuntimeError):
                # numba asks something else of a locator.
                continue
            # A full disk, or a damaged file, which can make unpickling raise anything.
            _forget(function, folder)
            break
    with _settings():
        return numba.njit(signature, **options)(function)


def compile_inline(function: Callable[..., Any]) -> Any:
    options = _options(no_cfunc_wrapper=True, no_cpython_wrapper=True, forceinline=True, _nrt=False)
    with _settings():
        return numba.njit(**options)(function)


def _options(**private: bool) -> dict[str, Any]:
    """The public options, and those of the private ones that this numba knows."""
    try:
        from numba.core.cpu import CPUTargetOptions as known
    except ImportError:
        return _PUBLIC_OPTIONS
    return _PUBLIC_OPTIONS | {name: on for name, on in private.items() if hasattr(known, name)}


@cache
def _sound_folder(source: Path) -> Path:
    folder = kernel_store.folder_of(source)
    with suppress(OSError):
        kernel_store.clear_if_damaged(folder)
    return folder


@contextmanager
def _settings(**ours: Any) -> Iterator[None]:
    """The kernels use machine operations, so they cannot run with compiling switched off."""
    ours["DISABLE_JIT"] = 0
    config = vars(numba.config)
    with _configuring:
        users = {name: config[name] for name in ours if name in config}
        config.update({name: ours[name] for name in users})
        try:
            yield
        finally:
            config.update(users)


def _forget(function: Callable[..., Any], folder: Path) -> None:
    with suppress(OSError):
        for file in folder.rglob(f"*.{function.__name__}-*"):
            file.unlink()
