"""A train of feedwater heaters on steam bled from a turbine."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue, PositiveInt
from pyomo.environ import Constraint, Expression, log, value

from solardesal.costing.power_block import cost_feed_heaters
from solardesal.errors import InfeasibleError
from solardesal.property_packages.algebra import unit
from solardesal.property_packages.rankine import TERMINAL_DIFFERENCE_K
from solardesal.unit_models.base import evaluate, guess, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.power.cycle_unit import CycleUnitData

FeedHeaters: Any  # defined by the decorator

_LEAST_RISE = 5.0  # K in each heater, below which it would not be built; an assumption


@declare_process_block_class("FeedHeaters")
class FeedHeatersData(CycleUnitData):
    """Closed heaters in series, from the coldest. In each, bled steam condenses, and a pump adds it to the feed.

        T[n] = T_sat(p_steam[n]) - terminal_difference[n]          T[n] - T[n-1] is the same in every heater
        flow[n] * h[n] = flow[n-1] * h[n-1] + flow_steam[n] * (h_steam[n] + pump_work[n])
        heat_duty[n] = U * area[n] * log mean difference

    Fix `inlet`, the enthalpy at each of `steam_inlet_1` to `steam_inlet_n`, and the pressure at the last. The heaters
    find the other pressures and the flows of steam. When they are rated, the areas are held and the turbine sets the
    pressures.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> from solardesal.property_packages import WorkingFluidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = WorkingFluidParameterBlock(fluid="steam")
    >>> m.fs.heaters = heaters = FeedHeaters(property_package=m.fs.steam, number_heaters=1)
    >>> heaters.inlet.flow_mass.fix(10); heaters.inlet.pressure.fix(60e5); heaters.inlet.enth_mass.fix(2e5)
    >>> heaters.steam_inlet_1.pressure.fix(6e5); heaters.steam_inlet_1.enth_mass.fix(2.9e6)
    >>> heaters.initialize()
    >>> round(heaters.properties_out[0].temperature.value - 273.15), round(heaters.outlet.flow_mass[0].value, 1)
    (154, 12.0)
    """

    CONFIG = CycleUnitData.CONFIG()
    CONFIG.declare("number_heaters", ConfigValue(1, PositiveInt, "The number of heaters"))

    phases = ("liquid", "liquid")
    reported = ("total_area", "electricity")
    default_costing_method = staticmethod(cost_feed_heaters)

    @property
    def steam(self) -> dict[int, Any]:
        """The state of the steam to each heater."""
        return {number: self._inlets[f"steam_inlet_{number}"] for number in range(1, self.config.number_heaters + 1)}

    @property
    def feed(self) -> list[Any]:
        """The state of the feed at the inlet and after each heater."""
        return [self.ends[0], *self.properties_between.values(), self.ends[1]]

    def build(self) -> None:
        super().build()
        heaters = range(1, self.config.number_heaters + 1)
        for number in heaters:
            self.add_stream(f"steam_inlet_{number}", f"properties_steam_in_{number}", inlet=True)
        self.properties_between = self.config.property_package.build_state_block(heaters[:-1], phase="liquid")
        steam, feed = self.steam, self.feed
        difference = self.terminal_difference = parameter(
            "K", "Condensing steam over the feed leaving", TERMINAL_DIFFERENCE_K, heaters, bounds=(1e-6, None)
        )
        self.coefficient = parameter("W/m**2/K", "Overall heat-transfer coefficient (an assumption)", 2500.0)
        self.pump_efficiency = parameter("", "Efficiency of the drain pumps", 0.75, bounds=(0, 1))
        self.electricity = variable("W", "Mean electricity", 1e3)
        self.area = variable("m**2", "Area of each heater", 100.0, heaters)
        self.total_area = Expression(expr=sum(self.area.values()), doc="Area")
        rise = self.rise = Expression(heaters, rule=lambda _, n: feed[n].temperature - feed[n - 1].temperature)

        @self.Expression(heaters)
        def pump_work(_: Any, n: int) -> Any:
            density = steam[n].saturated["liquid"].density * unit("kg/m**3")
            return (feed[0].pressure - steam[n].pressure) / (density * self.pump_efficiency)

        @self.Expression(heaters)
        def heat_duty(_: Any, n: int) -> Any:
            drain = steam[n].saturated["liquid"].enthalpy * unit("J/kg")
            return steam[n].flow_mass * (steam[n].enth_mass - drain) / self.capacity_factor

        @self.Constraint(heaters)
        def energy_balance(_: Any, n: int) -> Any:
            gained = feed[n - 1].flow_mass * (feed[n].enth_mass - feed[n - 1].enth_mass)
            return steam[n].flow_mass == gained / (steam[n].enth_mass + self.pump_work[n] - feed[n].enth_mass)

        @self.Constraint(heaters)
        def transfer(_: Any, n: int) -> Any:
            return self.area[n] == self.heat_duty[n] * log(1 + rise[n] / difference[n]) / (self.coefficient * rise[n])

        self.del_component(self.mass_balance)
        self.mass_balance = Constraint(
            heaters, rule=lambda _, n: feed[n].flow_mass == feed[n - 1].flow_mass + steam[n].flow_mass
        )
        self.pressure_balance = Constraint(heaters, rule=lambda _, n: feed[n].pressure == feed[0].pressure)
        self.approach = Constraint(
            heaters, rule=lambda _, n: feed[n].temperature == steam[n].temperature_sat - difference[n]
        )
        self.equal_rises = Constraint(heaters[:-1], rule=lambda _, n: rise[n] == rise[n + 1])
        self.drive = Constraint(expr=self.electricity == sum(steam[n].flow_mass * self.pump_work[n] for n in heaters))
        margin = rise[1] / unit("K") - _LEAST_RISE
        add_limit(self, "rise", "the least rise of temperature in a feed heater", margin, design_only=True)

    def estimate(self) -> None:
        steam, feed, fluid, count = self.steam, self.feed, self.fluid, self.config.number_heaters
        feed[0].estimate()
        evaluate(self.pressure_balance)
        first = feed[0].temperature.value
        last = fluid.saturation_temperature(steam[count].pressure.value) - self.terminal_difference[count].value
        if last <= first:
            raise InfeasibleError("The bled steam is too cold to heat the feed. Raise the extraction pressure.")
        for n in steam:
            kelvin = first + n / count * (last - first)
            guess(steam[n].pressure, fluid.saturation_pressure(kelvin + self.terminal_difference[n].value))
            guess(feed[n].enth_mass, fluid.point("liquid", kelvin, feed[0].pressure.value).enthalpy)
            steam[n].estimate()
            feed[n].estimate()
            guess(steam[n].flow_mass, self.energy_balance[n].expr.args[1])
            guess(feed[n].flow_mass, feed[n - 1].flow_mass + steam[n].flow_mass)
        evaluate(self.transfer, self.drive)

    def specifications(self) -> Iterable[Any]:
        steam = list(self.steam.values())
        return *super().specifications(), *(state.enth_mass for state in steam), steam[-1].pressure

    def energy_added(self) -> float:
        return value(self.electricity)

    def equipment(self) -> list[Equipment]:
        return [Equipment(f"heater_{n}_m2", self.area[n], "m**2", f"the surface of feed heater {n}") for n in self.area]

    def hold_design_point(self) -> None:
        self.equal_rises.deactivate()
        self.terminal_difference.unfix()
