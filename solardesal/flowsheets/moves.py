"""Modules of earlier releases that have moved. Each can still be imported, and finds its names in their new places."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_PACKAGE = "solardesal.flowsheets"
_OLD_NAMES = "assembly.released_names"

#: Each old module, and the modules that now hold its names.
MOVES = {
    "accounts": ["assembly.accounts"],
    "case_files": ["results.case_files"],
    "cogeneration": [_OLD_NAMES],
    "csp_ro": [_OLD_NAMES],
    "cycle_inputs": ["parts.cycle_settings", _OLD_NAMES],
    "distilling": ["parts.distiller", "parts.maker", _OLD_NAMES],
    "exergy": ["results.exergy"],
    "med": [_OLD_NAMES],
    "msf": [_OLD_NAMES],
    "osmosis": ["parts.reverse_osmosis", _OLD_NAMES],
    "outcome": ["results.checked_result"],
    "payback": ["optimiser.payback"],
    "plant": ["assembly.decisions", "assembly.plant"],
    "power_cycle": ["parts.cycle_accounts"],
    "pv_ro": [_OLD_NAMES],
    "result": ["results.result"],
    "ro_inputs": ["parts.reverse_osmosis", "parts.power", _OLD_NAMES],
    "routine": ["optimiser.trust_region"],
    "run": ["optimiser.cases"],
    "search": ["optimiser.search", "optimiser.counts"],
    "solar_distiller": [_OLD_NAMES],
    "solar_heat": ["assembly.adaptors"],
    "solar_loop": ["assembly.solar_loop"],
    "steady_loop": ["assembly.steady_loop"],
    "still": [_OLD_NAMES],
    "still_inputs": ["parts.basin_stills", _OLD_NAMES],
    "streams": ["results.streams"],
    "thermal_inputs": [
        *("parts.solar_heat", "parts.distiller", "parts.multi_effect", "parts.multi_stage_flash", "parts.power"),
        _OLD_NAMES,
    ],
}


class _Moved(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if not name.startswith("__"):
            for place in MOVES[self.__name__.rpartition(".")[2]]:
                if hasattr(module := importlib.import_module(f"{_PACKAGE}.{place}"), name):
                    return getattr(module, name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


class _Importer:
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, module = name.rpartition(".")
        return ModuleSpec(name, self) if package == _PACKAGE and module in MOVES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Moved(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


def install(current: Callable[[str], Any]) -> Callable[[str], Any]:
    """Make the old modules importable, and return the package's `__getattr__` with them added."""
    sys.meta_path.append(_Importer())
    return lambda name: importlib.import_module(f"{_PACKAGE}.{name}") if name in MOVES else current(name)
