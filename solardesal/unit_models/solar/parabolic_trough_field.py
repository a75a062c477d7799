"""A field of parabolic troughs."""

from typing import Any

import pyomo.environ as pyo
from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue, IsInstance

from solardesal.costing.solar import cost_trough_field
from solardesal.hourly.trough import TroughCollector, TroughYear
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import parameter
from solardesal.unit_models.solar.line_focus_field import LineFocusFieldData

ParabolicTroughField: Any  # defined by the decorator


@declare_process_block_class("ParabolicTroughField")
class ParabolicTroughFieldData(LineFocusFieldData):
    """Tracking troughs.

    On a year the output is that of `solardesal.hourly.trough_heat`. At a design point,

        heat_per_area = peak_optical_efficiency * dni * K(incidence_angle) * end loss - receiver and piping loss

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> from solardesal.property_packages import LiquidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.oil = LiquidParameterBlock(liquid="therminol_vp1")
    >>> m.fs.field = field = ParabolicTroughField(property_package=m.fs.oil)
    >>> field.inlet.temperature.fix(566.15); field.inlet.pressure.fix(15e5)
    >>> field.outlet.temperature.fix(664.15); field.aperture_area.fix(5280)
    >>> field.initialize()
    >>> round(field.inlet.flow_mass[0].value)   # kg/s in one loop
    15
    """

    CONFIG = LineFocusFieldData.CONFIG()
    CONFIG.declare("collector", ConfigValue(TroughCollector(), IsInstance(TroughCollector), "Optics and losses"))

    default_costing_method = staticmethod(cost_trough_field)

    def weather_year(self) -> TroughYear:
        return TroughYear(self.config.weather, self.config.collector)

    def add_incidence(self) -> Any:
        self.incidence_angle = parameter("rad", "Incidence angle", 0.0, bounds=(0, 1.35))
        return self.config.collector.incidence_modifier(self.incidence_angle / unit("rad"), pyo)
