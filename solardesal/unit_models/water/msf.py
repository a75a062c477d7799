"""Multi-stage flash distillation."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import Bool, ConfigValue, In, PositiveFloat
from pyomo.environ import Constraint, Expression, RangeSet, value

from solardesal.costing.distillers import cost_msf
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.unit_models import heat_transfer
from solardesal.unit_models.base import parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.water.distiller import DIFFERENCES, TEMPERATURES, WATER, DistillerData, K
from solardesal.unit_models.water.msf_estimate import estimate_msf

MSF: Any  # defined by the decorator

MAX_STAGES = 80  # 1 K of flash in each stage, from 110 to 30 C
_KHUBAR_TUBE_AREA = 22.2 * unit("m**2/kg*s")  # of its heater and recovery stages, for each kg/s through them


@declare_process_block_class("MSF")
class MSFData(DistillerData):
    """Brine leaves a heater at the top temperature and flashes down a row of stages, whose vapour preheats it.

    Index 0 is the heater's outlet. Stage i's vapour V is saturated at Tv = T - BPE - allowance, and condenses at
    Tc = Tv - demister loss on tubes whose flow W leaves at t. Distillate flashes again in each stage.

        B[i] = B[i-1] - V[i]        B[i] x[i] = B[0] x[0]        B[i-1] h[i-1] = V[i] h_vapour[i] + B[i] h[i]
        W (h_tube[i] - h_tube[i+1]) = V[i] (h_vapour[i] - h_water[i]) + sum(V[:i]) (h_water[i-1] - h_water[i]) - loss
        t[i] = Tc[i] - (Tc[i] - t[i+1]) exp(-U(Tc[i]) A / (W cp))

    With `has_flat_non_equilibrium=False` the allowance follows each stage's temperature and flash, and with
    `has_flat_vapour_loss=False` the demister loss is that of one pressure drop. Both then grow as the stages cool.
    Otherwise they are the constants `non_equilibrium` and `vapour_loss`.

    Once-through, seawater fills all the tubes. With recirculation it cools only the last, rejection stages; part of
    it then joins the last stage's brine, after the blowdown, to fill the others. Each section's stages have one area.

    Fix the seawater's temperature, pressure and salinity and the state of the heating supply. For design, fix
    `capacity`, `temperature_brine[0]`, `recycle_ratio` and a heating liquid's outlet temperature, and with
    recirculation `recovery`, `heater_rise` and `condenser_rise`. For rating, fix the areas, `flow_brine[0]` and a
    heating liquid's flow, and with recirculation `flow_intake` and `flow_feed_total`.

    >>> from solardesal.unit_models.heat_transfer import flash_superheat
    >>> [round(flash_superheat(273.15 + brine_c, 2.5, 0.3, 2.6, 180), 2) for brine_c in (100, 70, 40)]
    [0.4, 0.72, 1.31]
    """

    CONFIG = DistillerData.CONFIG()
    CONFIG.declare(
        "number_stages", ConfigValue(22, In(range(2, MAX_STAGES + 1)), "The number of stages in all, from 2 to 80")
    )
    CONFIG.declare(
        "layout", ConfigValue("recirculation", In(["recirculation", "once_through"]), "The path of the brine")
    )
    CONFIG.declare(
        "number_rejection_stages",
        ConfigValue(3, In(range(1, MAX_STAGES)), "The number of stages that seawater cools, with recirculation"),
    )
    CONFIG.declare(
        "has_flat_non_equilibrium",
        ConfigValue(True, Bool, "Whether all stages have the same non-equilibrium allowance"),
    )
    CONFIG.declare(
        "stage_coefficient",
        ConfigValue(
            None, PositiveFloat, "The stages' heat transfer coefficient in W/m2/K, in place of the correlation"
        ),
    )
    CONFIG.declare(
        "heater_coefficient",
        ConfigValue(None, PositiveFloat, "The brine heater's coefficient in W/m2/K, if a condensing vapour heats it"),
    )

    reported = (
        *("capacity", "capacity_factor", "gor", "recovery", "recycle_ratio", "heat_duty", "electricity"),
        *("area_heater", "area_recovery", "area_rejection", "area_total"),
    )
    default_costing_method = staticmethod(cost_msf)

    @property
    def rejects_water(self) -> bool:
        return self.config.layout == "recirculation"

    def build(self) -> None:
        super().build()
        count = self.config.number_stages
        self.last_recovery = count - self.config.number_rejection_stages * self.rejects_water
        if self.last_recovery < 1:
            raise ConfigurationError(f"{self.name} has no recovery stage. Give it more stages than rejection stages.")
        self.stages, self.levels = RangeSet(count), RangeSet(0, count)
        self._build_losses()
        self._build_flashing()
        self._build_tubes()
        self._build_heater()
        self._build_limits()
        self._build_pumps()

    def _build_losses(self) -> None:
        """With the boiling-point elevation, the two constants make about the 1.2 K of the Khubar II model."""
        if self.config.has_flat_non_equilibrium:
            self.non_equilibrium = parameter("K", "Brine leaving over its boiling point", 0.25)
        self.brine_depth = parameter("m", "Depth of the brine in a stage (an assumption)", 0.3)
        self.stage_length = parameter("m", "Length of a stage (as in a design for Aqaba)", 2.6)
        self.brine_load = parameter("kg/m/s", "Brine for each metre of a stage's width (as at Aqaba)", 180.0)
        self.add_vapour_loss(flat_k=0.15)

    def _flash_superheat(self, brine: Any, drop: Any) -> Any:
        return heat_transfer.flash_superheat(brine, drop, self.brine_depth, self.stage_length, self.brine_load)

    def allowance(self, brine: Any, drop: Any) -> Any:
        """How far above its boiling point brine leaves a stage, at this temperature and after this flash."""
        return self.non_equilibrium if self.config.has_flat_non_equilibrium else self._flash_superheat(brine, drop)

    def _build_pumps(self) -> None:
        """At one speed in the tubes, their length and so their friction follow the area for each kg/s through them."""
        self.pressure_rise_recycle = parameter("Pa", "Friction in tubes as long as Khubar II's (an assumption)", 5e5)
        tubes = self.area_heater + self.last_recovery * self.area_recovery
        rise = self.pressure_rise_recycle * tubes / self.flow_brine[0] / _KHUBAR_TUBE_AREA
        if self.rejects_water:  # the recycle is drawn from a vacuum, and must not boil in the heater
            rise += seawater.saturation_pressure(self.temperature_brine[0])
        self.add_pumps((self.flow_brine[0], rise))

    def _coefficient(self, surface: str, condensing: Any) -> Any:
        known = self.config[f"{surface}_coefficient"]
        return heat_transfer.flash_coefficient(condensing) if known is None else known * unit("W/m**2/K")

    def distillate_before(self, stage: int) -> Any:
        return self.flow_brine[0] - self.flow_brine[stage - 1]

    def _build_flashing(self) -> None:
        stages, levels, last = self.stages, self.levels, self.stages.last()
        profile = {i: ZERO_C + 90 - 50 * i / last for i in levels}
        T = self.temperature_brine = variable("K", "Brine leaving", profile, levels, bounds=TEMPERATURES)
        Tv = self.temperature_vapour = variable("K", "Saturation in the stage", 330.0, stages, bounds=TEMPERATURES)
        x = self.salinity = variable("", "Salt in the brine, by mass", 0.06, levels, bounds=(0, 0.25))
        B = self.flow_brine = variable("kg/s", "Brine leaving", 100.0, levels)
        self.recycle_ratio = variable(
            "", "Flow of brine through the heater, as a multiple of the flow of distillate", 12.0, bounds=(2, None)
        )
        drop = self.temperature_drop = variable("K", "Flash in the stage", 2.5, stages, bounds=DIFFERENCES)
        V = self.flow_vapour = Expression(stages, rule=lambda _, i: B[i - 1] - B[i])
        h = self.enthalpy_brine = Expression(levels, rule=lambda _, i: seawater.enthalpy(T[i], x[i]))
        self.add_vapour_side(stages)
        h_vapour = self.enthalpy_vapour

        self.salt_balance = Constraint(stages, rule=lambda _, i: x[i] == x[0] * B[0] / B[i])
        self.energy_balance = Constraint(
            stages, rule=lambda _, i: B[i - 1] * h[i - 1] == V[i] * h_vapour[i] + B[i] * h[i]
        )
        self.brine_drop = Constraint(stages, rule=lambda _, i: drop[i] == T[i - 1] - T[i])

        @self.Constraint(stages)
        def boiling_point(_: Any, i: int) -> Any:
            return Tv[i] == T[i] - seawater.boiling_point_elevation(T[i], x[i]) - self.allowance(T[i], drop[i])

        self.production = Constraint(expr=self.flow_product == B[0] - B[last])
        self.circulation = Constraint(expr=B[0] == self.recycle_ratio * self.flow_product)

    def _build_tubes(self) -> None:
        stages, last, x, B = self.stages, self.stages.last(), self.salinity, self.flow_brine
        t = self.temperature_tubes = variable("K", "Leaving the tubes", 330.0, stages, bounds=TEMPERATURES)
        self.area_recovery = variable("m**2", "Area of each recovery stage", 100.0)

        def recovers(i: int) -> bool:
            return i <= self.last_recovery

        h_tube = self.enthalpy_tubes = Expression(
            stages, rule=lambda _, i: seawater.enthalpy(t[i], x[0] if recovers(i) else self.salinity_feed)
        )
        entering = {i: (t[i + 1], h_tube[i + 1]) for i in stages if i < last}
        entering[last] = self.sea.temperature, self.enthalpy_sea
        leaving = {"brine": self.temperature_brine[last]}
        area = self.last_recovery * self.area_recovery
        if self.rejects_water:
            warmed = self.last_recovery + 1
            self.area_rejection = variable("m**2", "Area of each rejection stage", 100.0)
            self.condenser_rise = variable("K", "Rise of seawater in the rejection stages", 7.0, bounds=DIFFERENCES)
            self.temperature_recycle = variable("K", "Entering the recovery tubes", 313.0, bounds=TEMPERATURES)
            h_recycle = seawater.enthalpy(self.temperature_recycle, x[0])
            returned = B[0] - self.flow_feed
            self.recycle_salt = Constraint(expr=x[0] * B[0] == returned * x[last] + self.flow_feed * self.salinity_feed)
            self.recycle_energy = Constraint(
                expr=h_recycle * B[0] == returned * self.enthalpy_brine[last] + self.flow_feed * h_tube[warmed]
            )
            self.condenser_outlet = Constraint(expr=t[warmed] == self.sea.temperature + self.condenser_rise)
            entering[self.last_recovery], leaving["cooling_outlet"] = (self.temperature_recycle, h_recycle), t[warmed]
            area += (last - self.last_recovery) * self.area_rejection
            add_limit(self, "recycle", "the minimum flow of recirculated brine, 0 kg/s", 100 * returned / B[0])
        else:
            self.single_pass_salinity = Constraint(expr=x[0] == self.salinity_feed)
            self.single_pass_intake = Constraint(expr=self.flow_intake == B[0])
            self.single_pass_feed = Constraint(expr=self.flow_feed_total == B[0])
        self.area_stages = Expression(expr=area)
        self.tie_outlet_temperatures(leaving)

        @self.Constraint(stages)
        def tube_balance(_: Any, i: int) -> Any:
            loss = self.heat_loss_fraction * self.heat_duty / last
            return self.heat_released[i] - loss == (B[0] if recovers(i) else self.flow_intake) * (
                h_tube[i] - entering[i][1]
            )

        @self.Constraint(stages)
        def tube_transfer(_: Any, i: int) -> Any:
            flow, salinity = (B[0], x[0]) if recovers(i) else (self.flow_intake, self.salinity_feed)
            condensing, inlet = self.temperature_condensing[i], entering[i][0]
            conductance = self._coefficient("stage", condensing) * (
                self.area_recovery if recovers(i) else self.area_rejection
            )
            capacity_rate = flow * seawater.heat_capacity((inlet + t[i]) / 2, salinity)
            return t[i] == heat_transfer.tube_outlet(condensing, inlet, conductance / capacity_rate)

    def _build_heater(self) -> None:
        top, preheated = self.temperature_brine[0], self.temperature_tubes[1]
        self.area_heater = variable("m**2", "Area of the brine heater", 100.0)
        self.heater_rise = variable("K", "Rise of brine in the heater", 6.0, bounds=DIFFERENCES)
        self.heater_inlet = Constraint(expr=self.heater_rise == top - preheated)
        self.heater_balance = Constraint(
            expr=self.heat_duty == self.flow_brine[0] * (self.enthalpy_brine[0] - self.enthalpy_tubes[1])
        )
        self.add_heating_surface(
            self.area_heater, preheated, top, self._coefficient("heater", self.temperature_heating)
        )
        self.area_total = Expression(expr=self.area_heater + self.area_stages, doc="Total area")

    def _build_limits(self) -> None:
        """All are assumptions."""
        T = self.temperature_brine
        self.add_limits(top=T[0], last=T[self.stages.last()], max_top_c=110, max_heating_c=120)
        self.min_stage_drop = parameter("K", "To drive brine from stage to stage", 1.0)
        add_limit(
            self,
            "drop",
            "the least flash in a stage",
            *((T[i - 1] - T[i] - self.min_stage_drop) / K for i in self.stages),
            design_only=True,
        )
        approaches = (self.temperature_condensing[i] - self.temperature_tubes[i] for i in self.stages)
        self.min_stage_approach = parameter("K", "Between vapour and the brine leaving the tubes", 1.0)
        margins = ((approach - self.min_stage_approach) / K for approach in approaches)
        add_limit(self, "stages", "the least temperature approach in the stages", *margins, design_only=True)

    def equipment(self) -> list[Equipment]:
        built = [
            Equipment("heater_area_m2", self.area_heater, "m**2", "the tubes of the brine heater"),
            Equipment("recovery_stage_area_m2", self.area_recovery, "m**2", "the tubes of each recovery stage"),
        ]
        if self.rejects_water:
            built += [
                Equipment("rejection_stage_area_m2", self.area_rejection, "m**2", "the tubes of each rejection stage"),
                Equipment("recycle_pump_kg_per_s", self.flow_brine[0], "kg/s", "the brine recycle pump", True),
            ]
        return built + super().equipment()

    def controls(self) -> list[Control]:
        recycle = [Control(self.flow_brine[0], "the flow of recirculated brine")] if self.rejects_water else []
        return super().controls() + recycle

    def estimate(self) -> None:
        estimate_msf(self)

    def specifications(self) -> Iterable[Any]:
        sections = [self.recovery, self.condenser_rise, self.heater_rise] if self.rejects_water else []
        size = [self.capacity, self.sea.flow_mass_phase_comp[WATER], self.heating_flow]
        return *self.supply_specifications(), *sections, self.recycle_ratio, self.temperature_brine[0], *size

    def warnings(self) -> list[str]:
        last = self.stages.last()
        top, bottom = self.temperature_brine[0].value, self.temperature_brine[last].value
        notes = self.range_warnings(bottom, top, self.salinity[last].value)
        low, high = heat_transfer.FLASH_RANGE_C
        if self.config.has_flat_non_equilibrium:
            flat = self.non_equilibrium.value
            coldest = value(self._flash_superheat(self.temperature_brine[last], self.temperature_drop[last]))
            if coldest > 2 * flat:
                notes.append(
                    f"Every stage is given a non-equilibrium allowance of {flat:g} K, but the correlation gives "
                    f"{coldest:.1f} K in the last. The distiller's area and heat are probably too low."
                )
        elif bottom - ZERO_C < low - 1e-3 or top - ZERO_C > high + 1e-3:
            notes.append(
                f"The non-equilibrium allowance is taken to hold from {low:g} to {high:g} C, and is used from "
                f"{bottom - ZERO_C:.1f} to {top - ZERO_C:.1f} C."
            )
        return notes
