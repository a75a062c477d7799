"""Modules that our dependencies import and seldom use. The command imports each only if it is used after all."""

import importlib
import sys
from types import ModuleType
from typing import Any

# Pyomo imports the first, and pvlib the others. Together they take a tenth of the time of `optimize`.
_SELDOM_USED = ("scipy.stats", "pvlib.iotools", "h5py")


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") and name not in ("__path__", "__all__", "__version__"):
            raise AttributeError(name)  # tools that look through all modules ask for such names
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(importlib.import_module(self.__name__), name)


def put_off_imports() -> None:
    """Only for a process of our own: a library must leave its caller's imports alone."""
    for name in _SELDOM_USED:
        sys.modules.setdefault(name, _StandIn(name))
