"""Air-gap membrane distillation, with heat recovery and brine recirculation."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue, PositiveInt
from pyomo.environ import Constraint, Expression, RangeSet, units, value

from solardesal.costing.membrane_distillation import cost_membrane_distillation
from solardesal.errors import InfeasibleError
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ATMOSPHERE, ZERO_C, unit
from solardesal.property_packages.working_fluid import solve
from solardesal.unit_models.base import evaluate, guess, guess_all, package_option, parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.heat_transfer import log_mean
from solardesal.unit_models.heating_side import add_heating_side
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.water import md_channel
from solardesal.unit_models.water.md_channel import Cell, Section, Wall, cell_equations, find_module
from solardesal.unit_models.water.md_estimate import CELLS, one_pass, range_warnings
from solardesal.unit_models.water.water_maker import SALT, WATER, WaterMakerData

MembraneDistillation: Any  # defined by the decorator

K = unit("K")
_TEMPERATURES = (ZERO_C + 1, ZERO_C + 110)
_DIFFERENCES = (1e-3, None)
_FREE = (None, None)
_ENDS = ["hot", "cold"]
_FEED_PUMP_MARGIN = 0.1  # an assumption


@declare_process_block_class("MembraneDistillation")
class MembraneDistillationData(WaterMakerData):
    """Spiral-wound air-gap modules in parallel, on one brine loop.

    Feed joins the recirculated brine. The mixture passes a cooler, the modules' condenser channels, a heater and their
    evaporator channels. Part of what returns is bled off as `brine`. In each cell along a module,

        vapour_transfer:    flux = permeability (activity p_sat(T_membrane) - p_sat(T_condensate))
        evaporator_film:    h_hot (T_hot - T_membrane) = flux latent + gap_conductance (T_membrane - T_condensate)
        condenser_film:     heat recovered = (T_condensate - T_cold) / (1 / wall_conductance + 1 / h_cold)
        evaporator_energy:  the hot brine loses what crosses the membrane
        condenser_energy:   the cold brine and the distillate gain it

    Fix the temperature, pressure and salinity of `inlet` and of `cooling_inlet`, and the state of the heating supply.
    Then fix `capacity`, `recovery`, `temperature_top`, `temperature_cooled`, `flow_module` and `cooling_rise`, and
    for a heating liquid its outlet temperature. The unit finds the three inlet flows and the areas.

    >>> from idaes.core import FlowsheetBlock
    >>> from pyomo.environ import ConcreteModel
    >>> from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock
    >>> from solardesal.property_packages import LiquidParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.sea, m.fs.water = SeawaterParameterBlock(), LiquidParameterBlock(liquid="water")
    >>> m.fs.md = md = MembraneDistillation(property_package=m.fs.sea, heating_property_package=m.fs.water)
    >>> for port, kelvin in (md.inlet, 293.15), (md.cooling_inlet, 293.15), (md.heating_inlet, 363.15):
    ...     port.temperature.fix(kelvin); port.pressure.fix(101325)
    >>> md.salinity_feed.fix(0.035); md.salinity_cooling.fix(0.035); md.heating_outlet.temperature.fix(353.15)
    >>> md.capacity.fix(100); md.recovery.fix(0.4); md.flow_module.fix(750); md.cooling_rise.fix(5)
    >>> md.temperature_top.fix(353.15); md.temperature_cooled.fix(298.15)
    >>> md.initialize()
    >>> round(md.number_modules.value, -1)
    90.0
    """

    CONFIG = WaterMakerData.CONFIG()
    CONFIG.declare("heating_property_package", package_option("A liquid, a working fluid, or WaterTAP's water"))
    CONFIG.declare("module", ConfigValue("AS26", find_module, "A preset's name, AS7 or AS26, or an MDModule"))
    CONFIG.declare("number_cells", ConfigValue(CELLS, PositiveInt, "Cells along a module's channels"))

    reported = ("capacity", "recovery", "number_modules", "flux", "gor", "heat_duty", "area_heater", "area_cooler")
    default_costing_method = staticmethod(cost_membrane_distillation)

    def build(self) -> None:
        super().build()
        self._build_module()
        self._build_loop()
        self._build_heater()
        self._build_cooler()
        self._build_ports()
        self._build_pumps()
        self._build_limits()

    def _build_module(self) -> None:
        module, count = self.config.module, self.config.number_cells
        sections, cells = self.sections, self.cells = RangeSet(0, count), RangeSet(count)
        self.permeability = parameter(
            "kg/m**2/s/Pa", "Permeability of the membrane and the gap", module.permeability_kg_per_m2_s_pa
        )
        self.gap_conductance = parameter(
            "W/m**2/K", "Conductance of the membrane and the gap", module.gap_conductance_w_per_m2_k
        )
        self.wall_conductance = parameter(
            "W/m**2/K", "Conductance of the condensate and the foil", module.wall_conductance_w_per_m2_k
        )
        self.flow_module = variable("L/hour", "Brine fed to one module, at 25 C", 750.0, bounds=(50, None))
        self.flow_mass_module = variable("kg/s", "Brine fed to one module", 0.2, bounds=(0.01, None))
        self.salinity_loop = variable("", "Salinity of the brine fed to the modules", 0.06, bounds=(0, 0.26))
        self.temperature_top = variable("K", "Brine leaving the heater", ZERO_C + 80, bounds=_TEMPERATURES)
        self.temperature_cooled = variable("K", "Brine leaving the cooler", ZERO_C + 30, bounds=_TEMPERATURES)
        self.temperature_evaporator = variable("K", "Evaporator channel", 330.0, sections, bounds=_TEMPERATURES)
        self.temperature_condenser = variable("K", "Condenser channel", 325.0, sections, bounds=_TEMPERATURES)
        self.temperature_membrane = variable("K", "Evaporating surface", 329.0, cells, bounds=_TEMPERATURES)
        self.temperature_condensate = variable("K", "Condensing surface", 327.0, cells, bounds=_TEMPERATURES)
        self.cell_flux = variable("kg/m**2/s", "Vapour through the membrane", 5e-4, cells, bounds=_FREE)

        density = seawater.density(md_channel.METERING_TEMPERATURE * K, self.salinity_loop)
        metered = units.convert(self.flow_module * density, unit("kg/s"))
        self.module_feed = Constraint(expr=self.flow_mass_module == metered)
        self.evaporator_inlet = Constraint(expr=self.temperature_evaporator[0] == self.temperature_top)
        self.condenser_inlet = Constraint(expr=self.temperature_condenser[count] == self.temperature_cooled)

        area, flow = module.area_m2 / count * unit("m**2"), self.flow_mass_module
        made = self.distillate_made = variable(
            "kg/s", "Distillate of one module, summed from its hot end", 0.01, cells, bounds=_FREE
        )
        self.distillate_collected = Constraint(
            cells, rule=lambda _, i: made[i] == (made[i - 1] if i > 1 else 0) + area * self.cell_flux[i]
        )

        def section(i: int) -> Section:
            carried = (made[i], made[i] * seawater.water_enthalpy(self.temperature_condensate[i])) if i else (0, 0)
            return Section(self.temperature_evaporator[i], self.temperature_condenser[i], *carried)

        wall = Wall(self.permeability, self.gap_conductance, self.wall_conductance)
        for i in cells:
            surfaces = self.temperature_membrane[i], self.temperature_condensate[i]
            cell = Cell(area, section(i - 1), section(i), *surfaces, self.cell_flux[i])
            for name, (left, right) in cell_equations(module, wall, flow, self.salinity_loop, cell).items():
                if i == 1:
                    self.add_component(name, Constraint(cells))
                self.component(name)[i] = left == right

    def _build_loop(self) -> None:
        last, module = self.config.number_cells, self.config.module
        self.number_modules = variable("", "Number of modules", 1000.0, bounds=(1e-6, None))
        self.flow_feed_total = variable("kg/s", "Feed at nameplate", 29.0)
        self.flow_circulation = variable("kg/s", "Brine fed to all modules at nameplate", 200.0)
        self.salinity_brine = variable("", "Salinity of the brine", 0.06, bounds=(0, 0.26))
        self.temperature_mixed = variable("K", "Brine entering the cooler", ZERO_C + 33, bounds=_TEMPERATURES)
        self.temperature_brine = Expression(expr=self.temperature_evaporator[last], doc="Brine leaving the modules")
        self.flow_recycled = Expression(expr=self.flow_circulation - self.flow_feed_total, doc="Brine recirculated")
        self.area_membrane = Expression(expr=self.number_modules * module.area_m2 * unit("m**2"), doc="Membrane area")
        flux = units.convert(self.capacity / self.area_membrane, unit("L/m**2/hour"))
        self.flux = Expression(expr=flux, doc="Mean flux")

        self.feed_recovery = Constraint(expr=self.flow_feed_total == self.flow_product / self.recovery)
        self.salt_balance = Constraint(expr=self.salinity_brine == self.salinity_feed / (1 - self.recovery))
        self.production = Constraint(expr=self.flow_product == self.number_modules * self.distillate_made[last])
        self.circulation = Constraint(expr=self.flow_circulation == self.number_modules * self.flow_mass_module)
        concentrated = 1 - self.distillate_made[last] / self.flow_mass_module
        self.module_salt_balance = Constraint(expr=self.salinity_loop == self.salinity_brine * concentrated)
        self.mixed_heat = Expression(
            expr=self.flow_feed_total * _enthalpy(self.sea, self.salinity_feed)
            + self.flow_recycled * seawater.enthalpy(self.temperature_brine, self.salinity_brine)
        )
        self.mixing = Constraint(expr=self._loop_heat(self.temperature_mixed) == self.mixed_heat)

    def _loop_heat(self, temperature: Any) -> Any:
        return self.flow_circulation * seawater.enthalpy(temperature, self.salinity_loop)

    def _build_heater(self) -> None:
        preheated = self.temperature_condenser[0]
        self.heat_duty = variable("W", "Heat at nameplate", 3e6)
        self.area_heater = variable("m**2", "Heater area", 100.0)
        self.exchanger_coefficient = parameter(
            "W/m**2/K", "Heat transfer coefficient of a plate exchanger, as in SEDAT", 2500.0
        )
        self.heating = add_heating_side(self)
        self.heater_energy = Constraint(
            expr=self.heat_duty == self._loop_heat(self.temperature_top) - self._loop_heat(preheated)
        )
        ends = {
            "hot": self.temperature_heating - self.temperature_top,
            "cold": self.heating_ends[1].temperature - preheated,
        }
        approach = self.heating_approach = variable("K", "Heating fluid over brine", 5.0, _ENDS, bounds=_DIFFERENCES)
        self.heating_difference = Constraint(_ENDS, rule=lambda _, end: approach[end] == ends[end])
        coefficient = self.exchanger_coefficient if self.heating.coefficient is None else self.heating_coefficient
        self.heating_flux = Expression(expr=coefficient * log_mean(*approach.values()))
        self.heating_transfer = Constraint(expr=self.heat_duty == self.area_heater * self.heating_flux)
        # The gain output ratio: latent heat at 2326 kJ/kg over heat taken in.
        self.gor = Expression(expr=self.flow_product * 2326e3 * unit("J/kg") / self.heat_duty, doc="GOR")

    def _build_cooler(self) -> None:
        cold = self.add_stream("cooling_inlet", "properties_cooling_in", inlet=True)
        warm = self.add_stream("cooling_outlet", "properties_cooling", inlet=False)
        warm.pressure.fix(ATMOSPHERE)
        self.flow_cooling = variable("kg/s", "Cooling water at nameplate", 100.0)
        self.cooling_rise = variable("K", "Warming of the cooling water", 5.0, bounds=_DIFFERENCES)
        self.cooling_duty = variable("W", "Heat rejected at nameplate", 2e6)
        self.area_cooler = variable("m**2", "Cooler area", 100.0)
        self.cooling_warming = Constraint(expr=warm.temperature == cold.temperature + self.cooling_rise)
        self.cooler_brine_energy = Constraint(
            expr=self.cooling_duty == self.mixed_heat - self._loop_heat(self.temperature_cooled)
        )
        gained = seawater.enthalpy(warm.temperature, self.salinity_cooling) - _enthalpy(cold, self.salinity_cooling)
        self.cooling_per_kg = Expression(expr=gained)
        self.cooler_water_energy = Constraint(expr=self.cooling_duty == self.flow_cooling * gained)
        ends = {"hot": self.temperature_mixed - warm.temperature, "cold": self.temperature_cooled - cold.temperature}
        approach = self.cooling_approach = variable("K", "Brine over cooling water", 3.0, _ENDS, bounds=_DIFFERENCES)
        self.cooling_difference = Constraint(_ENDS, rule=lambda _, end: approach[end] == ends[end])
        self.cooling_flux = Expression(expr=self.exchanger_coefficient * log_mean(*approach.values()))
        self.cooling_transfer = Constraint(expr=self.cooling_duty == self.area_cooler * self.cooling_flux)

    def _build_ports(self) -> None:
        feed, salty, cooling = self.flow_feed_total, self.salinity_feed, self.salinity_cooling
        self._outlets["distillate"].flow_mass_phase_comp[SALT].fix(0.0)
        flows = {
            ("inlet", "H2O"): feed * (1 - salty),
            ("distillate", "H2O"): self.flow_product,
            ("brine", "H2O"): feed * (1 - salty) - self.flow_product,
            ("brine", "TDS"): feed * salty,
            ("cooling_inlet", "H2O"): self.flow_cooling * (1 - cooling),
            ("cooling_outlet", "H2O"): self.flow_cooling * (1 - cooling),
            ("cooling_outlet", "TDS"): self.flow_cooling * cooling,
        }
        states = self._inlets | self._outlets

        @self.Constraint(list(flows))
        def port_flows(_: Any, port: str, name: str) -> Any:
            return states[port].flow_mass_phase_comp["Liq", name] == self.capacity_factor * flows[port, name]

        leaving = {"distillate": self.temperature_condensate[self.cells.last()], "brine": self.temperature_brine}
        self.port_temperatures = Constraint(
            list(leaving), rule=lambda _, port: states[port].temperature == leaving[port]
        )

    def _build_pumps(self) -> None:
        """The defaults are assumptions."""
        self.pump_efficiency = parameter("", "Efficiency of pumps and motors", 0.75, bounds=(0, 1))
        self.pressure_rise_exchanger = parameter("Pa", "Through one side of an exchanger and its piping", 0.5e5)
        self.pressure_rise_feed = parameter("Pa", "Feed into the loop, and distillate out of vacuum", 1.5e5)
        self.vacuum_energy = parameter("J/kg", "Holding the gap's vacuum, per distillate (0.3 kWh/m3)", 1080.0)
        modules = self.config.module.pressure_drop(self.flow_mass_module, self.salinity_loop)
        duties = (
            self.flow_circulation * (modules + 2 * self.pressure_rise_exchanger)
            + self.flow_cooling * self.pressure_rise_exchanger
            + (self.flow_feed_total + self.flow_product) * self.pressure_rise_feed
        )
        hydraulic = self.capacity_factor * duties / seawater.density(self.sea.temperature, self.salinity_feed)
        if not self.condensing:
            hydraulic += self.heating_ends[0].flow_vol / self.blend_fraction * self.pressure_rise_exchanger
        vacuum = self.capacity_factor * self.flow_product * self.vacuum_energy
        self.pumping = Constraint(expr=self.electricity == hydraulic / self.pump_efficiency + vacuum)

    def _build_limits(self) -> None:
        least, most = md_channel.FLOW_RANGE_L_PER_H
        self.max_top_temperature = parameter("K", "The hottest that was tested", ZERO_C + md_channel.TOP_RANGE_C[1])
        self.max_heating_temperature = parameter("K", "Against scale in the heater (an assumption)", ZERO_C + 95)
        self.max_salinity = parameter("", "The end of the range of the seawater properties", seawater.MAX_SALINITY)
        self.min_flow_module = parameter("L/hour", "The least that was tested", least)
        self.max_flow_module = parameter("L/hour", "The most that was tested", most)
        self.min_approach = parameter("K", "Least approach in the heater and the cooler (an assumption)", 2.0)
        self.min_cooling_share = parameter(
            "", "Least share of the heat that the cooler takes, for control (an assumption)", 0.05
        )
        cooled = self.cooling_duty / self.heat_duty
        hot, heating = self.temperature_top, self.temperature_heating
        add_limit(self, "top", "the membrane's highest temperature", (self.max_top_temperature - hot) / K)
        add_limit(self, "heating", "the hottest heating fluid", (self.max_heating_temperature - heating) / K)
        add_limit(self, "salinity", "the highest brine salinity", 1000 * (self.max_salinity - self.salinity_brine))
        add_limit(
            self,
            "recycle",
            "the minimum flow of recirculated brine, 0 kg/s",
            100 * self.flow_recycled / self.flow_circulation,
        )
        for name, description, *margins in (
            ("least_flow", "the least flow through a module", 100 * (self.flow_module / self.min_flow_module - 1)),
            ("most_flow", "the most flow through a module", 100 * (1 - self.flow_module / self.max_flow_module)),
            ("least_cooling", "the smallest cooler", 100 * (cooled - self.min_cooling_share)),
            ("heater", "the least temperature approach in the heater", *self._above_least(self.heating_approach)),
            ("cooler", "the least temperature approach in the cooler", *self._above_least(self.cooling_approach)),
        ):
            add_limit(self, name, description, *margins, design_only=True)

    def _above_least(self, approaches: Any) -> list[Any]:
        return [(approach - self.min_approach) / K for approach in approaches.values()]

    @property
    def heating_ends(self) -> tuple[Any, Any]:
        return self._inlets["heating_inlet"], self._outlets["heating_outlet"]

    @property
    def heating_flow(self) -> Any:
        return self.heating.flow

    @property
    def condensing(self) -> bool:
        return self.heating.condensing

    @property
    def flow_heating_tubes(self) -> Any:
        """The heating liquid that passes through the heater while the unit runs, with its blended return."""
        return self.heating_flow / self.capacity_factor / self.blend_fraction

    @property
    def cooling_water(self) -> Any:
        """The state at `cooling_inlet`."""
        return self._inlets["cooling_inlet"]

    @property
    def salinity_cooling(self) -> Any:
        return self.cooling_water.mass_frac_phase_comp[SALT]

    def set_sea(self, temperature: float, salinity: float) -> None:
        super().set_sea(temperature, salinity)
        for item, number in ((self.cooling_water.temperature, temperature), (self.salinity_cooling, salinity)):
            if item.fixed:
                item.fix(number)

    def estimate(self) -> None:
        self.estimate_salinity()
        cooling = self.cooling_water.flow_mass_phase_comp
        guess(self.salinity_cooling, cooling[SALT] / (cooling[SALT] + cooling[WATER]))
        self.heating.estimate()
        evaluate(self.heating_pressure, self.tempering)
        if self.salinity_brine.fixed:
            guess(self.recovery, 1 - self.salinity_feed / self.salinity_brine)
        guess(self.temperature_top, min(self.temperature_top.value, self.temperature_heating.value - 2))
        guess(self.temperature_cooled, max(self.temperature_cooled.value, self.cooling_water.temperature.value + 2))
        evaluate(self.salt_balance)
        self._estimate_module()

        per_module, flow = self.distillate_made[self.cells.last()].value, self.flow_mass_module.value
        top, preheated, salinity = self.temperature_top, self.temperature_condenser[0], self.salinity_loop
        heat = flow / per_module * value(seawater.enthalpy(top, salinity) - seawater.enthalpy(preheated, salinity))
        heating = self.capacity_factor.value * heat / self.heating.heat_per_kg()
        fed = self.capacity_factor.value * (1 - self.salinity_feed.value) / self.recovery.value
        sizes = (self.number_modules, 1 / per_module), (self.heat_duty, heat), (self.heating_flow, heating)
        self.estimate_size([*sizes, (self.sea.flow_mass_phase_comp[WATER], fed)])
        evaluate(self.feed_recovery, self.circulation)
        self._estimate_exchangers()
        evaluate(self.port_temperatures, self.port_flows, self.heating_mass_balance, self.pumping)
        guess(self.sea.flow_mass_phase_comp[SALT], self.capacity_factor * self.flow_feed_total * self.salinity_feed)
        guess(cooling[SALT], self.capacity_factor * self.flow_cooling * self.salinity_cooling)

    def _estimate_module(self) -> None:
        wall = Wall(self.permeability.value, self.gap_conductance.value, self.wall_conductance.value)
        guess(self.salinity_loop, 0.95 * self.salinity_brine)
        for _ in range(3):  # what enters a module depends a little on what it makes
            evaluate(self.module_feed)
            given = self.temperature_top, self.temperature_cooled, self.flow_mass_module, self.salinity_loop
            top, cooled, flow, salinity = (item.value for item in given)
            state = one_pass(self.config.module, top, cooled, flow, salinity, self.config.number_cells, wall)
            guess_all(self.distillate_made, state.distillate[1:])
            evaluate(self.module_salt_balance)
        guess_all(self.temperature_evaporator, state.evaporator)
        guess_all(self.temperature_condenser, state.condenser)
        guess_all(self.temperature_membrane, state.membrane)
        guess_all(self.temperature_condensate, state.condensate)
        guess_all(self.cell_flux, state.flux)

    def _estimate_exchangers(self) -> None:
        mixed, salinity = value(self.mixed_heat / self.flow_circulation), self.salinity_loop.value
        failure = "The recovery is less than that of one pass through a module. Raise the recovery."
        guess(self.temperature_mixed, solve(lambda t: seawater.enthalpy(t, salinity) - mixed, *_TEMPERATURES, failure))
        evaluate(self.cooler_brine_energy)
        if self.cooling_duty.value <= 0:
            if self.temperature_cooled.fixed and self.recovery.fixed:
                raise InfeasibleError(
                    "The feed alone cools the brine loop below the temperature asked of its cooler. Lower that "
                    "temperature, or raise the recovery."
                )
            guess(self.cooling_duty, 0.1 * self.heat_duty)
        room = value(self.temperature_mixed - self.cooling_water.temperature)
        guess(self.cooling_rise, min(self.cooling_rise.value, max(room - 2, 0.5 * abs(room))))
        evaluate(self.cooling_warming, self.heating_difference, self.cooling_difference)
        for approach in (*self.heating_approach.values(), *self.cooling_approach.values()):
            guess(approach, max(approach.value, 0.5))
        guess(self.flow_cooling, self.cooling_duty / self.cooling_per_kg)
        guess(self.area_heater, self.heat_duty / self.heating_flux)
        guess(self.area_cooler, self.cooling_duty / self.cooling_flux)

    def specifications(self) -> Iterable[Any]:
        cooling = self.cooling_water.temperature, self.cooling_water.pressure, self.salinity_cooling
        design = self.recovery, self.temperature_top, self.temperature_cooled, self.flow_module, self.cooling_rise
        return [*self.seawater_specifications(), *cooling, *self.heating.specifications(), self.capacity, *design]

    def equipment(self) -> list[Equipment]:
        built = [
            Equipment("membrane_area_m2", self.area_membrane, "m**2", f"the {self.config.module.name} modules"),
            Equipment("heater_area_m2", self.area_heater, "m**2", "the brine heater"),
            Equipment("cooler_area_m2", self.area_cooler, "m**2", "the brine cooler"),
            Equipment("loop_pump_kg_per_s", self.flow_circulation, "kg/s", "the brine loop's pump", True),
            Equipment("cooling_pump_kg_per_s", self.flow_cooling, "kg/s", "the cooling water pump", True),
            Equipment("feed_pump_kg_per_s", self.flow_feed_total, "kg/s", "the feed pump", True, _FEED_PUMP_MARGIN),
        ]
        if not self.condensing:
            tubes = self.flow_heating_tubes
            built.append(Equipment("heating_pump_kg_per_s", tubes, "kg/s", "the heating liquid's pump", True))
        return built

    def controls(self) -> list[Control]:
        """Cooling water is throttled in a cold sea, and feed is raised in a salty one. Last, the heating is turned
        down, which lowers the output.

        The heating temperature must be free to move: unfix a liquid's `blend_fraction`, or a vapour's pressure.
        """
        controls = [
            Control(self.flow_circulation, "the flow round the brine loop"),
            Control(self.flow_cooling, "the flow of cooling water", "fall", 1),
            Control(self.flow_feed_total, "the feed flow", "rise", 2),
            Control(self.temperature_heating, "the heating temperature", "fall", 3),
        ]
        if not self.condensing:
            controls.append(Control(self.flow_heating_tubes, "the flow of heating liquid through the heater"))
        return controls

    def warnings(self) -> list[str]:
        given = self.temperature_top, self.temperature_cooled, self.flow_module, self.salinity_loop
        notes = range_warnings(*(item.value for item in given))
        if (saltiest := self.salinity_brine.value) > seawater.MAX_SALINITY + 1e-6:
            notes.append(f"Seawater properties hold to 120 g/kg, and are used at {1000 * saltiest:.0f} g/kg.")
        return notes


def _enthalpy(state: Any, salinity: Any) -> Any:
    temperature = state.temperature
    return seawater.enthalpy(temperature, salinity) + seawater.compression_enthalpy(
        temperature, salinity, state.pressure
    )
