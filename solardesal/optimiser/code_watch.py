"""Noticing that a user has replaced one of our correlations, constants or methods since a model was built."""

import sys
from collections.abc import Hashable, Iterator
from types import FunctionType, ModuleType

import numpy as np

_WATCHED = tuple(f"solardesal.{name}" for name in "property_packages hourly costing unit_models flowsheets".split())  # noqa: SIM905
_COUNTERS = ("models_built",)


def is_our_class(kind: type) -> bool:
    """True also for a class that has no code of its own."""
    functions = any(isinstance(entry, FunctionType | property | classmethod) for entry in vars(kind).values())
    return kind.__module__.startswith("solardesal.") or not functions


class CodeWatch:
    """Compares each name in the modules that build models with what it held at the last look."""

    def __init__(self) -> None:
        self._marks: dict[tuple[str, str], Hashable] = {}
        self._seen: list[object] = []  # so that no object's id is used again while it is a mark

    def has_changed(self) -> bool:
        before, was_seen, self._seen = self._marks, self._seen, []
        modules = [(name, module) for name, module in list(sys.modules.items()) if name.startswith(_WATCHED)]
        self._marks = {(home, name): self._mark(x, home) for home, module in modules for name, x in _entries(module)}
        if has_changed := not before.items() <= self._marks.items():
            for entry in was_seen:  # what a property package has worked out with the old correlations
                if hasattr(entry, "cache_clear") and entry.__module__.startswith(_WATCHED[0]):
                    entry.cache_clear()
        return has_changed

    def _mark(self, entry: object, home: str) -> Hashable:
        self._seen.append(entry)
        if isinstance(entry, FunctionType):
            self._seen += entry.__code__, entry.__defaults__
            read = () if str(entry.__module__).startswith("solardesal.") else tuple(_numbers_read_by(entry))
            return id(entry.__code__), id(entry.__defaults__), id(entry), read
        if isinstance(entry, type) and entry.__module__ == home:
            return id(entry), *(self._mark(member, "") for _, member in _entries(entry))
        if type(entry) in (dict, list):
            return tuple(self._mark(item, "") for item in (entry.values() if isinstance(entry, dict) else entry))  # type: ignore[attr-defined]
        return entry.tobytes() if isinstance(entry, np.ndarray) else id(entry)


def _entries(owner: ModuleType | type) -> Iterator[tuple[str, object]]:
    return ((name, x) for name, x in list(vars(owner).items()) if not name.endswith("__") and name not in _COUNTERS)


def _numbers_read_by(function: FunctionType) -> Iterator[float]:
    """A user's replacement often reads a factor from the script around it, which a loop then changes."""
    found = [function.__globals__.get(name) for name in function.__code__.co_names]
    found += [cell.cell_contents for cell in function.__closure__ or ()]
    return (entry for entry in found if isinstance(entry, int | float))
