"""Modules that our dependencies import and seldom use. The command imports each only if it is used after all.

Only those dependencies' own import statements are answered with stand-ins, and nothing false enters `sys.modules`. A
user's plant may still meet one as an attribute, such as `pvlib.iotools`. It forwards to the module, and pickles as it.
"""

import builtins
import functools
import importlib
import sys
from collections.abc import Mapping, Sequence
from typing import Any

_IMPORTERS = ("idaes", "numpy", "pint", "pvlib", "pyomo")
# With each module, the names that are taken from it and only ever called. Any other name imports the module at once.
_SELDOM_USED = {
    "dask.array": (),
    "h5py": (),
    "numpy.f2py": (),
    "numpy.testing": (),
    "pvlib.iotools": (),
    "pyomo.contrib.incidence_analysis": ("IncidenceGraphInterface", "solve_strongly_connected_components"),
    "scipy.integrate": ("trapezoid",),
    "scipy.interpolate": ("interp1d", "make_interp_spline", "splev"),
    "scipy.linalg": ("hankel", "norm", "pinv", "svd"),
    "scipy.optimize": ("bisect", "brentq", "curve_fit", "minimize", "newton"),
    "scipy.sparse.linalg": ("inv", "norm", "svds"),
    "scipy.spatial": (),
    "scipy.spatial.distance": ("pdist",),
    "scipy.special": ("erf", "exp10", "lambertw"),
    "scipy.stats": (),
}


class _StandIn:
    def __init__(self, module: str) -> None:
        self.__module = module

    def __reduce__(self) -> tuple[Any, ...]:
        return importlib.import_module, (self.__module,)

    def __getattr__(self, name: str) -> Any:
        inner = f"{self.__module}.{name}"
        if any(f"{module}.".startswith(f"{inner}.") for module in _SELDOM_USED if module not in sys.modules):
            return _StandIn(inner)
        if name in _SELDOM_USED.get(self.__module, ()):
            return functools.partial(_call, self.__module, name)
        return getattr(importlib.__import__(self.__module, fromlist=[name]), name)


def _call(module: str, name: str, /, *arguments: Any, **keywords: Any) -> Any:
    return getattr(importlib.import_module(module), name)(*arguments, **keywords)


def put_off_imports() -> None:
    """Only for a process of our own: a library must leave its caller's imports alone."""
    usual = builtins.__import__

    def late(
        name: str,
        globals: Mapping[str, Any] | None = None,
        locals: Mapping[str, Any] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> Any:
        if not level and globals and str(globals.get("__name__")).partition(".")[0] in _IMPORTERS:
            wanted = [name] if name in _SELDOM_USED else [f"{name}.{item}" for item in fromlist or ()]
            if any(module in _SELDOM_USED and module not in sys.modules for module in wanted):
                return _StandIn(name if fromlist else name.partition(".")[0])
        return usual(name, globals, locals, fromlist, level)

    builtins.__import__ = late
