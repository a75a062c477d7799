"""Basin stills that dry another unit's brine."""

import dataclasses
from typing import Any

import numpy as np
from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import ConfigValue, IsInstance
from pyomo.environ import Constraint, Expression, units, value

from solardesal.costing.brine import cost_brine_still
from solardesal.costing.still import PUMP_EFFICIENCY, PUMP_PRESSURE_PA
from solardesal.hourly.still_design import StillDesign
from solardesal.hourly.still_transient import StillYear, still_year
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import polynomial, unit
from solardesal.unit_models.base import evaluate, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.site.brine_disposal import BrineDisposalData
from solardesal.unit_models.water.water_maker import SALT, WATER
from solardesal.weather import Weather

BrineStill: Any  # defined by the decorator

_SALINITIES = (0.002, 0.03, 0.07, 0.13, 0.2)  # at which the year is run
_STEP_S = 120


@declare_process_block_class("BrineStill")
class BrineStillData(BrineDisposalData):
    """Basin stills that run brine to dryness. Its water leaves at `distillate`, and its salt at `outlet`.

        total_area = (1 + area_margin) x the water of the inlet / water_yield

    `water_yield` is the year's mean from `solardesal.hourly.still_year`, as a cubic in the inlet's salinity through
    five runs from 2 to 200 g/kg. The stills are sized on that mean, so brine that comes in winter must wait for summer.
    Fix the inlet.

    >>> from idaes.core import FlowsheetBlock
    >>> from pyomo.environ import ConcreteModel
    >>> from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock
    >>> from solardesal import read_weather
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.sea = SeawaterParameterBlock()
    >>> m.fs.still = still = BrineStill(property_package=m.fs.sea, weather=read_weather())
    >>> still.flow_water.fix(0.93); still.flow_salt.fix(0.07)
    >>> still.initialize()
    >>> 1 < still.water_yield() < 2   # kg/m2/d in Miami
    True
    """

    CONFIG = BrineDisposalData.CONFIG()
    CONFIG.declare("weather", ConfigValue(domain=IsInstance(Weather), description="The weather year"))
    CONFIG.declare("design", ConfigValue(StillDesign(initial_water_depth=0.01), IsInstance(StillDesign), "The basins"))

    reported = ("flow_vol", "water_yield", "total_area", "flow_vol_product", "electricity")
    default_costing_method = staticmethod(cost_brine_still)

    def build_water_outlet(self) -> Any:
        distillate = self.add_stream("distillate", "properties_distillate", inlet=False).flow_mass_phase_comp
        distillate[SALT].fix(0.0)
        self._outlets["outlet"].flow_mass_phase_comp[WATER].fix(0.0)
        return distillate[WATER]

    def build(self) -> None:
        super().build()
        if self.config.weather is None:
            raise ConfigurationError(f"{self.name} has no weather. Pass one when you create the unit.")
        self.area_margin = parameter("", "Spare area for cleaning and for dull years (an assumption)", 0.1)
        self.total_area = variable("m**2", "Area of all basins", 1e4, bounds=(1e-6, None))
        self.electricity = variable("W", "Mean electricity", 1e2)

        years = [self.year(salinity) for salinity in _SALINITIES]
        hours = years[2].hourly["water_kg_per_m2"].to_numpy()
        self._shape = hours / hours.mean()
        fit = np.polynomial.polynomial.polyfit(_SALINITIES, [year.daily_yield for year in years], 3)
        cubic = self.yield_fit = parameter(
            "kg/m**2/day", "Of that cubic", dict(enumerate(fit.tolist())), range(4), bounds=None
        )
        self.water_yield = Expression(expr=polynomial(self.salinity, list(cubic.values())), doc="Mean yield")
        self.area_needed = Expression(expr=units.convert(self.flow_water / self.water_yield, unit("m**2")))
        self.sizing = Constraint(expr=self.total_area == (1 + self.area_margin) * self.area_needed)
        product = units.convert(self.flow_water / (seawater.PRODUCT_DENSITY * unit("kg/m**3")), unit("m**3/day"))
        self.flow_vol_product = Expression(expr=product, doc="Mean distillate")
        hydraulic = units.convert((self.flow_vol + product) * PUMP_PRESSURE_PA * units.Pa, unit("W"))
        self.pumping = Constraint(expr=self.electricity == hydraulic / PUMP_EFFICIENCY)

    def year(self, salinity: float) -> StillYear:
        """The year of one square metre that is filled with brine of this salinity, in kg per kg."""
        per_water = 1000 * salinity / (1 - salinity)
        design = dataclasses.replace(self.config.design, initial_salinity=per_water, blowdown_salinity=None)
        return still_year(self.config.weather, design, _STEP_S)

    def estimate(self) -> None:
        super().estimate()
        evaluate(self.sizing, self.pumping)

    def equipment(self) -> list[Equipment]:
        return [Equipment("basin_area_m2", self.total_area, "m**2", "the brine stills")]

    def hold_design_point(self) -> None:
        self.hold_area(self.total_area, self.area_needed, "the stills")

    @property
    def land_area(self) -> Any:
        return self.total_area

    def hourly_shape(self) -> np.ndarray:
        """Each hour's distillate over the mean, as for brine of 70 g/kg."""
        return self._shape

    def warnings(self) -> list[str]:
        if (salinity := value(self.salinity)) > _SALINITIES[-1]:
            return [f"The brine stills' yield is fitted to 200 g/kg, and is used at {1000 * salinity:.0f} g/kg."]
        return self.year(salinity).warnings
