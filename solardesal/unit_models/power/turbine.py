"""A turbine and its generator."""

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Constraint, Expression, Param, value

from solardesal.costing.power_block import cost_turbine
from solardesal.errors import InfeasibleError
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import evaluate, guess, parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.power import turbine_curves
from solardesal.unit_models.power.cycle_unit import CycleUnitData

Turbine: Any  # defined by the decorator

_LEAST_RATIO = 4.0  # of inlet to exhaust pressure, for a cost by the kW to hold; an assumption
_WETTER_IN_SERVICE = 0.02  # of dryness, by which a built turbine may run below its design limit; an assumption


def dryness_at(enthalpy: Any, state: Any) -> Any:
    """The dryness at this enthalpy and at the pressure of `state`; it is above 1 for a superheated vapour."""
    liquid, vapour = (part.enthalpy for part in state.saturated.values())
    return (enthalpy / unit("J/kg") - liquid) / (vapour - liquid)


@declare_process_block_class("Turbine")
class TurbineData(CycleUnitData):
    """Expands a vapour, into the wet region if need be.

        h_out = h_in - efficiency_isentropic * (h_in - h(p_out, s_in))
        power = efficiency_generator * flow_mass * (h_in - h_out) = capacity_factor * rated_power

    Fix the inlet (its enthalpy, or `properties_in[0].temperature`) and the outlet pressure; `rated_power` can stand
    for the flow. The efficiencies are those of Soliman et al. (2021), unless `efficiency_follows_size=True` makes the
    isentropic one a function of `rated_power`.

    When it is rated, `flow_area` is held, which is Stodola's ellipse law, and the efficiency falls at part load:

        flow_mass / capacity_factor = flow_area * sqrt(p_in * density_in * (1 - (p_out / p_in)**2))
        efficiency = efficiency_isentropic * (0.809 + 0.409 * load - 0.218 * load**2)

    Vapour then bypasses the blades, if that is needed to keep the generator within its rating.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> from solardesal.property_packages import WorkingFluidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = WorkingFluidParameterBlock(fluid="steam")
    >>> m.fs.turbine = turbine = Turbine(property_package=m.fs.steam)
    >>> turbine.inlet.flow_mass.fix(1.436); turbine.inlet.pressure.fix(50.85e5)
    >>> turbine.properties_in[0].temperature.fix(723.15); turbine.outlet.pressure.fix(0.335e5)
    >>> turbine.initialize()
    >>> round(turbine.power.value / 1e4), round(turbine.dryness(), 3)
    (116, 0.929)
    """

    CONFIG = CycleUnitData.CONFIG()
    CONFIG.declare(
        "efficiency_follows_size", ConfigValue(False, Bool, "Take the isentropic efficiency from the rating")
    )

    phases = ("vapour", "any")
    reported = ("rated_power", "power", "specific_work", "dryness", "efficiency_isentropic", "efficiency_generator")
    default_costing_method = staticmethod(cost_turbine)

    def build(self) -> None:
        super().build()
        inlet, outlet = self.ends
        self.properties_isentropic = self.config.property_package.build_state_block(self.flowsheet().time)
        (ideal,) = self.properties_isentropic.values()
        self.efficiency_isentropic = parameter("", "Isentropic efficiency", 0.85, bounds=(0, 1))
        self.efficiency_generator = parameter("", "Generator efficiency", 0.95, bounds=(0, 1))
        self.min_dryness = parameter("", "Least dryness of the exhaust, against erosion (an assumption)", 0.88)
        self.power = variable("W", "Mean electricity", 1e6)
        self.rated_power = variable("W", "Rated electricity", 1e6)
        self.part_load = Expression(expr=1.0, doc="Efficiency over that at the design point")
        self.blade_share = parameter("", "Share of the flow that does not bypass the blades", 1.0, bounds=(0.05, None))
        self.bypass_flow = Expression(expr=(1 - self.blade_share) * inlet.flow_mass, doc="Flow round the blades")
        self.specific_work = Expression(
            expr=self.efficiency_generator * (inlet.enth_mass - outlet.enth_mass), doc="Electricity per mass"
        )
        self._wet_ends: list[Any] = []
        self._last_inlet = self.build_extractions()

        exhaust = self.expanded(self._last_inlet, ideal)
        bypassed = self.bypass_flow / outlet.flow_mass * (inlet.enth_mass - exhaust)
        self.ideal_pressure = Constraint(expr=ideal.pressure == outlet.pressure)
        self.ideal_entropy = Constraint(expr=ideal.entr_mass == self._last_inlet.entr_mass)
        self.expansion = Constraint(expr=outlet.enth_mass == exhaust + bypassed)
        self.generation = Constraint(expr=self.power == inlet.flow_mass * self.specific_work)
        self.rating = Constraint(expr=self.rated_power == self.power / self.capacity_factor)
        if self.config.efficiency_follows_size:
            self.efficiency_isentropic.unfix()
            self.size_effect = Constraint(expr=self.efficiency_isentropic == self.efficiency_at(self.rated_power))

        self.flux = Expression(
            expr=(inlet.pressure * inlet.dens_mass * (1 - (outlet.pressure / inlet.pressure) ** 2)) ** 0.5,
            doc="Mass flow through each square metre of flow area, by the ellipse law",
        )
        rated_flow = (inlet.flow_mass - self.bypass_flow) / self.capacity_factor
        self.flow_area = Expression(expr=rated_flow / self.flux, doc="Flow area")
        self.dryness = Expression(expr=dryness_at(exhaust, ideal), doc="Dryness; above 1 if superheated")
        self._wet_ends.append(self.dryness)
        margins = (100 * (dryness - self.min_dryness) for dryness in self._wet_ends)
        add_limit(self, "wetness", "the wettest exhaust", *margins, design_only=True)

    def build_extractions(self) -> Any:
        """Add any ports between the inlet and the outlet, and return the state from which the exhaust expands."""
        return self.ends[0]

    def expanded(self, start: Any, ideal: Any) -> Any:
        """The enthalpy on the expansion line from `start`, at the pressure of the isentropic state `ideal`."""
        return start.enth_mass - self.efficiency_isentropic * self.part_load * (start.enth_mass - ideal.enth_mass)

    def efficiency_at(self, rating: Any) -> Any:
        """The isentropic efficiency that is usual for this fluid at this rating, in W."""
        is_steam = self.fluid.name == "steam"
        return (turbine_curves.steam_efficiency if is_steam else turbine_curves.organic_efficiency)(rating)

    def estimate(self) -> None:
        inlet, outlet = self.ends
        if outlet.pressure.value >= inlet.pressure.value:
            raise InfeasibleError("The turbine's exhaust is at no lower a pressure than its inlet. Raise the inlet's.")
        inlet.estimate()
        self.estimate_ideal_states()
        if self.rated_power.fixed:
            guess(self.power, self.rated_power * self.capacity_factor)
        evaluate(self.mass_balance)
        for _ in range(5 if self.config.efficiency_follows_size else 1):  # the efficiency and the size set each other
            self.estimate_expansion()
            if self.rated_power.fixed or self.power.fixed:
                guess(inlet.flow_mass, self.power / self.specific_work)
            evaluate(self.mass_balance, self.generation, self.rating)
            if self.config.efficiency_follows_size:
                evaluate(self.size_effect)

    def estimate_ideal_states(self) -> None:
        self.estimate_ideal(self._last_inlet, self.ends[1], *self.properties_isentropic.values())

    def estimate_ideal(self, start: Any, end: Any, ideal: Any) -> None:
        guess(ideal.pressure, end.pressure)
        guess(ideal.enth_mass, self.fluid.state(end.pressure.value, "entropy", value(start.entr_mass)).enthalpy)
        ideal.estimate()

    def estimate_expansion(self) -> None:
        evaluate(self.expansion)

    def energy_added(self) -> float:
        return -value(self.power / self.efficiency_generator)

    def equipment(self) -> list[Equipment]:
        return [
            Equipment("flow_area_cm2", self.flow_area, "cm**2", "the turbine's flow area, in the ellipse law"),
            Equipment("generator_kw", self.rated_power, "kW", "the generator", is_rating=True, margin=0.05),
        ]

    def controls(self) -> list[Control]:
        """The bypass opens when a distiller needs more vapour than the generator can take the power of."""
        return [Control(self.blade_share, "the share of the vapour that passes the blades", "fall", order=2)]

    def hold_design_point(self) -> None:
        self.blade_share.unfix()
        if self.config.efficiency_follows_size:
            self.size_effect.deactivate()
            self.efficiency_isentropic.fix()
        # The load is taken from the flux, so that it stays right if the flow area is then changed.
        self.design_flux = Param(initialize=value(self.flux), units=unit("kg/m**2/s"), mutable=True)
        self.part_load.set_value(turbine_curves.part_load_factor(self.flux / self.design_flux))
        margins = (100 * (dryness - self.min_dryness + _WETTER_IN_SERVICE) for dryness in self._wet_ends)
        add_limit(self, "wetness_in_service", "the wettest exhaust in service", *margins)

    def warnings(self) -> list[str]:
        is_steam, notes = self.fluid.name == "steam", []
        low, high = turbine_curves.STEAM_RANGE_KW if is_steam else turbine_curves.ORGANIC_RANGE_KW
        if not low <= (rating := self.rated_power.value / 1000) <= high:
            outcome = "A real one would do worse" if rating < low else "Several turbines would be built, at more cost"
            notes.append(
                f"The turbine's cost and efficiency are taken to hold from {low:,.0f} to {high:,.0f} kW, "
                f"and are used at {rating:,.1f} kW. {outcome}."
            )
        if self.component("design_flux") is None:
            if (ratio := self.ends[0].pressure.value / self.ends[1].pressure.value) < _LEAST_RATIO:
                notes.append(
                    f"The turbine expands by a pressure ratio of only {ratio:.1f}. It is priced by its power, but it "
                    "passes so much vapour for that power that a real one would cost more."
                )
        else:
            (low, high), load = turbine_curves.LOAD_RANGE, value(self.flux / self.design_flux)
            if not low <= load <= high:
                notes.append(
                    f"The turbine's part-load efficiency is taken to hold from {low:.0%} to {high:.0%} of its design "
                    f"flow, and is used at {load:.0%}."
                )
        return notes
