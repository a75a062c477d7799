"""What troughs and Fresnel rows share as units."""

from typing import Any

from pyomo.environ import value

from solardesal.hourly.trough import mean_over_span
from solardesal.property_packages.algebra import polynomial, unit
from solardesal.unit_models.base import parameter
from solardesal.unit_models.solar.solar_field import FLUX, SolarFieldData, celsius


class LineFocusFieldData(SolarFieldData):
    """Mirrors that follow the sun and focus it on receiver tubes."""

    def add_incidence(self) -> Any:
        """Add what says where the sun stands at a design point, and return the share of its beam that is focused."""
        raise NotImplementedError

    def design_point(self) -> tuple[Any, Any]:
        collector, (cold, hot) = self.config.collector, (celsius(state.temperature) for state in self.ends)
        self.dni = parameter("W/m**2", "Direct normal irradiance", 950.0)
        beam = self.dni / FLUX * self.add_incidence()
        self.wind_speed = parameter("m/s", "Wind speed", 2.5)
        loss = collector.loss_coefficients(beam, celsius(self.temperature_air), self.wind_speed / unit("m/s"))
        heat = collector.peak_optical_efficiency * beam - polynomial((cold + hot) / 2, mean_over_span(loss, hot - cold))
        return heat, collector.pump_power(self.heat_per_area / FLUX, self.heat_per_m3) + collector.tracking_w_per_m2

    def warnings(self) -> list[str]:
        hottest = value(celsius(self.ends[1].temperature))
        return [f"The receiver's loss holds to 500 C, and is used at {hottest:.0f} C."] if hottest > 500 else []
