"""The washing of collectors and of the glass of stills, which every plant with either has."""

from typing import TYPE_CHECKING, Any

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.part import Part
from solardesal.property_packages.algebra import unit
from solardesal.settings import Section, setting

if TYPE_CHECKING:
    import pandas as pd

    from solardesal.hourly import Washing

_WASHED = ("trough_", "fresnel_", "collector_", "still_")  # how the keys of their prices start


class WashingInputs(Section):
    washes_per_year: float = setting(12.0, "Times a year that the collectors and the stills' glass are washed", 1, 365)
    soiling_per_day: float = setting(0.002, "Share of the light that one day's dirt takes away", 0, 0.05)
    water_l_per_m2: float = setting(0.7, "Product water that one wash uses", 0, 10)


def _is_left_out(inputs: Any) -> bool:
    """The papers' own cases have neither dirt nor washing."""
    at_design_point = getattr(getattr(inputs, "field", None), "design_point_dni_w_per_m2", None) is not None
    return at_design_point or getattr(inputs.cost, "basis", "default") != "default"


def washing_of(inputs: Any) -> "Washing":
    from solardesal.hourly.soiling import NoWashing, Washing

    return NoWashing() if _is_left_out(inputs) else Washing(**inputs.washing.model_dump())


class Washes(Part):
    """It takes the water. The parts that build the surfaces take the dirt, from `washing_of`."""

    def sections(self) -> dict[str, type[Section]]:
        return {"washing": WashingInputs}

    def check(self, inputs: Any) -> None:
        if _is_left_out(inputs):
            inputs.require_unset("washing.", because="at a design point, or on a paper's own cost.basis")
        if (used := inputs.costs_used()) is not None and not any(key.startswith(_WASHED) for key in used):
            inputs.require_unset(
                "washing.", because="in a plant with no collectors or stills. PV's losses hold its dirt"
            )

    @property
    def water_used(self) -> Any:
        sizes = (item.component(name) for item in self.plant.units for name in ("aperture_area", "total_area"))
        areas = [size for size in sizes if size is not None]
        a_year = washing_of(self.inputs).water_m3_per_m2_year
        return a_year / 365 / self.inputs.finance.availability * unit("m/day") * sum(areas) if a_year and areas else 0

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        used = 365 * self.inputs.finance.availability * m.value(self.water_used)
        return {"washing_m3_per_year": used} if used else {}
