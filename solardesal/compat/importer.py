"""Makes the old paths of `compat.paths` importable. Each old module or name warns once, and names its successor."""

import importlib
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from solardesal.compat.paths import MOVED, SPLIT, THINNED

_ROOT = "solardesal."
_warned: set[str] = set()


def deprecate(old: str, successor: str) -> None:
    """Warn once that `old` has a successor. The warning points at the user's own line, so that Python shows it."""
    if old in _warned:
        return
    _warned.add(old)
    frame, level = sys._getframe(), 1
    while frame.f_back and (name := frame.f_globals.get("__name__", "")).startswith((_ROOT, "importlib")):
        frame, level = frame.f_back, level + ("_bootstrap" not in name)  # `warn` passes over those frames itself
    warnings.warn(f"{old} is an old name, which still works. Use {successor}.", DeprecationWarning, stacklevel=level)


def _found_among(places: Iterable[str], module: str, name: str) -> Any:
    """What the old module had under this name: one of its own modules, or a name that one of `places` has now."""
    if (inner := f"{module}.{name}".removeprefix(_ROOT)) in MOVED or inner in SPLIT:
        return importlib.import_module(_ROOT + inner)
    for place in () if name.startswith("_") else places:
        if (found := getattr(new := importlib.import_module(_ROOT + place), name, None)) is not None:
            is_exported = name in sys.modules["solardesal"].__all__
            usual = _ROOT + name if is_exported else f"{new.__name__}.{name}"
            deprecate(f"{module}.{name}", getattr(new, "SUCCESSOR", usual))
            return found
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def with_old_names(module: str, current: Callable[[str], Any] | None = None) -> Callable[[str], Any]:
    """A `__getattr__` for a module that once had more names. `current` is asked first."""

    def attribute(name: str) -> Any:
        if current is not None and name in sys.modules[module].__all__:
            return current(name)
        path = module.removeprefix(_ROOT)
        gone = THINNED.get(path, {})
        return _found_among([gone[name]] if name in gone else SPLIT.get(path, ()), module, name)

    return attribute


class _OldModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        is_old = name.startswith(_ROOT) and any(name.removeprefix(_ROOT) in table for table in (MOVED, SPLIT))
        return ModuleSpec(name, self, is_package=True) if is_old else None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if (new := MOVED.get(name.removeprefix(_ROOT))) is None:
            vars(module)["__getattr__"] = with_old_names(name)
        else:
            sys.modules[name] = importlib.import_module(_ROOT + new)
            deprecate(name, _ROOT + new)


def install() -> None:
    """Go ahead of Python's own finder, which would take an upgrade's leftover folder for the old package."""
    sys.meta_path.insert(0, _OldModules())
