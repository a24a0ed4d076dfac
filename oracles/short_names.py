"""Let `oracles` and `fuzz` be imported by those names too, beside a user's own folders.

Our modules are always loaded as `msadh_oracles.*` and `msadh_fuzz.*`. A short name gives the very
same module, so that classes and exceptions agree whichever name was used.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType

_HOME = Path(__file__).absolute().parents[1]


def share_name(name: str) -> list[str]:
    """The search path of our package `name`, with every other folder of that name in its turn.

    Python prefers an installed package to a nearer folder that has no __init__.py, so without this
    we would hide the user's.
    """
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    entries = [Path(entry).absolute() for entry in sys.path if isinstance(entry, str)]
    folders = []
    for entry in dict.fromkeys([*entries, _HOME]):
        is_another_msadh = entry != _HOME and (entry / "msadh_oracles.py").exists()
        if (entry / name).is_dir() and not is_another_msadh:
            folders.append(str(entry / name))
    return folders


class _Finder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        if not rest or package not in ("oracles", "fuzz"):
            return None
        spec = PathFinder.find_spec(name, path)
        if not (spec and spec.origin and Path(spec.origin).is_relative_to(_HOME / package)):
            return None
        spec.loader = _Alias(name, spec.origin)
        return spec


class _Alias(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[self.name] = import_module(f"msadh_{self.name}")
