"""Lined ponds in which brine dries."""

from typing import Any

import numpy as np
from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import ConfigValue, IsInstance, NonNegativeFloat
from pyomo.environ import Constraint, Expression, units, value

from solardesal.costing.brine import cost_evaporation_pond
from solardesal.costing.trains import repeats
from solardesal.errors import InputError
from solardesal.hourly.pond import pond_evaporation
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import evaluate, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.site.brine_disposal import BrineDisposalData
from solardesal.weather import Weather

EvaporationPond: Any  # defined by the decorator

_ACRE = 4046.856  # m2
_LARGEST_ACRES = 100.0
_USABLE_DEPTH = 1.84  # m: the 2.44 m dikes that are priced, less a freeboard of 0.6 m (an assumption)
_LEAST_EVAPORATION = 0.05  # m a year; with less, a wet year would overflow any pond
_YEAR = 365 * 86400 * unit("s")


@declare_process_block_class("EvaporationPond")
class EvaporationPondData(BrineDisposalData):
    """Ponds that evaporate a year's brine within the year, and keep its salt for their whole life.

        area to evaporate = a year's water / net_evaporation
        area to hold salt = the salt of `lifetime` / salt_density / (usable depth - seasonal_rise)
        area_wet = (1 + area_margin) x the larger of the two, smoothed
        land_area = area_wet x 2.0512 acres^-0.152, for ponds of up to 100 acres each

    `net_evaporation` is `solardesal.hourly.pond_evaporation` on the `weather`, less the rain. The brine in a pond that
    has no outflow soon saturates, so its evaporation does not depend on the inlet's salinity. Fix the inlet.

    >>> from idaes.core import FlowsheetBlock
    >>> from pyomo.environ import ConcreteModel
    >>> from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock
    >>> from solardesal import read_weather
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.sea = SeawaterParameterBlock()
    >>> m.fs.pond = pond = EvaporationPond(property_package=m.fs.sea, weather=read_weather(), rain_mm_per_year=500)
    >>> pond.flow_water.fix(1.0); pond.flow_salt.fix(0.02)
    >>> pond.initialize()
    >>> 3 < pond.area_wet.value / 1e4 < 6   # hectares
    True
    """

    CONFIG = BrineDisposalData.CONFIG()
    CONFIG.declare("weather", ConfigValue(domain=IsInstance(Weather), description="The weather year"))
    CONFIG.declare(
        "rain_mm_per_year", ConfigValue(0.0, NonNegativeFloat, "Rain, taken to fall evenly through the year")
    )
    CONFIG.declare(
        "relative_humidity",
        ConfigValue(None, float, "The year's mean relative humidity; if None, it is estimated from the nights"),
    )

    reported = ("flow_vol", "net_evaporation", "seasonal_rise", "area_wet", "land_area", "number_ponds")
    default_costing_method = staticmethod(cost_evaporation_pond)

    def build(self) -> None:
        super().build()
        self._build_year()
        self.availability = parameter("", "Share of the year in which the brine flows", 1.0)
        self.lifetime = parameter("", "Years of salt that the ponds must hold", 25.0)
        self.salt_density = parameter("kg/m**3", "Dry density of a bed of salt (an assumption)", 1500.0)
        self.area_margin = parameter("", "Spare area for wetter years (an assumption)", 0.2)
        self.area_wet = variable("m**2", "Area of the water", 1e4, bounds=(1e-6, None))

        water = self.flow_water * self.availability * _YEAR / (1000 * unit("kg/m**3"))
        salt = self.flow_salt * self.availability * _YEAR * self.lifetime / self.salt_density
        self.area_evaporating = Expression(expr=water / self.net_evaporation)
        self.area_holding_salt = Expression(expr=salt / (_USABLE_DEPTH * units.m - self.seasonal_rise))
        self.area_needed = Expression(
            expr=self.area_evaporating * repeats(self.area_holding_salt, self.area_evaporating)
        )
        self.sizing = Constraint(expr=self.area_wet == (1 + self.area_margin) * self.area_needed)
        acres = self.area_wet / (_ACRE * unit("m**2"))
        self.number_ponds = Expression(expr=repeats(acres, _LARGEST_ACRES), doc="Number of ponds")
        self.acres_per_pond = Expression(expr=acres / self.number_ponds)
        whole = self.area_wet * 2.0512 * self.acres_per_pond**-0.152  # Mickley (2006), as read in REFLO
        self.land_area = Expression(expr=whole, doc="Area with dikes and roads")

    def _build_year(self) -> None:
        config = self.config
        if config.weather is None:
            raise ConfigurationError(f"{self.name} has no weather. Pass one when you create the unit.")
        self.daily_evaporation_mm = pond_evaporation(config.weather, relative_humidity=config.relative_humidity)
        daily = (self.daily_evaporation_mm.to_numpy() - config.rain_mm_per_year / 365) / 1000
        if daily.sum() < _LEAST_EVAPORATION:
            raise InputError(
                f"Saturated brine evaporates {self.daily_evaporation_mm.sum():.0f} mm a year here, against "
                f"{config.rain_mm_per_year:g} mm of rain, so a pond would never dry. Dispose of the brine another way."
            )
        rise = np.ptp(np.cumsum(daily.mean() - daily))  # under a steady inflow that the year just evaporates
        self.net_evaporation = parameter("m", "A year's evaporation, less its rain", float(daily.sum()))
        self.seasonal_rise = parameter("m", "Rise of the level in winter", float(rise))

    def estimate(self) -> None:
        super().estimate()
        evaluate(self.sizing)

    def equipment(self) -> list[Equipment]:
        return [Equipment("wet_area_m2", self.area_wet, "m**2", "the evaporation ponds")]

    def hold_design_point(self) -> None:
        self.hold_area(self.area_wet, self.area_needed, "the ponds")

    def warnings(self) -> list[str]:
        if (acres := value(self.acres_per_pond)) < 1:
            return [f"The cost of a pond is taken to hold from 4047 m2 (one acre), and is used at {acres * _ACRE:.0f}."]
        return []
