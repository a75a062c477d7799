"""Modules that our dependencies import and seldom use. The command imports each only if it is used after all."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from types import ModuleType
from typing import Any

_SELDOM_USED = ("scipy.stats", "pvlib.iotools", "h5py")  # Pyomo imports the first, and pvlib the others


def put_off_imports() -> None:
    """Only for a process of our own: a library must leave its caller's imports alone."""
    for name in _SELDOM_USED:
        sys.modules.setdefault(name, _stand_in(name))


def _stand_in(name: str) -> ModuleType:
    module = module_from_spec(ModuleSpec(name, None))

    def from_the_real_one(attribute: str) -> Any:
        if attribute.startswith("__") and attribute not in ("__path__", "__all__", "__version__"):
            raise AttributeError(attribute)  # tools that look through all modules ask for such names
        if sys.modules.get(name) is module:
            del sys.modules[name]
        return getattr(importlib.import_module(name), attribute)

    vars(module)["__getattr__"] = from_the_real_one
    return module
