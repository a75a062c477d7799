"""What every unit that makes fresh water from seawater shares: ports and a nameplate."""

from collections.abc import Iterable
from typing import Any

from idaes.core.util.exceptions import ConfigurationError
from pyomo.environ import Constraint, Expression, value

from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ATMOSPHERE, unit
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, guess, parameter, variable

WATER, SALT = ("Liq", "H2O"), ("Liq", "TDS")

_TONNES_A_DAY = seawater.PRODUCT_DENSITY / 86400 * unit("kg/s") / unit("m**3/day")


class WaterMakerData(SolarDesalUnitData):
    """The base of a water maker: seawater comes in at `inlet`, and `distillate` and `brine` leave at 1 atm.

    Inside, flows are those at the nameplate, `capacity` in m3/d or `flow_product` in kg/s. The ports, and `electricity`
    in W, are means: `capacity_factor` times as much. In `build`, a subclass writes an equation for `electricity` and
    closes the ports, most simply with `add_outlets`. `solardesal.testing.check_unit` checks all of this.
    """

    product_port = "distillate"
    _has_simple_outlets = False

    def build(self) -> None:
        super().build()
        sea = self.add_stream("inlet", "properties_in", inlet=True)
        if SALT not in sea.params.get_phase_component_set():
            raise ConfigurationError(f"{self.name} needs WaterTAP's SeawaterParameterBlock as its property_package.")
        for port in (self.product_port, "brine"):
            self.add_stream(port, f"properties_{port}", inlet=False).pressure.fix(ATMOSPHERE)
        self.capacity = variable("m**3/day", "Nameplate", 1000.0, bounds=(1e-6, None))
        self.capacity_factor = parameter("", "Mean output over nameplate", 1.0, bounds=(1e-3, None))
        self.recovery = variable("", "Share of the feed that becomes product, by mass", 0.4, bounds=(1e-3, 0.99))
        self.flow_product = variable("kg/s", "Product at nameplate", 11.6)
        self.electricity = variable("W", "Mean electricity", 1e4)
        self.flow_vol_product = Expression(expr=self.capacity * self.capacity_factor, doc="Mean product")
        self.nameplate = Constraint(expr=self.flow_product == self.capacity * _TONNES_A_DAY)

    @property
    def sea(self) -> Any:
        return self._inlets["inlet"]

    @property
    def salinity_feed(self) -> Any:
        return self.sea.mass_frac_phase_comp[SALT]

    @property
    def product_flow(self) -> Any:
        """The mean mass flow of water in the product."""
        return self._outlets[self.product_port].flow_mass_phase_comp[WATER]

    def estimate_salinity(self) -> None:
        flows = self.sea.flow_mass_phase_comp
        guess(self.salinity_feed, flows[SALT] / (flows[SALT] + flows[WATER]))

    def estimate_size(self, sized_by: Iterable[tuple[Any, float]]) -> float:
        """Set the nameplate from whatever fixes it, and return it in kg/s.

        `sized_by` pairs variables with their values for 1 kg/s of product.
        """
        sizes = [
            (self.capacity, 1 / value(_TONNES_A_DAY)),
            (self.flow_product, 1.0),
            (self.product_flow, self.capacity_factor.value),
            *sized_by,
        ]
        known, per_kg = next(((item, per_kg) for item, per_kg in sizes if item.fixed), sizes[0])
        flow = known.value / per_kg
        for item, per_kg in sizes:
            guess(item, flow * per_kg)
        return flow

    def seawater_specifications(self) -> list[Any]:
        return [self.sea.temperature, self.sea.pressure, self.salinity_feed, self.capacity_factor]

    def enthalpy_flow(self, state: Any, phase: str) -> float:
        if state.params is not self.config.property_package:
            return super().enthalpy_flow(state, phase)
        return seawater_enthalpy_flow(state)

    def set_sea(self, temperature: float, salinity: float) -> None:
        for item, number in ((self.sea.temperature, temperature), (self.salinity_feed, salinity)):
            if item.fixed:
                item.fix(number)

    def add_outlets(self) -> None:
        """Close the ports of a maker that desalts all its intake and gives salt-free water.

        It adds `flow_feed`, `salinity_brine` and `temperature_leaving`. Product and brine both leave at that
        temperature, and carry away the maker's electricity and any heat. Call `estimate_outlets` to start them.
        """
        self._has_simple_outlets = True
        self.flow_feed = Expression(expr=self.flow_product / self.recovery, doc="Feed at nameplate")
        self.salinity_brine = Expression(expr=self.salinity_feed / (1 - self.recovery), doc="Salt in the brine")
        product, brine, salinity = self._outlets[self.product_port], self._outlets["brine"], self.salinity_feed
        product.flow_mass_phase_comp[SALT].fix(0.0)
        fed, made = self.capacity_factor * self.flow_feed, self.capacity_factor * self.flow_product
        self.intake = Constraint(expr=self.sea.flow_mass_phase_comp[WATER] == fed * (1 - salinity))
        self.production = Constraint(expr=self.product_flow == made)
        self.water_balance = Constraint(expr=brine.flow_mass_phase_comp[WATER] == fed * (1 - salinity) - made)
        self.salt_balance = Constraint(expr=brine.flow_mass_phase_comp[SALT] == fed * salinity)
        leaving = self.temperature_leaving = variable("K", "Product and brine leaving", 305.0)
        self.product_temperature = Constraint(expr=product.temperature == leaving)
        self.brine_temperature = Constraint(expr=brine.temperature == leaving)
        sea, heat = self.sea, self.component("heat_duty")
        taken = self.electricity if heat is None else self.electricity + self.capacity_factor * heat
        h_feed = seawater.enthalpy(sea.temperature, salinity)
        h_feed += seawater.compression_enthalpy(sea.temperature, salinity, sea.pressure)
        carried = made * seawater.water_enthalpy(leaving) + (fed - made) * seawater.enthalpy(
            leaving, self.salinity_brine
        )
        self.energy_balance = Constraint(expr=carried == fed * h_feed + taken)

    def estimate_outlets(self) -> None:
        """Start the ports that `add_outlets` closed."""
        evaluate(self.intake, self.production, self.water_balance, self.salt_balance)
        evaluate(self.product_temperature, self.brine_temperature)
        guess(self.sea.flow_mass_phase_comp[SALT], self.capacity_factor * self.flow_feed * self.salinity_feed)

    def energy_added(self) -> float:
        return value(self.electricity) if self._has_simple_outlets else 0.0

    def specifications(self) -> Iterable[Any]:
        return *self.seawater_specifications(), self.recovery, self.capacity


def seawater_enthalpy_flow(state: Any) -> float:
    """In W. Asking a seawater state for its own enthalpy would add unsolved constraints to it."""
    water, salt = (state.flow_mass_phase_comp[index].value for index in (WATER, SALT))
    point = state.temperature.value, salt / ((water + salt) or 1.0)
    return (water + salt) * (seawater.enthalpy(*point) + seawater.compression_enthalpy(*point, state.pressure.value))
