"""The heat exchanger that raises a cycle's vapour."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Constraint, Expression, value

from solardesal.costing.power_block import cost_boiler, exchanger_warnings
from solardesal.errors import InfeasibleError
from solardesal.property_packages.algebra import unit
from solardesal.property_packages.rankine import REHEAT_PRESSURE_LOSS
from solardesal.unit_models.base import evaluate, guess, guess_all, package_option, parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.heat_transfer import log_mean
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.power.cycle_unit import CycleUnitData

Boiler: Any  # defined by the decorator

# A liquid's heat capacity rises as it warms, which can put the pinch inside the economiser; so that zone is checked at
# these shares of its rise in temperature too.
_INSIDE = (0.5, 0.8)
_ZONES = ("economiser",) * (len(_INSIDE) + 1) + ("evaporator", "superheater")  # of each segment
_COEFFICIENTS = {"economiser": 700.0, "evaporator": 900.0, "superheater": 400.0}  # W/m2/K; assumptions
_REHEATER = 300.0  # W/m2/K, to thinner steam; an assumption
_K, _ENTHALPY = unit("K"), unit("J/kg")


@declare_process_block_class("Boiler")
class BoilerData(CycleUnitData):
    """An economiser, an evaporator and a superheater in counterflow to a hot liquid, with no loss of pressure.

    At each node from the cold end, the liquid has given up what the working fluid has still to gain:

        flow_hot * (h_hot[n] - h_hot[0]) = flow_mass * (h[n] - h[0])        T_hot[n] - T[n] >= min_pinch

    Fix the inlet, the outlet's temperature or enthalpy, the state of `heating_inlet`, and its flow or the temperature
    of `heating_outlet`.

    `reheat=True` adds a reheater from `reheat_inlet`, which is to be fixed, to `reheat_outlet`. It shares the hottest
    liquid with the superheater, reaches the same temperature, and loses `reheat_pressure_loss` of its pressure.

    When it is rated, the vapour's temperature and the liquid's return are held, and the pressure slides with the flow.
    Sprays and bypasses idle the surface that a low load does not need, so the area acts as a rating.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> from solardesal.property_packages import LiquidParameterBlock, WorkingFluidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = WorkingFluidParameterBlock(fluid="steam")
    >>> m.fs.salt = LiquidParameterBlock(liquid="solar_salt")
    >>> m.fs.boiler = boiler = Boiler(property_package=m.fs.steam, heating_property_package=m.fs.salt)
    >>> boiler.inlet.flow_mass.fix(1.436); boiler.inlet.pressure.fix(50.85e5); boiler.inlet.enth_mass.fix(307e3)
    >>> boiler.properties_out[0].temperature.fix(723.15); boiler.heating_inlet.pressure.fix(1e5)
    >>> boiler.heating_inlet.temperature.fix(823.15); boiler.heating_outlet.temperature.fix(563.15)
    >>> boiler.initialize()
    >>> round(boiler.heat_duty.value / 1e6, 2), round(boiler.heating_inlet.flow_mass[0].value)
    (4.32, 11)
    """

    CONFIG = CycleUnitData.CONFIG()
    CONFIG.declare("heating_property_package", package_option("A LiquidParameterBlock"))
    CONFIG.declare("reheat", ConfigValue(False, Bool, "Whether it has a reheater"))

    phases = ("liquid", "vapour")
    reported = ("heat_duty", "superheat", "area")
    default_costing_method = staticmethod(cost_boiler)

    @property
    def heating_ends(self) -> tuple[Any, Any]:
        return self._inlets["heating_inlet"], self._outlets["heating_outlet"]

    def build(self) -> None:
        super().build()
        if not hasattr(self.config.heating_property_package, "liquid"):
            raise ConfigurationError(f"{self.name} needs a LiquidParameterBlock as its heating_property_package.")
        feed, vapour = self.ends
        hot = self.add_stream("heating_inlet", "properties_heating_in", True, "heating_property_package")
        spent = self.add_stream("heating_outlet", "properties_heating_out", False, "heating_property_package")
        self.properties_inside = self.config.property_package.build_state_block(range(len(_INSIDE)), phase="liquid")
        inside, boiling, liquid = list(self.properties_inside.values()), vapour.temperature_sat, hot.params.liquid
        self.heat_duty = variable("W", "Rated heat", 1e6)
        self.superheat = Expression(expr=vapour.temperature - boiling, doc="Superheat")

        self.heating_mass_balance = Constraint(expr=spent.flow_mass == hot.flow_mass)
        self.heating_pressure = Constraint(expr=spent.pressure == hot.pressure)
        self.pressure_balance = Constraint(expr=vapour.pressure == feed.pressure)
        self.inside_pressure = Constraint(range(len(inside)), rule=lambda _, n: inside[n].pressure == feed.pressure)

        @self.Constraint(range(len(inside)))
        def inside_temperature(_: Any, n: int) -> Any:
            return inside[n].temperature == feed.temperature + _INSIDE[n] * (boiling - feed.temperature)

        heat_per_kg = vapour.enth_mass - feed.enth_mass
        if self.config.reheat:
            heat_per_kg += self._build_reheater() / feed.flow_mass
        self.heat_per_kg = Expression(expr=heat_per_kg, doc="Heat for each kg of feed")
        mean_heat = feed.flow_mass * self.heat_per_kg
        self.duty = Constraint(expr=self.heat_duty == mean_heat / self.capacity_factor)
        self.energy_balance = Constraint(expr=hot.flow_mass * (hot.enth_mass - spent.enth_mass) == mean_heat)

        cold = [(state.temperature, state.enth_mass) for state in (feed, *inside)]
        cold += [(boiling, part.enthalpy * _ENTHALPY) for part in vapour.saturated.values()]
        cold.append((vapour.temperature, vapour.enth_mass))
        nodes = range(len(cold))
        self.gained = Expression(nodes, rule=lambda _, n: (cold[n][1] - feed.enth_mass) / self.heat_per_kg)
        self.share = Expression(nodes, rule=lambda _, n: 1.0 if n == nodes[-1] else self.gained[n])
        self.temperature_hot = variable("K", "Heating liquid at each node", 600.0, nodes)
        self.approach = variable("K", "Heating liquid over the working fluid", 50.0, nodes, bounds=(1e-3, None))

        @self.Constraint(nodes)
        def profile(_: Any, n: int) -> Any:
            enthalpy = liquid.enthalpy(self.temperature_hot[n], hot.pressure)
            return enthalpy == spent.enth_mass + self.share[n] * (hot.enth_mass - spent.enth_mass)

        self.difference = Constraint(nodes, rule=lambda _, n: self.approach[n] == self.temperature_hot[n] - cold[n][0])
        self._build_areas_and_limits()

    @property
    def reheat_ends(self) -> tuple[Any, Any]:
        return self._inlets["reheat_inlet"], self._outlets["reheat_outlet"]

    def _build_reheater(self) -> Any:
        """Add its ports and equations, and return its mean heat."""
        cold = self.add_stream("reheat_inlet", "properties_reheat_in", inlet=True)
        hot = self.add_stream("reheat_outlet", "properties_reheat_out", inlet=False, phase="vapour")
        self.reheat_pressure_loss = parameter("", "Share of its pressure lost in the reheater", REHEAT_PRESSURE_LOSS)
        self.reheat_mass_balance = Constraint(expr=hot.flow_mass == cold.flow_mass)
        self.reheat_pressure = Constraint(expr=hot.pressure == (1 - self.reheat_pressure_loss) * cold.pressure)
        self.reheat_temperature = Constraint(expr=hot.temperature == self.ends[1].temperature)
        self.reheat = Expression(
            expr=cold.flow_mass * (hot.enth_mass - cold.enth_mass), doc="Mean heat of the reheater"
        )
        return self.reheat

    def _build_areas_and_limits(self) -> None:
        approach, last = self.approach, len(_ZONES)
        coefficients = _COEFFICIENTS | ({"reheater": _REHEATER} if self.config.reheat else {})
        self.coefficient = parameter("W/m**2/K", "Overall, in each zone", coefficients, list(coefficients))
        self.min_pinch = parameter("K", "Least pinch anywhere in the boiler (an assumption)", 10.0)
        if self.config.reheat:
            self.reheat_approach = variable("K", "Heating liquid over the steam to reheat", 50.0, bounds=(1e-3, None))
            gap = self.temperature_hot[last - 1] - self.reheat_ends[0].temperature
            self.reheat_difference = Constraint(expr=self.reheat_approach == gap)
            margin = (self.reheat_approach - self.min_pinch) / _K
            add_limit(self, "reheater", "the least pinch in the reheater", margin, design_only=True)

        @self.Expression(list(coefficients))
        def zone_area(_: Any, zone: str) -> Any:
            if zone == "reheater":
                difference = log_mean(self.reheat_approach, approach[last])
                return self.reheat / self.capacity_factor / (self.coefficient[zone] * difference)
            segments = (n for n, name in enumerate(_ZONES) if name == zone)
            resistance = sum(
                (self.gained[n + 1] - self.gained[n]) / log_mean(approach[n], approach[n + 1]) for n in segments
            )
            return self.heat_duty * resistance / self.coefficient[zone]

        self.area = Expression(expr=sum(self.zone_area.values()), doc="Area")
        # Each zone answers for its own nodes and the one at its cold end; the superheater for both of its ends.
        for zone in _COEFFICIENTS:
            nodes = [n for n, name in enumerate((*_ZONES, _ZONES[-1])) if name == zone]
            margins = ((approach[n] - self.min_pinch) / _K for n in nodes)
            add_limit(self, zone, f"the least pinch in the {zone}", *margins, design_only=True)
        # A twentieth of a kelvin lets a saturated state be given by a rounded pressure and temperature.
        add_limit(self, "dry", "the minimum superheat, 0 K", self.superheat / _K + 0.05)

    def estimate(self) -> None:
        (feed, vapour), (hot, spent) = self.ends, self.heating_ends
        evaluate(self.mass_balance, self.heating_pressure, self.pressure_balance, self.inside_pressure)
        feed.estimate()
        vapour.estimate()
        evaluate(self.inside_temperature)
        if self.config.reheat:
            self._estimate_reheater()
        for state in self.properties_inside.values():
            guess(state.enth_mass, self.fluid.point("liquid", state.temperature.value, feed.pressure.value).enthalpy)
            state.estimate()
        if self.heat_duty.fixed:
            guess(feed.flow_mass, self.heat_duty * self.capacity_factor / self.heat_per_kg)
        evaluate(self.mass_balance, self.duty)
        heat = value(self.heat_duty * self.capacity_factor)
        if hot.flow_mass.fixed:
            guess(spent.temperature, hot.temperature - heat / (hot.flow_mass * hot.cp_mass))
        if not vapour.temperature.value < hot.temperature.value > spent.temperature.value:
            raise InfeasibleError("The boiler's liquid must enter hotter than it, or the vapour, leaves. Raise it.")
        guess(hot.flow_mass, heat / (hot.enth_mass - spent.enth_mass))
        span = hot.temperature - spent.temperature
        guess_all(self.temperature_hot, (value(spent.temperature + share * span) for share in self.share.values()))
        evaluate(self.heating_mass_balance, self.difference)
        if self.config.reheat:
            evaluate(self.reheat_difference)
            guess(self.reheat_approach, max(self.reheat_approach.value, 1.0))
        crossed = [approach for approach in self.approach.values() if approach.value <= 0]
        if crossed and all(item.fixed for item in (spent.temperature, hot.temperature, feed.pressure)):
            raise InfeasibleError("The boiler's temperatures cross. Raise the liquid's return, or lower the pressure.")
        for approach in crossed:
            guess(approach, 1.0)

    def _estimate_reheater(self) -> None:
        cold, hot = self.reheat_ends
        evaluate(self.reheat_mass_balance, self.reheat_pressure, self.reheat_temperature)
        guess(hot.enth_mass, self.fluid.point("vapour", hot.temperature.value, hot.pressure.value).enthalpy)
        cold.estimate()
        hot.estimate()

    def specifications(self) -> Iterable[Any]:
        (hot, spent), vapour = self.heating_ends, self.ends[1]
        reheat = self.reheat_ends[0].define_state_vars().values() if self.config.reheat else ()
        return *super().specifications(), vapour.enth_mass, hot.temperature, hot.pressure, spent.temperature, *reheat

    def equipment(self) -> list[Equipment]:
        pressure = self.ends[1].pressure
        return [
            Equipment("area_m2", self.area, "m**2", "the boiler's surface", is_rating=True, margin=0.1),
            Equipment("pressure_bar", pressure, "bar", "the boiler's pressure parts", is_rating=True, margin=0.05),
        ]

    def controls(self) -> list[Control]:
        vapour, spent = self.ends[1], self.heating_ends[1]
        return [
            # The flow follows whatever the cycle serves, so it gives way before any other control of the plant.
            Control(vapour.flow_mass / self.capacity_factor, "the flow of vapour", "either", order=0),
            Control(spent.temperature, "the temperature of the liquid's return", "rise", order=0),
            Control(vapour.temperature, "the temperature of the vapour", "fall", order=3),
        ]

    def warnings(self) -> list[str]:
        return exchanger_warnings("boiler", value(self.area), self.ends[1].pressure.value)
