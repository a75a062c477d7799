"""A field of flat plates or evacuated tubes."""

from typing import Any

import pyomo.environ as pyo
from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue

from solardesal.costing.solar import cost_stationary_field
from solardesal.errors import InfeasibleError
from solardesal.hourly.stationary import StationaryYear, find_collector
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import parameter
from solardesal.unit_models.solar.solar_field import FLUX, SolarFieldData, celsius

StationaryCollectorField: Any  # defined by the decorator


@declare_process_block_class("StationaryCollectorField")
class StationaryCollectorFieldData(SolarFieldData):
    """Fixed collectors. The aperture is the gross area.

    On a year the output is that of `solardesal.hourly.stationary_heat`. At a design point,

        heat_per_area = F_R (tau alpha K irradiance - U_L (T_in - T_air)),  with F_R at the field's own flow
    """

    CONFIG = SolarFieldData.CONFIG()
    CONFIG.declare("collector", ConfigValue("flat_plate", find_collector, "A preset's name, or a StationaryCollector"))

    default_costing_method = staticmethod(cost_stationary_field)

    def weather_year(self) -> StationaryYear:
        return StationaryYear(self.config.weather, self.config.collector)

    def design_point(self) -> tuple[Any, Any]:
        collector, (cold, hot) = self.config.collector, (celsius(state.temperature) for state in self.ends)
        self.irradiance = parameter("W/m**2", "Irradiance on the plane", 1000.0)
        self.incidence_angle = parameter("rad", "Incidence angle", 0.0, bounds=(0, 1.35))
        absorbed = collector.absorbed(self.irradiance / FLUX, self.incidence_angle / unit("rad"), pyo)
        self.stagnation_c = pyo.Expression(expr=celsius(self.temperature_air) + absorbed / collector.loss_w_per_m2_k)
        heat = collector.steady_heat(self.stagnation_c, cold, hot, pyo)
        return heat, collector.pump_power(self.heat_per_area / FLUX, self.heat_per_m3)

    def estimate(self) -> None:
        outlet = self.ends[1].temperature
        if self.config.weather is None and (hottest := pyo.value(self.stagnation_c)) <= pyo.value(celsius(outlet)):
            if outlet.fixed:
                raise InfeasibleError(f"These collectors stagnate at {hottest:.0f} C. Lower the outlet temperature.")
            outlet.value += hottest - pyo.value(celsius(outlet)) - 1
        super().estimate()

    def warnings(self) -> list[str]:
        hottest, limit = pyo.value(celsius(self.ends[1].temperature)), self.config.collector.max_c
        if hottest > limit + 0.01:
            return [f"The collector's rating is taken to hold to {limit:g} C, and is used at {hottest:.0f} C."]
        return []
