"""What MED and MSF share: cooling water, a heating side, limits and pumps."""

from collections.abc import Iterable
from typing import Any

from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Constraint, Expression, Reals, value

from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ATMOSPHERE, ZERO_C, unit
from solardesal.unit_models import heat_transfer
from solardesal.unit_models.base import evaluate, guess, package_option, parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.heating_side import add_heating_side
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.water.water_maker import SALT, WATER, WaterMakerData

TEMPERATURES = (ZERO_C + 1, ZERO_C + 150)
DIFFERENCES = (1e-3, None)
K = unit("K")
_FEED_PUMP_MARGIN = 0.1  # an assumption


class DistillerData(WaterMakerData):
    """Adds `cooling_outlet`, and takes heat through the two `heating_` ports.

    A vapour condenses fully at its inlet pressure. A liquid may be blended with its own return, so that the tubes see
    `temperature_heating` rather than the supply; `blend_fraction` is the supply's share, 1 unless changed.
    """

    CONFIG = WaterMakerData.CONFIG()
    CONFIG.declare("heating_property_package", package_option("A liquid, a working fluid, or WaterTAP's water"))
    CONFIG.declare(
        "has_distillate_flashing",
        ConfigValue(True, Bool, "Whether distillate flashes from stage to stage; if not, it leaves each one hot"),
    )
    CONFIG.declare(
        "has_flat_vapour_loss",
        ConfigValue(True, Bool, "Whether vapour loses the same temperature in every stage, not the same pressure"),
    )

    @property
    def rejects_water(self) -> bool:
        """Whether some seawater only cools, and so whether there is a `cooling_outlet`."""
        return True

    def build(self) -> None:
        super().build()
        self.flow_feed_total = variable("kg/s", "Seawater fed to the brine at nameplate", 29.0)
        self.flow_intake = variable("kg/s", "Seawater at nameplate", 100.0)
        self.heat_duty = variable("W", "Heat at nameplate", 3e6)
        self.heat_loss_fraction = parameter("", "Share of the heat lost to the air (as in REFLO's MED)", 0.054)
        self.flow_feed = Expression(expr=self.flow_product / self.recovery, doc="Feed at nameplate")
        self.feed_recovery = Constraint(expr=self.flow_feed_total == self.flow_feed)

        # The gain output ratio, in its form for any heat source: latent heat at 2326 kJ/kg over heat taken in.
        self.gor = Expression(expr=self.flow_product * 2326e3 * unit("J/kg") / self.heat_duty, doc="GOR")
        self._build_outlets()
        self.heating = add_heating_side(self)

    @property
    def heating_ends(self) -> tuple[Any, Any]:
        return self._inlets["heating_inlet"], self._outlets["heating_outlet"]

    @property
    def enthalpy_sea(self) -> Any:
        sea, salinity = self.sea, self.salinity_feed
        return seawater.enthalpy(sea.temperature, salinity) + seawater.compression_enthalpy(
            sea.temperature, salinity, sea.pressure
        )

    def _build_outlets(self) -> None:
        product, brine = self._outlets["distillate"], self._outlets["brine"]
        product.flow_mass_phase_comp[SALT].fix(0.0)
        salinity, mean = self.salinity_feed, self.capacity_factor
        flows = {
            "intake": (self.sea.flow_mass_phase_comp[WATER], self.flow_intake * (1 - salinity)),
            "distillate": (product.flow_mass_phase_comp[WATER], self.flow_product),
            "brine_water": (brine.flow_mass_phase_comp[WATER], self.flow_feed * (1 - salinity) - self.flow_product),
            "brine_salt": (brine.flow_mass_phase_comp[SALT], self.flow_feed * salinity),
        }
        if self.rejects_water:
            cooling = self.add_stream("cooling_outlet", "properties_cooling", inlet=False).flow_mass_phase_comp
            rejected = self.flow_intake - self.flow_feed
            flows["cooling_water"] = cooling[WATER], rejected * (1 - salinity)
            flows["cooling_salt"] = cooling[SALT], rejected * salinity
            for flow in cooling.values():
                flow.domain, flow.bounds = Reals, (None, None)  # kept positive by a limit, which has a name to report
            add_limit(
                self, "cooling_water", "the minimum flow of cooling water, 0 kg/s", 100 * rejected / self.flow_intake
            )
        for state in self._outlets.values():
            state.pressure.fix(ATMOSPHERE)
        self.port_flows = Constraint(list(flows), rule=lambda _, name: flows[name][0] == mean * flows[name][1])

    def add_vapour_side(self, stages: Any) -> None:
        """Define `heat_released`: what each stage's vapour gives up, with the distillate before it as that flashes.

        The unit must have `flow_vapour`, `temperature_brine` and `temperature_vapour`.
        """
        V, T, Tv = self.flow_vapour, self.temperature_brine, self.temperature_vapour
        Tc = self.temperature_condensing = Expression(stages, rule=lambda _, i: Tv[i] - self.saturation_lost(Tv[i]))
        h_vapour = self.enthalpy_vapour = Expression(stages, rule=lambda _, i: seawater.vapour_enthalpy(Tv[i], T[i]))
        h_water = self.enthalpy_distillate = Expression(stages, rule=lambda _, i: seawater.water_enthalpy(Tc[i]))
        flashes, product = self.config.has_distillate_flashing, self._outlets["distillate"].temperature

        @self.Expression(stages)
        def heat_released(_: Any, i: int) -> Any:
            flashing = self.distillate_before(i) * (h_water[i - 1] - h_water[i]) if i > 1 and flashes else 0
            return V[i] * (h_vapour[i] - h_water[i]) + flashing

        if flashes:
            self.distillate_outlet = Constraint(expr=product == Tc[stages.last()])
        else:
            mixed = sum(V[i] * h_water[i] for i in stages)
            self.distillate_outlet = Constraint(expr=self.flow_product * seawater.water_enthalpy(product) == mixed)

    def add_vapour_loss(self, flat_k: float) -> None:
        """Either loss is an assumption. One pressure drop costs more kelvins the colder the vapour is."""
        if self.config.has_flat_vapour_loss:
            self.vapour_loss = parameter("K", "Saturation lost in each demister and duct", flat_k)
        else:
            self.vapour_pressure_drop = parameter("Pa", "Through each demister, duct and tube bundle", 170.0)

    def saturation_lost(self, vapour: Any) -> Any:
        """The fall in saturation temperature between the brine and the tubes, for vapour at this temperature."""
        if self.config.has_flat_vapour_loss:
            return self.vapour_loss
        return heat_transfer.saturation_lost(vapour, self.vapour_pressure_drop)

    def estimate_saturation_lost(self, vapour: Any) -> Any:
        """The same on plain numbers, which is far quicker."""
        if self.config.has_flat_vapour_loss:
            return self.vapour_loss.value
        return heat_transfer.saturation_lost(vapour, self.vapour_pressure_drop.value)

    def distillate_before(self, stage: int) -> Any:
        return sum(self.flow_vapour[i] for i in range(1, stage))

    def tie_outlet_temperatures(self, by_port: dict[str, Any]) -> None:
        self.port_temperatures = Constraint(
            list(by_port), rule=lambda _, port: self._outlets[port].temperature == by_port[port]
        )

    def add_heating_surface(self, area: Any, brine_in: Any, brine_out: Any, condensing_coefficient: Any) -> None:
        """The heat duty passes through `area`, in counterflow to the brine."""
        ends = {"in": self.temperature_heating - brine_out, "out": self.heating_ends[1].temperature - brine_in}
        self.heating_approach = variable("K", "Heating fluid over the brine", 5.0, list(ends), bounds=DIFFERENCES)
        self.heating_difference = Constraint(list(ends), rule=lambda _, end: self.heating_approach[end] == ends[end])
        coefficient = condensing_coefficient if self.heating.coefficient is None else self.heating_coefficient
        self.heating_flux = Expression(expr=coefficient * heat_transfer.log_mean(*self.heating_approach.values()))
        self.heating_transfer = Constraint(expr=self.heat_duty == area * self.heating_flux)

    def add_limits(self, top: Any, last: Any, max_top_c: float, max_heating_c: float) -> None:
        """The limits of any distiller. The salinity is that of REFLO's MED case; the others here are assumptions."""
        self.max_top_temperature = parameter("K", "Against scale", ZERO_C + max_top_c)
        self.max_heating_temperature = parameter("K", "Against scale on the heated tubes", ZERO_C + max_heating_c)
        self.min_last_temperature = parameter("K", "The deepest vacuum", ZERO_C + 30)
        self.max_salinity = parameter("", "Against scale", 0.070)
        self.min_approach = parameter(
            "K", "Least temperature approach in the heater, any preheaters and the end condenser", 2.0
        )
        margins = {
            "top": ("the highest top brine temperature", self.max_top_temperature - top),
            "heating": ("the hottest heating fluid", self.max_heating_temperature - self.temperature_heating),
            "last": ("the lowest last brine temperature", last - self.min_last_temperature),
        }
        for name, (description, margin) in margins.items():
            add_limit(self, name, description, margin / K, design_only=name == "last")
        brine = self.salinity_feed / (1 - self.recovery)
        add_limit(self, "salinity", "the highest brine salinity", 1000 * (self.max_salinity - brine))
        heating = ((difference - self.min_approach) / K for difference in self.heating_approach.values())
        add_limit(self, "heater", "the least temperature approach of the heating fluid", *heating, design_only=True)

    def add_pumps(self, *circulation: tuple[Any, Any]) -> None:
        """Define `electricity`; `circulation` is any further (mass flow, pressure rise). Defaults are assumed."""
        self.pump_efficiency = parameter("", "Efficiency of pumps and motors", 0.75, bounds=(0, 1))
        self.pressure_rise_intake = parameter("Pa", "Intake and condenser", 2.5e5)
        self.pressure_rise_feed = parameter("Pa", "Feed treatment and distribution", 1.5e5)
        self.pressure_rise_extraction = parameter("Pa", "Brine and distillate out of vacuum", 3e5)
        self.vacuum_energy = parameter("J/kg", "Venting and dosing, per distillate (0.5 kWh/m3)", 1800.0)
        duties = [
            (self.flow_intake, self.pressure_rise_intake),
            (self.flow_feed, self.pressure_rise_feed + self.pressure_rise_extraction),
            *circulation,
        ]
        density = seawater.density(self.sea.temperature, self.salinity_feed)
        hydraulic = self.capacity_factor * sum(flow * rise for flow, rise in duties) / density
        if not self.condensing:
            self.pressure_rise_heating = parameter("Pa", "Heating liquid through the tubes", 0.5e5)
            hydraulic += self.heating_ends[0].flow_vol / self.blend_fraction * self.pressure_rise_heating
        venting = self.capacity_factor * self.flow_product * self.vacuum_energy
        self.pumping = Constraint(expr=self.electricity == hydraulic / self.pump_efficiency + venting)

    @property
    def flow_heating_tubes(self) -> Any:
        """The heating liquid that passes through the tubes while the unit runs, with its blended return."""
        return self.heating_flow / self.capacity_factor / self.blend_fraction

    def equipment(self) -> list[Equipment]:
        """The pumps of any distiller; a subclass adds its areas."""
        pumps = [Equipment("intake_pump_kg_per_s", self.flow_intake, "kg/s", "the seawater intake pump", True)]
        if self.rejects_water:
            feed = self.flow_feed_total
            pumps.append(Equipment("feed_pump_kg_per_s", feed, "kg/s", "the feed pump", True, _FEED_PUMP_MARGIN))
        if not self.condensing:
            heating = self.flow_heating_tubes
            pumps.append(Equipment("heating_pump_kg_per_s", heating, "kg/s", "the heating liquid's pump", True))
        return pumps

    def controls(self) -> list[Control]:
        """Cooling water is throttled in a cold sea, and feed is raised in a salty one. Last, the heating is turned
        down, which lowers the output.

        The heating temperature must be free to move: unfix a liquid's `blend_fraction`, or a vapour's pressure.
        """
        controls = [
            Control(self.flow_intake, "the seawater intake", "fall" if self.rejects_water else "hold", 1),
            Control(self.temperature_heating, "the heating temperature", "fall", 3),
        ]
        if self.rejects_water:
            controls.append(Control(self.flow_feed_total, "the feed flow", "rise", 2))
        if not self.condensing:
            controls.append(Control(self.flow_heating_tubes, "the flow of heating liquid through the tubes"))
        return controls

    def estimate_supplies(self) -> None:
        """Settle the feed's salinity and the heating temperatures, which the rest of an estimate starts from."""
        self.estimate_salinity()
        self.heating.estimate()
        evaluate(self.heating_pressure, self.tempering)

    def estimate_heating_flux(self) -> float:
        """In W/m2, once the brine has its temperatures."""
        evaluate(self.heating_difference)
        for approach in self.heating_approach.values():
            guess(approach, max(approach.value, 0.5))
        return value(self.heating_flux)

    def estimate_heated_size(self, sized_by: Iterable[tuple[Any, float]], heat_per_kg: float) -> float:
        """`estimate_size`, where the heat may be what fixes the size."""
        heating = self.capacity_factor.value * heat_per_kg / self.heating.heat_per_kg()
        return self.estimate_size([*sized_by, (self.heat_duty, heat_per_kg), (self.heating_flow, heating)])

    @property
    def heating_flow(self) -> Any:
        return self.heating.flow

    @property
    def condensing(self) -> bool:
        return self.heating.condensing

    def estimate_ports(self) -> None:
        evaluate(
            self.distillate_outlet, self.port_temperatures, self.port_flows, self.heating_mass_balance, self.pumping
        )
        guess(self.sea.flow_mass_phase_comp[SALT], self.capacity_factor * self.flow_intake * self.salinity_feed)

    def supply_specifications(self) -> list[Any]:
        """The states of the two supplies, without their flows."""
        return [*self.seawater_specifications(), *self.heating.specifications()]

    def energy_added(self) -> float:
        return -value(self.heat_loss_fraction * self.heat_duty * self.capacity_factor)

    def range_warnings(self, coldest: float, hottest: float, saltiest: float) -> list[str]:
        """Warnings for a distiller's extreme vapour temperatures (K) and salinity."""
        notes = []
        for subject, (low, high), least in (
            ("Seawater properties", seawater.TEMPERATURE_RANGE_C, self.sea.temperature.value),
            ("Heat-transfer coefficients", heat_transfer.RANGE_C, coldest),
        ):
            if least < low + ZERO_C - 1e-6 or hottest > high + ZERO_C + 1e-6:
                used = f"{least - ZERO_C:.1f} to {hottest - ZERO_C:.1f} C"
                notes.append(f"{subject} hold from {low:g} to {high:g} C, and are used from {used}.")
        if saltiest > seawater.MAX_SALINITY + 1e-6:
            notes.append(f"Seawater properties hold to 120 g/kg, and are used at {1000 * saltiest:.0f} g/kg.")
        return notes
