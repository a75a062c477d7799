"""The base of a water maker that runs on heat."""

from typing import Any

from solardesal.unit_models.base import evaluate, guess, package_option, variable
from solardesal.unit_models.heating_side import add_heating_side
from solardesal.unit_models.water.water_maker import WaterMakerData


class HeatedWaterMakerData(WaterMakerData):
    """A water maker with the ports `heating_inlet` and `heating_outlet`, for a hot liquid or a condensing vapour.

    A subclass writes an equation for `heat_duty`, the heat at the nameplate in W, and a limit that keeps the spent
    fluid, `heating_ends[1].temperature`, hotter than what it heats. Its `estimate` calls `estimate_heating`.
    """

    CONFIG = WaterMakerData.CONFIG()
    CONFIG.declare("heating_property_package", package_option("A liquid, a working fluid, or WaterTAP's water"))

    def build(self) -> None:
        super().build()
        self.heat_duty = variable("W", "Heat at nameplate", 3e6)
        self.heating = add_heating_side(self)

    @property
    def heating_ends(self) -> tuple[Any, Any]:
        return self.heating.supply, self.heating.spent

    @property
    def heating_flow(self) -> Any:
        return self.heating.flow

    def estimate_heating(self) -> None:
        """Start the heating fluid's temperatures and flow."""
        self.heating.estimate()
        guess(self.heating_flow, self.capacity_factor * self.heat_duty / self.heating.heat_per_kg())
        evaluate(self.heating_pressure, self.tempering, self.heating_mass_balance)
