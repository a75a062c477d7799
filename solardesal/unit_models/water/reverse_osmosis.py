"""A reverse-osmosis train, from WaterTAP's own units."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue, In, PositiveInt
from pyomo.environ import Constraint, Expression, Reference, log, value
from pyomo.network import Port
from watertap.core.membrane_channel_base import ModuleType
from watertap.unit_models.pressure_changer import Pump
from watertap.unit_models.pressure_exchanger import PressureExchanger
from watertap.unit_models.reverse_osmosis_1D import (
    ConcentrationPolarizationType,
    MassTransferCoefficient,
    PressureChangeType,
    ReverseOsmosis1D,
)

from solardesal.costing.reverse_osmosis import cost_reverse_osmosis
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ATMOSPHERE, ZERO_C, unit
from solardesal.unit_models.base import parameter, relative_gap, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.water import ro_membranes
from solardesal.unit_models.water.reverse_osmosis_estimate import estimate_train, project
from solardesal.unit_models.water.ro_second_pass import OSMOTIC_PA, add_second_pass
from solardesal.unit_models.water.water_maker import SALT, WATER, WaterMakerData

ReverseOsmosisTrain: Any  # defined by the decorator

_KG_PER_S = unit("kg/s")
_PARTS = {"water": WATER, "salt": SALT}
_NO_SHARE = 1e-4  # a second pass that treats less than this is not built
_LEAST_EXCHANGER_M3_PER_H = 2.0  # for which the efficiencies are taken to hold; an assumption
# How far above their design duties the machines can run; all are assumptions.
_PUMP_MARGIN, _EXCHANGER_MARGIN, _BOOSTER_MARGIN = 0.4, 0.3, 1.5


@declare_process_block_class("ReverseOsmosisTrain")
class ReverseOsmosisTrainData(WaterMakerData):
    """WaterTAP's `Pump`, `ReverseOsmosis1D` and `PressureExchanger`, as `pump`, `membrane` and `recovery_device`.

    The brine hands its pressure to nearly the same volume of seawater, which a booster brings up to `pressure`. The
    pump lifts only the rest of the feed. `second_pass_share` of the permeate goes through a second pass, whose
    concentrate returns to the pump. The units treat 1 kg/s of seawater, so that they are scaled alike for a plant of
    any size, and the train is `flow_feed` of them side by side. `permeate` and `brine` leave at 1 atm.

        membrane feed = seawater + concentrate of the second pass + salt that mixes in the exchanger
        product = first-pass permeate - concentrate of the second pass
        booster work = exchanger flow * (pressure - exchanger outlet pressure) / pump efficiency
        electricity = capacity_factor * flow_feed * (pump, booster and second-pass work + auxiliary_energy)

    Fix the seawater's temperature, pressure and salinity, `capacity`, and two of `pressure`, `recovery` and `flux`.
    `area` can stand for `flux`; both are those of the first pass. The membranes are new until `age` is set.

    >>> from idaes.core import FlowsheetBlock
    >>> from pyomo.environ import ConcreteModel
    >>> from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.seawater = SeawaterParameterBlock()
    >>> m.fs.ro = ro = ReverseOsmosisTrain(property_package=m.fs.seawater)
    >>> ro.inlet.temperature.fix(298.15); ro.inlet.pressure.fix(101325); ro.salinity_feed.fix(0.035)
    >>> ro.capacity.fix(1000); ro.recovery.fix(0.45); ro.flux.fix(14)
    >>> ro.initialize()
    >>> print(f"{ro.pressure.value / 1e5:.0f} bar, {1000 * value(ro.salinity_product):.1f} g/kg")
    57 bar, 0.2 g/kg
    """

    CONFIG = WaterMakerData.CONFIG()
    CONFIG.declare("finite_elements", ConfigValue(10, PositiveInt, "Along the membrane; fewer overstate the area"))
    CONFIG.declare("membrane", ConfigValue("seawater", In(ro_membranes.MEMBRANES), "The element of the first pass"))

    product_port = "permeate"
    reported = (
        *("capacity", "capacity_factor", "pressure", "recovery", "flux", "area"),
        *("second_pass_share", "salinity_product", "electricity"),
    )
    default_costing_method = staticmethod(cost_reverse_osmosis)

    def build(self) -> None:
        super().build()
        self._started_at: tuple[float, ...] = ()
        self._build_membrane()
        self._build_machines()
        self._build_passes()
        self._build_size()
        self._build_limits()

    def _build_membrane(self) -> None:
        element = ro_membranes.MEMBRANES[self.config.membrane]
        membrane = self.membrane = ReverseOsmosis1D(
            finite_elements=self.config.finite_elements,
            transformation_method="dae.finite_difference",
            transformation_scheme="BACKWARD",
            property_package=self.config.property_package,
            module_type=ModuleType.spiral_wound,
            has_pressure_change=True,
            pressure_change_type=PressureChangeType.calculated,
            mass_transfer_coefficient=MassTransferCoefficient.calculated,
            concentration_polarization_type=ConcentrationPolarizationType.calculated,
        )
        membrane.permeate.pressure.fix(ATMOSPHERE)
        channel = membrane.feed_side
        channel.channel_height.fix(ro_membranes.CHANNEL_HEIGHT)
        channel.spacer_porosity.fix(ro_membranes.SPACER_POROSITY)
        channel.velocity[0, 0].fix(element.inlet_m_per_s)
        membrane.deltaP.setlb(None)
        flow = channel.velocity, channel.N_Re, channel.friction_factor_darcy
        for wide in (membrane.area, membrane.length, membrane.flux_mass_phase_comp, *flow):
            wide.setlb(1e-12)  # so that our limits, which have names, bind first
            wide.setub(None)
        membrane.recovery_mass_phase_comp.setlb(0)
        self.water_permeability = parameter("m/s/Pa", "When new, at 25 C", element.water_l_per_m2_h_bar / 3.6e11)
        self.salt_permeability = parameter("m/s", "When new, at 25 C", element.salt_l_per_m2_h / 3.6e6)
        self.age = parameter("year", "Mean age of the membranes", 0.0)
        self.warmth = Expression(expr=ro_membranes.warmth_factor(self.sea.temperature))
        self.water_transport = Constraint(
            expr=membrane.A_comp[0, "H2O"]
            == self.water_permeability * self.warmth * ro_membranes.water_ageing(self.age)
        )
        self.salt_transport = Constraint(
            expr=membrane.B_comp[0, "TDS"] == self.salt_permeability * self.warmth * ro_membranes.salt_ageing(self.age)
        )

    def _build_machines(self) -> None:
        """The exchanger's efficiency, leakage and mixing are WaterTAP's defaults."""
        package = self.config.property_package
        self.pump = Pump(property_package=package)
        self.pump.efficiency_pump.fix(0.8)
        exchanger = self.recovery_device = PressureExchanger(
            property_package=package, has_leakage=True, has_mixing=True
        )
        for setting in (exchanger.efficiency_pressure_exchanger, exchanger.leakage_vol, exchanger.mixing_vol):
            setting.fix()
        # The names that an energy-recovery turbine gives the same things, so that either can be specified alike.
        exchanger.efficiency_pump = Reference(exchanger.efficiency_pressure_exchanger)
        exchanger.inlet, exchanger.outlet = Port(extends=exchanger.brine_inlet), Port(extends=exchanger.brine_outlet)
        self.pressure = variable("Pa", "Feed pressure", 60e5, bounds=(2e5, 120e5))
        self.delivery = Constraint(expr=self.pump.outlet.pressure[0] == self.pressure)
        raised = exchanger.feed_side.properties_out[0]
        self.booster_work = Expression(
            expr=raised.flow_vol_phase["Liq"] * (self.pressure - raised.pressure) / self.pump.efficiency_pump[0]
        )

    def _build_passes(self) -> None:
        """The streams between the units, for 1 kg/s of seawater."""
        sea, exchanger, membrane = self.sea, self.recovery_device, self.membrane
        suction, pumped = self.pump.control_volume.properties_in[0], self.pump.control_volume.properties_out[0]
        drawn, raised = exchanger.feed_side.properties_in[0], exchanger.feed_side.properties_out[0]
        fed, retained = membrane.feed_side.properties[0, 0], membrane.feed_side.properties[0, 1]
        spent, first = exchanger.brine_side.properties_in[0], membrane.mixed_permeate[0]

        share = self.second_pass_share = parameter("", "Share of the permeate treated twice", 0.0, bounds=(0, 1))
        second = add_second_pass(self, first.mass_frac_phase_comp[SALT])
        returned = {WATER: share * (1 - second.recovery), SALT: share * second.salt_returned}
        self.made = Expression(
            list(_PARTS), rule=lambda _, n: (1 - returned[_PARTS[n]]) * first.flow_mass_phase_comp[_PARTS[n]]
        )

        @self.Constraint(list(_PARTS))
        def pump_feed(_: Any, name: str) -> Any:
            part = _PARTS[name]
            taken = (self.salinity_feed if part == SALT else 1 - self.salinity_feed) * _KG_PER_S
            back = returned[part] * first.flow_mass_phase_comp[part]
            return suction.flow_mass_phase_comp[part] == taken + back - drawn.flow_mass_phase_comp[part]

        @self.Constraint(list(_PARTS))
        def membrane_feed(_: Any, name: str) -> Any:
            pump, booster, mixed = (state.flow_mass_phase_comp[_PARTS[name]] for state in (pumped, raised, fed))
            return mixed == pump + booster

        @self.Constraint(list(_PARTS))
        def exchanger_brine(_: Any, name: str) -> Any:
            return spent.flow_mass_phase_comp[_PARTS[name]] == retained.flow_mass_phase_comp[_PARTS[name]]

        self.exchanger_feed = Constraint(expr=drawn.mass_frac_phase_comp[SALT] == self.salinity_feed)
        inlets = {
            "pump": (suction, sea.pressure),
            "exchanger_feed": (drawn, sea.pressure),
            "membrane": (fed, self.pressure),
            "exchanger_brine": (spent, retained.pressure),
        }
        self.inlet_temperature = Constraint(list(inlets), rule=lambda _, n: inlets[n][0].temperature == sea.temperature)
        self.inlet_pressure = Constraint(list(inlets), rule=lambda _, n: inlets[n][0].pressure == inlets[n][1])
        self.passed = Constraint(expr=self.recovery == self.made["water"] / _KG_PER_S)

    def _build_size(self) -> None:
        first, second = self.membrane.mixed_permeate[0].flow_mass_phase_comp[WATER], self.second_pass
        left = self.recovery_device.brine_side.properties_out[0]
        self.flow_feed = variable("kg/s", "Feed at nameplate", 25.0)
        self.area = variable("m**2", "Membrane area", 3000.0)
        self.flux = variable("kg/m**2/hour", "Mean flux", 14.0)
        self.auxiliary_energy = parameter("J/kg", "Intake and pretreatment, per feed (an assumption: 3 bar)", 400.0)
        trains, hourly = self.flow_feed / _KG_PER_S, 3600 * unit("s/hour")
        mean, treated = self.capacity_factor * trains, trains * self.second_pass_share * first

        self.pump_power = Expression(expr=trains * self.pump.work_mechanical[0], doc="Duty of the high-pressure pump")
        self.booster_power = Expression(expr=trains * self.booster_work, doc="Duty of the booster")
        self.second_pass_power = Expression(expr=treated * second.work, doc="Duty of the second pass's pump")
        self.second_pass_area = Expression(expr=hourly * treated * second.recovery / second.flux)
        self.exchanger_flow = Expression(expr=trains * left.flow_vol_phase["Liq"], doc="Brine at nameplate")
        self.power = Expression(expr=self.pump_power + self.booster_power + self.second_pass_power)
        self.work = Expression(expr=self.capacity_factor * self.power, doc="Mean work of the pumps")
        self.salinity_product = Expression(expr=self.made["salt"] / sum(self.made.values()), doc="Salt in the product")
        self.salinity_brine = Expression(expr=left.mass_frac_phase_comp[SALT], doc="Salt in the brine")

        self.feed_size = Constraint(expr=self.flow_feed == self.flow_product / self.recovery)
        self.area_size = Constraint(expr=self.area == trains * self.membrane.area)
        self.mean_flux = Constraint(expr=self.flux == hourly * first / self.membrane.area)
        self.power_use = Constraint(
            expr=self.electricity == self.work + self.capacity_factor * self.flow_feed * self.auxiliary_energy
        )
        self.intake = Constraint(
            expr=self.sea.flow_mass_phase_comp[WATER] == mean * (1 - self.salinity_feed) * _KG_PER_S
        )
        permeate, brine = (self._outlets[port].flow_mass_phase_comp for port in ("permeate", "brine"))
        self.permeate_flow = Constraint(list(_PARTS), rule=lambda _, n: permeate[_PARTS[n]] == mean * self.made[n])
        self.brine_flow = Constraint(
            list(_PARTS), rule=lambda _, n: brine[_PARTS[n]] == mean * left.flow_mass_phase_comp[_PARTS[n]]
        )
        self.isothermal = Constraint(
            list(self._outlets), rule=lambda _, port: self._outlets[port].temperature == self.sea.temperature
        )

    def _build_limits(self) -> None:
        """The product's limit is WaterTAP's. A plant sets those on flux and recovery by the source of its feed."""
        element = ro_membranes.MEMBRANES[self.config.membrane]
        self.max_product_salinity = parameter("", "Saltiest product allowed", 5e-4)
        self.max_salinity = parameter("", "Saltiest brine allowed, against scale", element.max_brine_g_per_kg / 1000)
        self.max_pressure = parameter("Pa", "Highest pressure that the elements allow", element.max_pressure_bar * 1e5)
        self.max_flux = parameter("kg/m**2/hour", "Mean, against fouling", 30.0)
        self.max_recovery = parameter("", "Against scale of silica and sulphates", 0.85)
        # The product's margin is the lightest, so that a built train breaks it rather than harm its own equipment.
        margins = {
            "product": ("the highest product salinity", 10 * log(self.max_product_salinity / self.salinity_product)),
            "salinity": ("the highest brine salinity", 1000 * (self.max_salinity - self.salinity_brine)),
            "pressure": ("the highest membrane pressure", (self.max_pressure - self.pressure) / unit("Pa") / 1e5),
        }
        for name, (description, margin) in margins.items():
            add_limit(self, name, description, margin)
        add_limit(self, "flux", "the highest membrane flux", 100 * (1 - self.flux / self.max_flux), design_only=True)
        add_limit(self, "recovery", "the highest recovery", 100 * (self.max_recovery - self.recovery), design_only=True)

    @property
    def has_second_pass(self) -> bool:
        return self.second_pass_share.value > _NO_SHARE

    def pressure_for(self, flux: float, recovery: float | None = None) -> float:
        """Roughly what gives this mean flux (kg/m2/h) at this recovery, or the current one, in Pa."""
        return project(self, flux, recovery or self.recovery.value).pressure

    def estimate(self) -> None:
        estimate_train(self)

    def forget_estimate(self) -> None:
        self._started_at = ()

    def specifications(self) -> Iterable[Any]:
        decisions = self.recovery, self.flux, self.pressure, self.second_pass_share
        return *self.seawater_specifications(), *decisions, self.capacity

    def equipment(self) -> list[Equipment]:
        """The high-pressure pump can deliver its design flow at the pressure limit, or 40 % above its design head."""
        headroom = value((self.max_pressure - self.pressure) / (self.pressure - self.sea.pressure))
        ratings = [
            ("feed_kg_per_s", self.flow_feed, "kg/s", "the feed pumps", 0.0),
            ("pump_kw", self.pump_power, "kW", "the high-pressure pump", min(max(headroom, 0.0), _PUMP_MARGIN)),
            ("exchanger_m3_per_h", self.exchanger_flow, "m**3/hour", "the pressure exchanger", _EXCHANGER_MARGIN),
            ("booster_kw", self.booster_power, "kW", "the booster pump", _BOOSTER_MARGIN),
        ]
        return [
            Equipment("membrane_m2", self.area, "m**2", "the membranes"),
            *(Equipment(name, duty, units, what, True, margin) for name, duty, units, what, margin in ratings),
        ]

    def controls(self) -> list[Control]:
        """Pressure follows the sea at constant flux. At a limit the feed pumps run on, and flux and recovery fall."""
        return [
            Control(self.recovery, "the recovery", "fall", order=1),
            Control(
                1 + self.second_pass_share,
                "the mean number of passes",
                "either" if self.has_second_pass else "hold",
                order=1,
            ),
            Control(self.flux, "the membrane flux", "fall", order=2),
        ]

    def hold_design_point(self) -> None:
        """The vessels keep their length, so the water's speed follows its flow. The second pass keeps its area."""
        self.membrane.length.fix()
        self.membrane.feed_side.velocity[0, 0].unfix()
        self.second_pass_share.unfix()  # a control holds it
        if self.has_second_pass:  # its vessels can be shut off, so this is a limit
            used = self.second_pass_area / (value(self.second_pass_area) * unit("m**2"))
            add_limit(self, "second_pass", "the area of the second pass", 100 * (1 - used) + 1e-4)
        else:
            self.second_pass_share.setlb(None)  # which would otherwise be held on its bound

    def balance_errors(self) -> tuple[float, float]:
        """WaterTAP's units are isothermal and keep no balance of heat, so the energy here is mechanical."""

        def pressure_energy(state: Any) -> float:
            water, salt = (state.flow_mass_phase_comp[part].value for part in (WATER, SALT))
            volume = (water + salt) / seawater.density(state.temperature.value, salt / (water + salt))
            return volume * (self.pressure.value - state.pressure.value)

        lifted = self.pump.control_volume.properties_in[0], self.recovery_device.feed_side.properties_out[0]
        trains = self.flow_feed.value / self.pump.efficiency_pump[0].value
        work = [trains * pressure_energy(state) for state in lifted]
        return super().balance_errors()[0], relative_gap([*work, value(self.second_pass_power - self.power)])

    def warnings(self) -> list[str]:
        notes, celsius = [], self.sea.temperature.value - ZERO_C
        (cold, warm), oldest = ro_membranes.TEMPERATURE_RANGE_C, ro_membranes.AGE_RANGE_YEARS[1]
        if not cold - 1e-6 <= celsius <= warm + 1e-6:
            notes.append(f"The membrane's data are taken to hold from {cold:g} to {warm:g} C, not {celsius:g}.")
        if self.age.value > oldest:
            notes.append(f"The membrane's ageing is taken to hold for {oldest:g} years, not {self.age.value:g}.")
        if (loss := -self.membrane.deltaP[0].value / 1e5) > 3.5 * (1 + (self.config.membrane == "brackish")):
            notes.append(f"The feed loses {loss:.1f} bar along the membranes, and makers allow 3.5 bar in a vessel.")
        if (brine := 3600 * value(self.exchanger_flow)) < _LEAST_EXCHANGER_M3_PER_H:
            notes.append(
                f"The pressure exchanger passes only {brine:.2g} m3/h. Machines this small are less efficient than is "
                "assumed, and many such plants recover no energy at all, so expect to use more electricity."
            )
        second, first = self.second_pass, self.membrane.mixed_permeate[0].mass_frac_phase_comp[SALT]
        if self.has_second_pass and value(OSMOTIC_PA * first / (1 - second.recovery)) > second.pressure_rise.value / 2:
            notes.append(
                f"The second pass is fed {1000 * first.value:.2g} g/kg, too salty for the even flux that its model "
                "assumes, so its pressure and the product's salinity are understated."
            )
        return notes
