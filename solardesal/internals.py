"""Every use of a private name of Pyomo, IDAES, WaterTAP or Numba. Nothing heavy is imported here.

Each has a test in `tests/test_internals.py`. When they pass on a new release of one of those, its upper bound in
`setup.py` may be raised.
"""

import contextlib
import functools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

# Pyomo's models. Every solve reads the whole model, and the public ways to do so take about five times as long.


def members_of(component: Any) -> Iterable[Any]:
    """As a component's `values()`, in no particular order."""
    return component._data.values()


def own_components(block: Any, kind: type | None = None) -> Iterator[Any]:
    """As `component_objects(kind, descend_into=False)`."""
    if kind is None:
        yield from (component for component, _ in block._decl_order if component is not None)
    place = block._ctypes[kind][0] if kind in block._ctypes else None
    while place is not None:
        component, place = block._decl_order[place]
        if component is not None:
            yield component


def own_bounds(variable: Any) -> tuple[Any, Any]:
    """The bounds as they were given, which may be expressions, without those of the variable's domain."""
    return variable._lb, variable._ub


def put_back(variable: Any, number: float | None, is_fixed: bool, bounds: tuple[Any, Any]) -> None:
    """Give a variable a value and `own_bounds` that it once had, without checking them again."""
    variable._value, variable._fixed, (variable._lb, variable._ub) = number, is_fixed, bounds


def applied(node: Any, arguments: list[Any]) -> Any:
    """The value of one node of an expression, from the values of its arguments."""
    return node._apply_operation(arguments)


def pint_unit(measure: Any) -> Any:
    return measure._get_pint_unit()


# Pyomo's solvers


def options_in(text: str) -> dict[str, Any]:
    """A solver's options from text such as "tol=1e-6 max_iter=50"."""
    from pyomo.opt import OptSolver

    return OptSolver._options_string_to_dict(text)


def symbols_of(results: Any) -> dict[str, Any]:
    """The model's components by their labels in results that have not been loaded."""
    return results._smap.bySymbol


def set_symbols(results: Any, symbols: Any) -> None:
    """Give results the `SymbolMap` by which `load_from` finds their components, or None."""
    results._smap, results._smap_id = symbols, None
    for place in range(len(results.solution)):
        results.solution(place)._cuid = False


# Pyomo's external functions


def function_of(call: Any) -> Any:
    return call._fcn


def name_in_library(function: Any) -> str | None:
    return getattr(function, "_function", None)


def lacks_library(function: Any) -> bool:
    from pyomo.common.fileutils import find_library

    return function._so is None and not (function._library and find_library(function._library))


def stand_in_for(name: str, evaluate: Callable[[list[Any], int], Any]) -> None:
    """Evaluate external functions of this name in Python, wherever their library is not installed."""
    from pyomo.core.base.external import AMPLExternalFunction

    original = AMPLExternalFunction._evaluate

    @functools.wraps(original)
    def either(self: Any, args: list[Any], fixed: Any, fgh: int) -> Any:
        is_ours = name_in_library(self) == name and lacks_library(self)
        return evaluate(args, fgh) if is_ours else original(self, args, fixed, fgh)

    AMPLExternalFunction._evaluate = either


# IDAES and WaterTAP


def data_class(unit_class: Any) -> Any:
    """The class that holds a unit's equations. Anything else is returned as it is."""
    return getattr(unit_class, "_ComponentDataClass", unit_class)


def unit_costings(costing: Any) -> list[Any]:
    """The units' costing blocks that a flowsheet's costing adds up; none for None."""
    return [] if costing is None else list(costing._registered_unit_costing)


def costed_flows(costing: Any) -> dict[str, list[Any]]:
    """The flows that a costing pays for, by their kind."""
    return costing._registered_flows


def flow_terms_of(channel: Any) -> Any:
    """The variable that a one-dimensional control volume keeps for its material flows."""
    return channel._flow_terms


def unit_of_flow(costing: Any, flow: Any) -> Any:
    return costing._find_flow_unit(flow)


# Numba

#: For a loop that makes no arrays. Counting references to those that it is given would slow it.
NO_REFERENCE_COUNTS = {"_nrt": False}


def cache_on_disk(dispatcher: Any, checksum: Callable[[], str]) -> None:
    """As `cache=True`, but it also watches `checksum`, mends itself after a crash, and survives a full disk."""
    from numba.core.caching import FunctionCache

    class Cache(FunctionCache):
        def _index_key(self, sig: Any, codegen: Any) -> Any:
            return *super()._index_key(sig, codegen), checksum()

        def load_overload(self, sig: Any, target_context: Any) -> Any:
            try:
                return super().load_overload(sig, target_context)
            except Exception:  # unpickling a damaged file can raise anything
                with contextlib.suppress(OSError):
                    self.flush()
                return None

        def save_overload(self, sig: Any, data: Any) -> None:
            with contextlib.suppress(Exception):  # the disk is full, or a damaged index could not be replaced
                super().save_overload(sig, data)

    with contextlib.suppress(RuntimeError, AttributeError):  # there is no writable folder, or nothing is compiled
        dispatcher._cache = Cache(dispatcher.py_func)
