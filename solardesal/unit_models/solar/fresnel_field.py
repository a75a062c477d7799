"""A field of linear Fresnel collectors."""

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue, IsInstance

from solardesal.costing.fresnel import cost_fresnel_field
from solardesal.hourly.fresnel import FresnelCollector, FresnelYear
from solardesal.unit_models.base import parameter
from solardesal.unit_models.solar.line_focus_field import LineFocusFieldData

FresnelField: Any  # defined by the decorator


@declare_process_block_class("FresnelField")
class FresnelFieldData(LineFocusFieldData):
    """Rows of flat mirrors that follow the sun under fixed receivers. The aperture is the area of the mirrors.

    On a year the output is that of `solardesal.hourly.fresnel_heat`. At a design point,

        heat_per_area = peak_optical_efficiency * dni * incidence_modifier - receiver and piping loss

    `FresnelCollector.incidence_modifier` gives that modifier for the sun's two angles; it is 1 for a sun overhead.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> from solardesal.property_packages import LiquidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.oil = LiquidParameterBlock(liquid="therminol_vp1")
    >>> m.fs.field = field = FresnelField(property_package=m.fs.oil)
    >>> field.inlet.temperature.fix(566.15); field.inlet.pressure.fix(15e5)
    >>> field.outlet.temperature.fix(664.15); field.aperture_area.fix(7525)
    >>> field.initialize()
    >>> round(field.heat_duty.value / 1e6, 1)   # MW from one loop
    3.9
    """

    CONFIG = LineFocusFieldData.CONFIG()
    CONFIG.declare("collector", ConfigValue(FresnelCollector(), IsInstance(FresnelCollector), "Optics and losses"))

    default_costing_method = staticmethod(cost_fresnel_field)

    def weather_year(self) -> FresnelYear:
        return FresnelYear(self.config.weather, self.config.collector)

    def add_incidence(self) -> Any:
        self.incidence_modifier = parameter("", "Light on the receiver, relative to a sun overhead", 1.0)
        return self.incidence_modifier
