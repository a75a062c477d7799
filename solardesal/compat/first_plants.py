"""Names of release 0.1.0 that have no counterpart of the same name, as views of the parts that replaced them."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from solardesal.flowsheets.catalogue import OURS
from solardesal.flowsheets.parts.water.multi_effect import MultiEffect
from solardesal.flowsheets.parts.water.reverse_osmosis import ReverseOsmosis

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.plant import Plant

SUCCESSOR = "a list of parts from solardesal.flowsheets.parts"

_PLANTS = {
    **{"Med": "med", "Msf": "msf", "Still": "still", "SteamMed": "steam-med", "OrcMed": "orc-med"},
    **{"PvRo": "pv-ro", "CspRo": "csp-ro"},
}
_VIEWS: dict[str, Callable[[Any], Any]] = {
    "Plant": lambda design: design.load(),
    "Inputs": lambda design: design.inputs,
    "Design": lambda design: type(design.inputs.model_fields["design"].default),
    "Costs": lambda design: type(design.inputs.model_fields["cost"].default),
}


def __getattr__(name: str) -> Any:
    """`MedPlant`, `MedInputs`, `MedDesign`, `MedCosts`, and the like for each plant."""
    for ending, view in _VIEWS.items():
        if name.endswith(ending) and name.removesuffix(ending) in _PLANTS:
            return view(OURS[_PLANTS[name.removesuffix(ending)]])
    raise AttributeError(name)


def add_med(plant: "Plant", coldest_heating_c: float, **packages: Any) -> Any:
    """Add `fs.med` and its decisions, whose typical values keep clear of the limits and of whatever is pinned."""
    return MultiEffect().bound(plant).add_med(coldest_heating_c, **packages)


def add_ro(plant: "Plant") -> Any:
    """Add `fs.ro`, meeting the demand, and its decisions."""
    part = ReverseOsmosis().bound(plant)
    ro = part.add_unit()
    part.specify_feed(ro)
    ro.product_flow.fix(plant.demand_kg_per_s)
    return ro
