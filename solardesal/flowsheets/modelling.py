"""The modelling tools that parts use, imported on first use, so that declaring a part does not wait for IDAES."""

import importlib
from typing import Any

_SOURCES = {
    "pyomo.environ": "Block Constraint Expression Objective Param TransformationFactory Var exp log units value",
    "pyomo.network": "Arc",
    "solardesal.property_packages": "LiquidParameterBlock WorkingFluidParameterBlock",
    "solardesal.flowsheets.assembly.loads": "Load",
    "solardesal.flowsheets.assembly.solar_loop": "SolarLoop",
    "solardesal.flowsheets.assembly.steady_loop": "SteadyLoop",
    "solardesal.dispatch": "Supply",
    "solardesal.unit_models.solar.solar_field": "celsius",
    "watertap.property_models.seawater_prop_pack": "SeawaterParameterBlock",
}
_MODULES = {name: module for module, names in _SOURCES.items() for name in names.split()}


def __getattr__(name: str) -> Any:
    """One of the names above, or anything that `solardesal.unit_models` exports."""
    if name.startswith("__"):
        raise AttributeError(name)
    found = globals()[name] = getattr(importlib.import_module(_MODULES.get(name, "solardesal.unit_models")), name)
    return found
