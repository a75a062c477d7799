"""A cycle's condenser, cooled by fans."""

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue
from pyomo.environ import Constraint, Expression, log

from solardesal.costing.power_block import AIR_COOLER_RANGE_W_PER_K, cost_air_cooled_condenser
from solardesal.property_packages.algebra import ATMOSPHERE, ZERO_C, unit
from solardesal.unit_models.base import evaluate, parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.heating_side import Exhaust
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.power.cycle_condenser import CycleCondenserData

AirCooledCondenser: Any  # defined by the decorator

_HEAT_CAPACITY, _GAS_CONSTANT = 1005.0 * unit("J/kg/K"), 287.0 * unit("J/kg/K")  # of dry air


@declare_process_block_class("AirCooledCondenser")
class AirCooledCondenserData(CycleCondenserData):
    """Condenses an exhaust in finned tubes, across which fans blow air that has no ports.

        heat_duty = conductance * log mean difference = flow_air * cp * air_rise
        temperature_heating = temperature_air + air_rise + approach
        fan power = flow_air / density * pressure_rise / fan_efficiency

    Fix `heating_inlet`; `temperature_heating`, at which it condenses, can stand for its pressure. The approach, the
    pressure rise and the fans' efficiency are those of SAM's model. When it is rated, the conductance and the fans'
    volume flow are held, and fans are stopped only to keep the turbine's exhaust from growing too wet.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> from solardesal.property_packages import WorkingFluidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = WorkingFluidParameterBlock(fluid="steam")
    >>> m.fs.condenser = condenser = AirCooledCondenser(heating_property_package=m.fs.steam)
    >>> condenser.heating_inlet.flow_mass.fix(10); condenser.heating_inlet.enth_mass.fix(2.3e6)
    >>> condenser.temperature_air.fix(303.15); condenser.temperature_heating.fix(323.15)
    >>> condenser.initialize()
    >>> round(condenser.heat_duty.value / 1e6, 1), round(condenser.electricity.value / 1e4)
    (20.9, 40)
    """

    CONFIG = CycleCondenserData.CONFIG()
    CONFIG.declare(
        "weather", ConfigValue(description="A Weather from which to take the air's temperature and pressure")
    )

    reported = ("heat_duty", "conductance", "electricity")
    default_costing_method = staticmethod(cost_air_cooled_condenser)

    def build(self) -> None:
        super().build()
        self.heat_duty = variable("W", "Rated heat", 1e6)
        self.conductance = variable("W/K", "Area times heat-transfer coefficient", 1e5)
        self.electricity = variable("W", "Mean electricity", 1e4)
        rise = self.air_rise = variable("K", "Rise of the air's temperature", 15.0, bounds=(1e-2, None))
        self.capacity_factor = parameter("", "Mean load over rated load", 1.0, bounds=(1e-3, None))
        air = self.temperature_air = parameter("K", "Air temperature", ZERO_C + 30)
        self.pressure_air = parameter("Pa", "Air pressure", ATMOSPHERE)
        self.approach = parameter("K", "Vapour over the air leaving", 3.0, bounds=(1e-6, None))
        self.pressure_rise = parameter("Pa", "Pressure rise of the fans", 0.0028 * ATMOSPHERE)
        self.fan_efficiency = parameter("", "Efficiency of the fans and their drives", 0.8 * 0.98**3, bounds=(0, 1))
        self.min_air_rise = parameter("K", "Least rise of the air's temperature (an assumption)", 7.0)
        self.heating = Exhaust(self)
        self.del_component("heating_coefficient")  # the air side sets the conductance, whatever condenses

        density = self.pressure_air / (_GAS_CONSTANT * air)
        self.flow_air = Expression(expr=self.heat_duty / (density * _HEAT_CAPACITY * rise), doc="Rated flow of air")
        self.warm_end = Constraint(expr=rise == self.temperature_heating - air - self.approach)
        self.transfer = Constraint(expr=self.conductance == self.heat_duty * log(1 + rise / self.approach) / rise)
        self.blowing = Constraint(
            expr=self.electricity == self.capacity_factor * self.flow_air * self.pressure_rise / self.fan_efficiency
        )
        margin = (rise - self.min_air_rise) / unit("K")
        add_limit(self, "rise", "the least warming of the air in the cycle's condenser", margin, design_only=True)
        self.set_weather(self.config.weather)

    def set_weather(self, weather: Any) -> None:
        """If it was given a year, take the air of this one: the mean temperature, weighted by direct sunlight."""
        if self.config.weather is not None:
            beam = weather.column("dni") + 1e-9
            self.temperature_air.fix(ZERO_C + float((weather.column("air_c") * beam).sum() / beam.sum()))
            self.set_elevation(weather.site.elevation_m)

    def set_elevation(self, metres: float) -> None:
        """Take the air's pressure from the standard atmosphere."""
        self.pressure_air.fix(ATMOSPHERE * (1 - 2.25577e-5 * metres) ** 5.25588)

    def estimate(self) -> None:
        self.estimate_duty("cooling air")
        evaluate(self.transfer, self.blowing)

    def equipment(self) -> list[Equipment]:
        return [
            Equipment("conductance_kw_per_k", self.conductance, "kW/K", "the air-cooled condenser's finned tubes"),
            Equipment("air_m3_per_s", self.flow_air, "m**3/s", "the condenser's fans", is_rating=True),
        ]

    def controls(self) -> list[Control]:
        return [Control(self.flow_air, "the flow of the cycle's cooling air", "fall", order=1)]

    def hold_design_point(self) -> None:
        self.approach.unfix()

    def warnings(self) -> list[str]:
        low, high = (end / 1000 for end in AIR_COOLER_RANGE_W_PER_K)
        if low <= (size := self.conductance.value / 1000) <= high:
            return []
        return [
            f"The air-cooled condenser's cost was fitted from {low:,.0f} to {high:,.0f} kW/K, "
            f"and is used at {size:,.1f} kW/K."
        ]
