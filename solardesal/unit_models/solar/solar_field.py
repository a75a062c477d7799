"""What every field of thermal collectors shares."""

import functools
import math
from typing import Any

from pyomo.common.config import ConfigValue, IsInstance
from pyomo.environ import Constraint, log, value

from solardesal.dispatch.components import ELECTRICITY, HEAT, Component, Demand, Source
from solardesal.errors import InfeasibleError
from solardesal.hourly.field import FieldOutput
from solardesal.hourly.sharing import once
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.unit_models.base import evaluate, guess, parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.liquid_unit import LiquidUnitData
from solardesal.unit_models.year_fit import Coordinate, YearFit
from solardesal.weather import Weather

FLUX = unit("W/m**2")


def celsius(temperature: Any) -> Any:
    """A Pyomo temperature as a pure number."""
    return temperature / unit("K") - ZERO_C


def temperatures_c(cold: float, log_span: float) -> tuple[float, float]:
    """Inlet and outlet temperatures from a field's `temperature_coordinates`."""
    return 100 * cold, 100 * cold + math.exp(log_span)


class SolarFieldData(LiquidUnitData):
    """A field heats a liquid, on a weather year or, with no `weather`, at a design point.

        heat_duty = aperture_area * heat_per_area * (1 - defocus_fraction) = flow_mass * (h_out - h_in)

    On a year, `heat_per_area` is the mean of the hourly output at the two temperatures. Fix the inlet's temperature
    and pressure, and two of its flow, the outlet temperature and the aperture.
    """

    CONFIG = LiquidUnitData.CONFIG()
    CONFIG.declare("weather", ConfigValue(domain=IsInstance(Weather), description="The year; None for a design point"))

    reported = ("aperture_area", "heat_per_area", "defocus_fraction", "heat_duty", "electricity")

    @property
    def is_shared(self) -> bool:
        """Whether its year is known to depend on its weather and its collector alone."""
        return self.weather_year.__module__.startswith("solardesal.")

    def design_point(self) -> tuple[Any, Any]:
        """Add the variables of a design point, and return heat and electricity in W/m2 as pure numbers."""
        raise NotImplementedError

    def weather_year(self) -> Any:
        """An object whose `output(inlet_c, outlet_c, liquid)` is a `FieldOutput`."""
        raise NotImplementedError

    def build(self) -> None:
        super().build()
        inlet, outlet = self.ends
        self.aperture_area = variable("m**2", "Aperture", 1000.0)
        self.heat_per_area = variable("W/m**2", "Heat available per aperture", 100.0)
        self.electricity_per_area = variable("W/m**2", "Electricity per aperture", 1.0)
        self.defocus_fraction = parameter("", "Share of the heat spilled", 0.0, bounds=(None, 1))
        self.heat_duty = variable("W", "Heat delivered", 1e5)
        self.electricity = variable("W", "Pumps and drives", 1e3)

        if self.config.weather is None:
            self.temperature_air = parameter("K", "Air temperature", ZERO_C + 25)
            heat, electricity = self.design_point()
            self.heat_available = Constraint(expr=self.heat_per_area == heat * FLUX)
            self.parasitics = Constraint(expr=self.electricity_per_area == electricity * FLUX)
        else:
            self.set_weather(self.config.weather)
            self.year_fit = YearFit()
            self.year_fit.is_shared = self.is_shared
            self.year_fit.define(
                self._yearly_means,
                self.temperature_coordinates(),
                [self.heat_per_area / FLUX, self.electricity_per_area / FLUX],
            )
        self.heat_collected = Constraint(
            expr=self.heat_duty == self.aperture_area * self.heat_per_area * (1 - self.defocus_fraction)
        )
        self.mass_balance = Constraint(expr=outlet.flow_mass == inlet.flow_mass)
        self.energy_balance = Constraint(expr=self.heat_duty == inlet.flow_mass * (outlet.enth_mass - inlet.enth_mass))
        self.electricity_used = Constraint(expr=self.electricity == self.aperture_area * self.electricity_per_area)

    def set_weather(self, weather: Weather) -> None:
        if self.config.weather is not None:
            self.config.weather = weather
            own = self.weather_year.__qualname__, repr(self.config.get("collector")) if self.is_shared else id(self)
            self._output = once(weather, own, lambda: functools.lru_cache(maxsize=16)(self.weather_year().output))

    def _yearly_means(self, cold: float, log_span: float) -> list[float]:
        return [hours.mean() for hours in self.hourly(*temperatures_c(cold, log_span))]

    def bus_components(self) -> list[Component]:
        """At a design point there are no hours, and the field is joined straight to its load."""
        if self.config.weather is None:
            return []
        name, size, mean = self.local_name, self.aperture_area * FLUX, self.aperture_area * self.heat_per_area
        pumps = Demand(f"{name} pumps", ELECTRICITY, size, self._hourly_electricity, mean=self.electricity)
        settings = dict(zip(("inlet", "span"), self.temperature_coordinates(), strict=True))
        return [Source(name, HEAT, size, self._hourly_heat, mean=mean, auxiliary=pumps, settings=settings)]

    def _hourly_heat(self, cold: float, log_span: float) -> Any:
        return self.hourly(*temperatures_c(cold, log_span)).heat

    def _hourly_electricity(self, cold: float, log_span: float) -> Any:
        return self.hourly(*temperatures_c(cold, log_span)).electricity

    def equipment(self) -> list[Equipment]:
        return [Equipment("aperture_m2", self.aperture_area, "m**2", "the collectors' aperture")]

    def controls(self) -> list[Control]:
        return [Control(self.ends[1].temperature, "the field's outlet temperature")]

    @property
    def land_area(self) -> Any:
        """Of the rows and the gaps between them."""
        return self.aperture_area / self.config.collector.ground_cover

    @property
    def heat_per_m3(self) -> Any:
        """J taken up by each m3 of liquid, as a pure number."""
        cold, hot = (state.temperature for state in self.ends)
        middle = (cold + hot) / 2
        return self.liquid.density(middle) * self.liquid.heat_capacity(middle) * (hot - cold) / unit("J/m**3")

    def temperature_coordinates(self) -> list[Coordinate]:
        """The two temperatures as coordinates of a fit; `temperatures_c` turns them back."""
        cold, hot = (celsius(state.temperature) for state in self.ends)
        return [Coordinate(cold / 100), Coordinate(log(hot - cold), confined=True)]

    def hourly(self, *inlet_and_outlet_c: float) -> FieldOutput:
        """Each hour's heat and electricity per m2, at the given temperatures or else the current ones."""
        temperatures = inlet_and_outlet_c or [state.temperature.value - ZERO_C for state in self.ends]
        return self._output(*temperatures, self.liquid)

    def estimate_means(self) -> None:
        """Start the heat and the electricity per m2 from the year, at the current temperatures."""
        heat, electricity = self.year_fit.recentre()
        guess(self.heat_per_area, heat)
        guess(self.electricity_per_area, electricity)

    def estimate(self) -> None:
        inlet, outlet = self.ends
        evaluate(self.pressure_balance)
        if outlet.temperature.value <= inlet.temperature.value:
            if outlet.temperature.fixed and inlet.temperature.fixed:
                raise InfeasibleError("The field's outlet is no hotter than its inlet. Raise the outlet temperature.")
            guess(outlet.temperature, inlet.temperature.value + 50)
            guess(inlet.temperature, outlet.temperature.value - 50)
        if self.config.weather is None:
            evaluate(self.heat_available, self.parasitics)
        else:
            self.estimate_means()
        if self.heat_per_area.value < 1e-3:
            raise InfeasibleError("The field loses all the heat it collects. Lower its temperatures, or check the sun.")

        rise = value(outlet.enth_mass - inlet.enth_mass)
        guess(self.aperture_area, inlet.flow_mass * rise / (self.heat_per_area * (1 - self.defocus_fraction)))
        evaluate(self.heat_collected, self.electricity_used)
        guess(inlet.flow_mass, self.heat_duty / rise)
        evaluate(self.mass_balance)

    def initialize_build(self, *args: Any, **kwargs: Any) -> None:
        for _ in range(20):  # where a temperature is unknown the fit has to follow it
            super().initialize_build(*args, **kwargs)
            if self.config.weather is None or all(abs(x.value) < 1e-3 for x in self.year_fit.offset.values()):
                break

    def energy_added(self) -> float:
        return value(self.aperture_area * self.heat_per_area * (1 - self.defocus_fraction))
