"""A turbine with bleeds for feed heaters, a reheat, and a condensing tail beyond its main outlet."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue, NonNegativeInt
from pyomo.environ import Constraint, Param, value

from solardesal.errors import InfeasibleError
from solardesal.unit_models.base import evaluate, guess, parameter, variable
from solardesal.unit_models.equipment import Control
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.power.turbine import TurbineData, dryness_at

ExtractionTurbine: Any  # defined by the decorator

_WIDEST_RATIO = 0.8  # of the pressures after and before one stage; an assumption
_NEARLY_SHUT = 1e-5  # the product of the two valves' openings, of which only one should be open


@declare_process_block_class("ExtractionTurbine")
class ExtractionTurbineData(TurbineData):
    """A `Turbine` with more ports. Steam leaves each on the expansion line from the inlet of its own cylinder:

        h = h_start - efficiency_isentropic * (h_start - h(p, s_start))
        power = efficiency_generator * (sum of flow * h over the inlets - sum of flow * h over the outlets)

    - `bleeds=n` adds `bleed_outlet_1` to `bleed_outlet_n`, from the lowest pressure. Fix each one's pressure and flow,
      or join them to `FeedHeaters`.
    - `reheat=True` adds `reheat_outlet`, whose pressure is to be fixed, and `reheat_inlet`. The last bleed is then
      taken from `reheat_outlet`, at its pressure, and the others from the second cylinder.
    - `tail=True` adds `tail_outlet`, to which the steam that `outlet` does not need expands further. The tail always
      takes `min_tail_share` of the inlet's flow, to cool its blades. If `outlet` needs more than the rest, live steam
      bypasses the blades. Fix the tail's pressure, and both the power and the flow at `outlet`.

    When it is rated, the ellipse law also sets the pressure p of each bleed and of the reheat:

        (p**2 - p_out**2) / (p_in**2 - p_out**2) is held

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> from solardesal.property_packages import WorkingFluidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = WorkingFluidParameterBlock(fluid="steam")
    >>> m.fs.turbine = turbine = ExtractionTurbine(property_package=m.fs.steam, bleeds=1)
    >>> turbine.inlet.flow_mass.fix(10); turbine.inlet.pressure.fix(60e5); turbine.inlet.enth_mass.fix(3.4e6)
    >>> turbine.bleed_outlet_1.flow_mass.fix(2); turbine.bleed_outlet_1.pressure.fix(6e5)
    >>> turbine.outlet.pressure.fix(0.1e5)
    >>> turbine.initialize()
    >>> round(turbine.outlet.flow_mass[0].value, 6), round(turbine.power.value / 1e6, 1)
    (8.0, 8.9)
    """

    CONFIG = TurbineData.CONFIG()
    CONFIG.declare("bleeds", ConfigValue(0, NonNegativeInt, "The number of bleeds for feed heaters"))
    CONFIG.declare("reheat", ConfigValue(False, Bool, "Whether the steam leaves to be reheated"))
    CONFIG.declare("tail", ConfigValue(False, Bool, "Whether some steam expands beyond the outlet, to a condenser"))

    @property
    def bleeds(self) -> list[Any]:
        """The states of the bleeds, from the lowest pressure."""
        return [self._outlets[f"bleed_outlet_{number}"] for number in range(1, self.config.bleeds + 1)]

    @property
    def extraction(self) -> Any:
        """The state at the highest pressure that is drawn off: the reheat, or else the last bleed."""
        return self._outlets["reheat_outlet"] if self.config.reheat else self.bleeds[-1]

    def build_extractions(self) -> Any:
        (inlet, outlet), config = self.ends, self.config
        drawn = [f"bleed_outlet_{number}" for number in range(1, config.bleeds + 1)] + ["tail_outlet"] * config.tail
        for port in drawn + ["reheat_outlet"] * config.reheat:
            self.add_stream(port, f"properties_{port.replace('outlet', 'out')}", inlet=False)
        last = self.add_stream("reheat_inlet", "properties_reheat_in", True, phase="vapour") if config.reheat else inlet
        self._starts = dict.fromkeys(drawn, last)  # where the expansion to each port begins
        if config.reheat:
            self._starts.pop(f"bleed_outlet_{config.bleeds}", None)
            self._starts["reheat_outlet"] = inlet
        self._build_expansions()
        if config.tail:
            self._build_tail()
        if config.reheat:
            self._build_reheat()

        if config.bleeds or config.reheat:
            high, middle, low = inlet.pressure, self.extraction.pressure, outlet.pressure
            margins = 100 * (_WIDEST_RATIO - middle / high), 100 * (_WIDEST_RATIO - low / middle)
            add_limit(self, "stage", "a stage on each side of the turbine's extraction", *margins, design_only=True)

        others = [state for state in self._outlets.values() if state is not outlet]
        entering, leaving = (sum(state.flow_mass for state in side) for side in (self._inlets.values(), others))
        self.mass_balance.set_value(outlet.flow_mass == entering - leaving)
        given, kept = (sum(s.flow_mass * s.enth_mass for s in side.values()) for side in (self._inlets, self._outlets))
        self.specific_work.set_value(self.efficiency_generator * (given - kept) / inlet.flow_mass)
        return last

    def _build_expansions(self) -> None:
        ports, starts, ends = list(self._starts), self._starts, self._outlets
        ideal = self.properties_isentropic_at = self.config.property_package.build_state_block(ports)
        self.ideal_pressure_at = Constraint(ports, rule=lambda _, port: ideal[port].pressure == ends[port].pressure)
        self.ideal_entropy_at = Constraint(ports, rule=lambda _, port: ideal[port].entr_mass == starts[port].entr_mass)
        self.expansion_to = Constraint(
            ports, rule=lambda _, port: ends[port].enth_mass == self.expanded(starts[port], ideal[port])
        )
        self._wet_ends += [dryness_at(ends[port].enth_mass, ideal[port]) for port in ports if "bleed" not in port]

    def _build_tail(self) -> None:
        (inlet, outlet), tail = self.ends, self._outlets["tail_outlet"]
        self.min_tail_share = parameter("", "Least share of the steam that cools the tail (an assumption)", 0.05)
        self.tail_opening = variable("", "Share of the steam that the tail takes beyond its least", 0.1)
        self.bypass_share = variable("", "Share of the steam that bypasses the blades", _NEARLY_SHUT / 0.1)
        self.bypass_flow.set_value(self.bypass_share * inlet.flow_mass)
        self.tail_flow = Constraint(expr=tail.flow_mass == (self.min_tail_share + self.tail_opening) * inlet.flow_mass)
        gap = self.tail_opening - self.bypass_share
        self.one_valve_open = Constraint(
            expr=self.tail_opening + self.bypass_share == (gap**2 + 4 * _NEARLY_SHUT) ** 0.5
        )
        margin = 100 * (1 - tail.pressure / outlet.pressure)
        add_limit(self, "tail", "a condenser no warmer than the steam to the distiller", margin)
        margin = 100 * (outlet.flow_mass - self.bypass_flow) / inlet.flow_mass
        add_limit(self, "bypass", "the least power that the turbine makes with its bypass wide open", margin)

    def _build_reheat(self) -> None:
        cold, top = self._outlets["reheat_outlet"], self.bleeds[-1:]
        onward = self.ends[0].flow_mass - self.bypass_flow - sum(bleed.flow_mass for bleed in top)
        self.reheat_flow = Constraint(expr=cold.flow_mass == onward)
        for bleed in top:
            self.last_bleed_pressure = Constraint(expr=bleed.pressure == cold.pressure)
            self.last_bleed_enthalpy = Constraint(expr=bleed.enth_mass == cold.enth_mass)

    def open_valves(self, gap: float) -> None:
        """Start the tail this share of the steam above its least or, if `gap` is negative, the bypass this far open."""
        total = (gap**2 + 4 * _NEARLY_SHUT) ** 0.5
        guess(self.tail_opening, (total + gap) / 2)
        guess(self.bypass_share, (total - gap) / 2)

    def estimate_ideal_states(self) -> None:
        inlet, outlet = self.ends
        if (self.config.bleeds or self.config.reheat) and not (
            outlet.pressure.value < self.extraction.pressure.value < inlet.pressure.value
        ):
            raise InfeasibleError("The turbine's extraction pressure must lie between those of its inlet and exhaust.")
        self._last_inlet.estimate()
        super().estimate_ideal_states()
        for port, start in self._starts.items():
            self.estimate_ideal(start, self._outlets[port], self.properties_isentropic_at[port])

    def estimate_expansion(self) -> None:
        names = ("expansion_to", "tail_flow", "reheat_flow", "last_bleed_pressure", "last_bleed_enthalpy")
        evaluate(*(self.component(name) for name in names if self.component(name) is not None), self.mass_balance)
        super().estimate_expansion()

    def specifications(self) -> Iterable[Any]:
        others = [state for port, state in (self._inlets | self._outlets).items() if port not in ("inlet", "outlet")]
        held = [item for state in others for item in (state.pressure, state.flow_mass, state.enth_mass)]
        return *super().specifications(), *held

    def controls(self) -> list[Control]:
        if not self.config.tail:
            return super().controls()
        setting = 1 + self.tail_opening - self.bypass_share
        return [Control(setting, "the share of the steam for the turbine's tail", "fall", order=2)]

    def hold_design_point(self) -> None:
        super().hold_design_point()
        self.blade_share.fixed = self.config.tail  # a turbine with a tail has a bypass already
        high, low = (state.pressure for state in self.ends)
        ports = [port for port in self._starts if port != "tail_outlet"]
        share = {port: (self._outlets[port].pressure ** 2 - low**2) / (high**2 - low**2) for port in ports}
        self.design_pressure_share = Param(ports, initialize={port: value(share[port]) for port in ports}, mutable=True)
        self.ellipse_law = Constraint(ports, rule=lambda _, port: share[port] / self.design_pressure_share[port] == 1)
