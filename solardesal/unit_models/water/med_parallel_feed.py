"""Multi-effect distillation with parallel feed."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import Bool, ConfigValue, In, PositiveInt
from pyomo.environ import Constraint, Expression, RangeSet, value

from solardesal.costing.distillers import cost_med
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.solver.evaluation import number_of
from solardesal.unit_models import heat_transfer
from solardesal.unit_models.base import evaluate, parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.limits import add_limit, margin
from solardesal.unit_models.water.distiller import DIFFERENCES, TEMPERATURES, WATER, DistillerData, K
from solardesal.unit_models.water.med_estimate import estimate_med

MEDParallelFeed: Any  # defined by the decorator

MAX_EFFECTS = 40  # each needs over 1 K, and scale and the vacuum leave about 40 K


@declare_process_block_class("MEDParallelFeed")
class MEDParallelFeedData(DistillerData):
    """Effects in series, each with its own feed; brine and distillate flash from one to the next.

    Effect i boils its feed F at T. Its vapour V is saturated at Tv = T - BPE, and condenses at Tc = Tv - losses in
    preheater i and in the tubes of effect i + 1, or after the last effect in the condenser.

        B[i] = B[i-1] + F[i] - V[i]                  B[i] x[i] = B[i-1] x[i-1] + F[i] x_feed
        Q[i] - loss + F[i] h_feed[i] + B[i-1] h_brine[i-1] = V[i] h_vapour[i] + B[i] h_brine[i]
        Q[i+1] + Q_preheater[i] = V[i] (h_vapour[i] - h_water[i]) + sum(V[:i]) (h_water[i-1] - h_water[i])
        Q[i] = U(T[i]) A (Tc[i-1] - T[i])

    Effects after the first have one area, and so have the preheaters. Fix the seawater's temperature, pressure and
    salinity and the state of the heating supply. Then, for design, fix `capacity`, `recovery`, the first and last
    `temperature_brine`, `condenser_rise`, `preheater_approach`, and a heating liquid's outlet temperature. For
    rating, fix the areas, `flow_intake`, the sum `flow_feed_total`, and a heating liquid's flow.

    With a `suction_effect`, vapour leaves that effect through `vapour_outlet` for an ejector, and returns in the
    heating steam; that much of the condensate joins the distillate. Fix `suction_share` too. If effects follow the
    suction they have an area of their own, so also fix the suction effect's `temperature_brine`.

    >>> from solardesal.property_packages.seawater import sulphate_saturation_salinity
    >>> round(900 * sulphate_saturation_salinity(273.15 + 70), 1)  # g/kg allowed in an effect at 70 C
    62.8
    """

    CONFIG = DistillerData.CONFIG()
    CONFIG.declare(
        "number_effects", ConfigValue(8, In(range(2, MAX_EFFECTS + 1)), "The number of effects, from 2 to 40")
    )
    CONFIG.declare("has_preheaters", ConfigValue(True, Bool, "Whether vapour from each effect preheats the feed"))
    CONFIG.declare(
        "feed_split", ConfigValue("equal_salinity", In(["equal_salinity", "equal_flow"]), "What the effects have alike")
    )
    CONFIG.declare("suction_effect", ConfigValue(None, PositiveInt, "The effect from which an ejector draws vapour"))
    CONFIG.declare(
        "has_tube_limits", ConfigValue(False, Bool, "Whether wetting and calcium sulphate are limits, or only warn")
    )

    #: Whether the brine of each effect is sprayed over the tubes of the next.
    is_forward_feed = False

    reported = (
        *("capacity", "capacity_factor", "gor", "recovery", "heat_duty", "electricity"),
        *("area_first", "area_effect", "area_preheater", "area_condenser", "area_total"),
    )
    default_costing_method = staticmethod(cost_med)

    def build(self) -> None:
        super().build()
        count = self.config.number_effects
        self.effects, self.later_effects, self.earlier_effects = (
            RangeSet(count),
            RangeSet(2, count),
            RangeSet(count - 1),
        )
        suction = self.config.suction_effect
        self.has_tail = suction is not None and suction < count  # effects that follow the suction
        self._build_variables()
        self._build_effects()
        self._build_feed_split()
        self._build_vapour_paths()
        self._build_feed_train()
        self._build_areas()
        self._build_limits()
        self._build_tube_limits()
        self.add_pumps()

    def _build_outlets(self) -> None:
        super()._build_outlets()
        if (suction := self.config.suction_effect) is None:
            return
        if not 2 <= suction <= self.config.number_effects:
            raise ConfigurationError(f"{self.name} has no effect {suction} to draw from. Use 2 to number_effects.")
        fluid = getattr(self.config.heating_property_package, "working_fluid", None)
        if fluid is None or fluid.name != "steam":
            raise ConfigurationError(
                f"{self.name} has a suction_effect. Heat it with a steam WorkingFluidParameterBlock."
            )
        self.add_stream("vapour_outlet", "properties_vapour", False, "heating_property_package")

    @property
    def condensate_kept(self) -> Any:
        """The mean flow of the heating steam's condensate that joins the distillate, if any does."""
        return None if self.config.suction_effect is None else self._outlets["vapour_outlet"].flow_mass

    def _build_variables(self) -> None:
        effects, last = self.effects, self.effects.last()
        boiling = {i: ZERO_C + 68 - 30 * (i - 1) / (last - 1) for i in effects}
        self.temperature_brine = variable("K", "Boiling brine", boiling, effects, bounds=TEMPERATURES)
        self.temperature_vapour = variable("K", "Saturation in the effect", boiling, effects, bounds=TEMPERATURES)
        self.temperature_leaving = variable("K", "Brine leaving", boiling, effects, bounds=TEMPERATURES)
        self.temperature_feed = variable("K", "Feed", boiling, effects, bounds=TEMPERATURES)
        self.temperature_drop = variable(
            "K", "Temperature drop from the brine of the effect before", 3.0, self.later_effects, bounds=DIFFERENCES
        )
        self.salinity = variable("", "Salt in the brine, by mass", 0.06, effects, bounds=(0, 0.25))
        self.flow_sprayed = variable("kg/s", "Feed to the effect", 3.0, effects)
        self.flow_vapour = variable("kg/s", "Vapour, boiled and flashed from brine", 1.0, effects)
        self.flow_brine = variable("kg/s", "Brine leaving", 2.0, effects)
        self.heat_effect = variable("W", "Heat through the tubes", 3e6, effects)
        self.heat_condenser = variable("W", "Heat to the condenser", 3e6)
        self.heat_drawn = parameter("W", "Heat in vapour drawn from the last effect, as by a thermocompressor", 0.0)
        self.condenser_rise = variable("K", "Rise of seawater in the condenser", 5.0, bounds=DIFFERENCES)
        self.cleanliness = parameter("", "Heat-transfer coefficient of the later effects over the correlation's", 1.0)
        self.vent_fraction = parameter("", "Share of each effect's vapour that passes straight to the condenser", 0.0)
        self.add_vapour_loss(flat_k=0.2)
        self.add_vapour_side(effects)

    def _build_effects(self) -> None:
        effects, later, last = self.effects, self.later_effects, self.effects.last()
        T, Tv, x = self.temperature_brine, self.temperature_vapour, self.salinity
        F, V, B, Q = self.flow_sprayed, self.flow_vapour, self.flow_brine, self.heat_effect
        h_feed = self.enthalpy_feed = Expression(
            effects, rule=lambda _, i: seawater.enthalpy(self.temperature_feed[i], self.salinity_feed)
        )
        h_brine = self.enthalpy_brine = Expression(
            effects, rule=lambda _, i: seawater.enthalpy(self.temperature_leaving[i], x[i])
        )
        h_vapour = self.enthalpy_vapour

        def arriving(i: int, carried: Any) -> Any:
            """What the brine of the effect before brings in."""
            return B[i - 1] * carried[i - 1] if i > 1 else 0

        @self.Constraint(effects)
        def mass_balance(_: Any, i: int) -> Any:
            return B[i] == (B[i - 1] if i > 1 else 0) + F[i] - V[i]

        @self.Constraint(effects)
        def salt_balance(_: Any, i: int) -> Any:
            return B[i] * x[i] == arriving(i, x) + F[i] * self.salinity_feed

        @self.Constraint(effects)
        def energy_balance(_: Any, i: int) -> Any:
            loss = self.heat_loss_fraction * self.heat_duty / last
            return Q[i] - loss + F[i] * h_feed[i] + arriving(i, h_brine) == V[i] * h_vapour[i] + B[i] * h_brine[i]

        @self.Constraint(effects)
        def boiling_point(_: Any, i: int) -> Any:
            return Tv[i] == T[i] - seawater.boiling_point_elevation(T[i], x[i])

        self.brine_drop = Constraint(later, rule=lambda _, i: self.temperature_drop[i] == T[i - 1] - T[i])

        @self.Constraint(effects, doc="The share of the brine that arrived by flashing stays above its boiling point")
        def non_equilibrium(_: Any, i: int) -> Any:
            if i == 1 or self.is_forward_feed:  # a film on the tubes leaves at its boiling point
                return self.temperature_leaving[i] == T[i]
            excess = heat_transfer.brine_superheat(self.temperature_drop[i], Tv[i]) * B[i - 1] / B[i]
            return self.temperature_leaving[i] == T[i] + excess

        self.first_heat = Constraint(expr=Q[1] == self.heat_duty)
        self.production = Constraint(expr=self.flow_product == sum(V.values()))
        self.feed_total = Constraint(expr=self.flow_feed_total == sum(F.values()))
        leaving = {"brine": self.temperature_leaving[last], "cooling_outlet": self.temperature_feed[last]}
        self.tie_outlet_temperatures(leaving)

    def _build_feed_split(self) -> None:
        alike = self.flow_sprayed if self.config.feed_split == "equal_flow" else self.salinity
        self.feed_split = Constraint(self.later_effects, rule=lambda _, i: alike[i] == alike[1])

    def _build_vapour_paths(self) -> None:
        """Define `heat_left`, which is `heat_released` after any vapour is vented, or drawn off by an ejector."""
        latent = {i: self.enthalpy_vapour[i] - self.enthalpy_distillate[i] for i in self.earlier_effects}
        vented = {i: self.vent_fraction * self.flow_vapour[i] * latent[i] for i in self.earlier_effects}
        heat = {i: self.heat_released[i] - vented[i] for i in self.earlier_effects}
        heat[self.effects.last()] = self.heat_released[self.effects.last()] + sum(vented.values())
        if (suction := self.config.suction_effect) is not None:
            vapour, (steam, condensate) = self._outlets["vapour_outlet"], self.heating_ends
            self.suction_share = variable("", "Share of the heating steam that was drawn off", 0.25, bounds=(0, 1))
            self.suction_flow = Constraint(expr=vapour.flow_mass == self.suction_share * steam.flow_mass)
            self.suction_enthalpy = Constraint(expr=vapour.enth_mass == self.enthalpy_vapour[suction])
            boiling = vapour.fluid.saturation_pressure(self.temperature_condensing[suction] / K) * unit("Pa")
            self.suction_pressure = Constraint(expr=vapour.pressure == boiling)
            drawn, enthalpy = vapour.flow_mass / self.capacity_factor, condensate.enth_mass
            for i in range(1, suction + 1) if self.config.has_distillate_flashing else ():
                heat[i] = heat[i] + drawn * (enthalpy - self.enthalpy_distillate[i])
                enthalpy = self.enthalpy_distillate[i]
            heat[suction] = heat[suction] - drawn * (vapour.enth_mass - enthalpy)
        self.heat_left = Expression(self.effects, rule=lambda _, i: heat[i])

    def _build_feed_train(self) -> None:
        """Seawater passes the condenser and then the preheaters from last to first, each effect drawing its feed."""
        last, Tf, h_feed = self.effects.last(), self.temperature_feed, self.enthalpy_feed
        self.flow_preheater = Expression(
            self.earlier_effects, rule=lambda _, i: sum(self.flow_sprayed[j] for j in range(1, i + 1))
        )

        @self.Constraint(self.earlier_effects)
        def heat_passed_on(_: Any, i: int) -> Any:
            return self.heat_effect[i + 1] == self.heat_left[i] - self.flow_preheater[i] * (h_feed[i] - h_feed[i + 1])

        self.condenser_heat = Constraint(expr=self.heat_condenser == self.heat_left[last] - self.heat_drawn)
        self.condenser_balance = Constraint(
            expr=self.heat_condenser == self.flow_intake * (h_feed[last] - self.enthalpy_sea)
        )
        self.condenser_outlet = Constraint(expr=Tf[last] == self.sea.temperature + self.condenser_rise)

    def _build_areas(self) -> None:
        last, T, Tc, Tf = (
            self.effects.last(),
            self.temperature_brine,
            self.temperature_condensing,
            self.temperature_feed,
        )
        self.area_first = variable("m**2", "Area of the first effect", 300.0)
        self.area_effect = variable("m**2", "Area of each later effect", 300.0)
        self.area_condenser = variable("m**2", "Area of the condenser", 300.0)
        if self.has_tail:
            self.area_tail_effect = variable("m**2", "Area of each effect after the suction", 150.0)
        self.add_heating_surface(self.area_first, T[1], T[1], heat_transfer.evaporator_coefficient(T[1]))

        @self.Constraint(self.later_effects)
        def effect_transfer(_: Any, i: int) -> Any:
            conductance = self.cleanliness * heat_transfer.evaporator_coefficient(T[i]) * self.area_of(i)
            return self.heat_effect[i] == conductance * (Tc[i - 1] - T[i])

        def warmed(i: int, inlet: Any, flow: Any, area: Any) -> Any:
            capacity_rate = flow * seawater.heat_capacity((inlet + Tf[i]) / 2, self.salinity_feed)
            conductance = heat_transfer.condenser_coefficient(Tc[i]) * area
            return Tf[i] == heat_transfer.tube_outlet(Tc[i], inlet, conductance / capacity_rate)

        self.condenser_transfer = Constraint(
            expr=warmed(last, self.sea.temperature, self.flow_intake, self.area_condenser)
        )
        area = sum(self.area_of(i) for i in self.effects) + self.area_condenser
        if self.config.has_preheaters:
            self.area_preheater = variable("m**2", "Area of each preheater", 10.0)
            self.preheater_approach = variable("K", "Vapour over feed leaving the first preheater", 3.0)
            self.preheater_difference = Constraint(expr=self.preheater_approach == Tc[1] - Tf[1])
            self.preheater_transfer = Constraint(
                self.earlier_effects,
                rule=lambda _, i: warmed(i, Tf[i + 1], self.flow_preheater[i], self.area_preheater),
            )
            area += (last - 1) * self.area_preheater
        else:
            self.no_preheating = Constraint(self.earlier_effects, rule=lambda _, i: Tf[i] == Tf[last])
        self.area_total = Expression(expr=area, doc="Total area")

    def area_of(self, effect: int) -> Any:
        """The area of one effect's tubes."""
        if effect == 1:
            return self.area_first
        return self.area_tail_effect if self.has_tail and effect > self.config.suction_effect else self.area_effect

    def _build_limits(self) -> None:
        """The top temperature is that of the plant at Almeria; the rest are assumptions."""
        last, T, Tc, Tf = (
            self.effects.last(),
            self.temperature_brine,
            self.temperature_condensing,
            self.temperature_feed,
        )
        self.add_limits(top=T[1], last=T[last], max_top_c=70, max_heating_c=80)
        self.min_effect_approach = parameter("K", "Across the tubes of an effect", 1.0)
        if self.config.feed_split == "equal_flow":
            margins = (1000 * (self.max_salinity - self.salinity[i]) for i in self.earlier_effects)
            add_limit(self, "effect_salinity", "the highest brine salinity in an effect", *margins)
        approaches = {
            "effects": [Tc[i - 1] - T[i] - self.min_effect_approach for i in self.later_effects],
            "condenser": [Tc[last] - Tf[last] - self.min_approach],
        }
        if self.config.has_preheaters:
            approaches["preheaters"] = [Tc[i] - Tf[i] - self.min_approach for i in self.earlier_effects]
        for name, kelvins in approaches.items():
            description = f"the least temperature approach in the {name}"
            add_limit(self, name, description, *(spare / K for spare in kelvins), design_only=True)

    def _build_tube_limits(self) -> None:
        """Tubes scale where their film of brine is too thin, or too salty for its temperature."""
        self.min_wetting = parameter("kg/s/m**2", "Least mean spray (as in SEDAT's 12-effect plant)", 0.0036)
        self.max_sulphate_saturation = parameter("", "Brine's salinity over that which deposits calcium sulphate", 0.9)

        passed_on = sum(self.flow_brine[i] for i in self.earlier_effects) if self.is_forward_feed else 0
        tubes = sum(self.area_of(i) for i in self.effects)
        self.wetting = Expression(expr=(self.flow_feed_total + passed_on) / tubes, doc="Mean spray on the tubes")

        @self.Expression(self.effects, doc="Salinity over that which deposits calcium sulphate")
        def sulphate_saturation(_: Any, i: int) -> Any:
            return self.salinity[i] / seawater.sulphate_saturation_salinity(self.temperature_brine[i])

        if self.config.has_tube_limits:
            wet = 10 * (1 - self.min_wetting / self.wetting)
            add_limit(self, "wetting", "the least wetting of the tubes", wet, design_only=True)
            clear = (100 * (self.max_sulphate_saturation - share) for share in self.sulphate_saturation.values())
            add_limit(self, "sulphate", "the highest calcium sulphate saturation", *clear)

    def equipment(self) -> list[Equipment]:
        areas = [
            Equipment("first_effect_area_m2", self.area_first, "m**2", "the tubes of the first effect"),
            Equipment("effect_area_m2", self.area_effect, "m**2", "the tubes of each later effect"),
            Equipment("condenser_area_m2", self.area_condenser, "m**2", "the tubes of the end condenser"),
        ]
        if self.config.has_preheaters:
            areas.append(Equipment("preheater_area_m2", self.area_preheater, "m**2", "the tubes of each preheater"))
        if self.has_tail:
            tail = "the tubes of each effect after the suction"
            areas.append(Equipment("tail_effect_area_m2", self.area_tail_effect, "m**2", tail))
        return areas + super().equipment()

    def hold_design_point(self) -> None:
        """A plant that was built to run beyond the calcium sulphate limit goes on doing so, with a warning."""
        if self.config.has_tube_limits and margin(self.limits.sulphate) < -1e-3:
            self.limits.sulphate.deactivate()

    def controls(self) -> list[Control]:
        """An ejector sets the heating temperature, if there is one."""
        is_driven = self.config.suction_effect is not None
        return [item for item in super().controls() if not (is_driven and item.quantity is self.temperature_heating)]

    def energy_added(self) -> float:
        return super().energy_added() - value(self.heat_drawn * self.capacity_factor)

    def estimate(self) -> None:
        estimate_med(self)

    def estimate_ports(self) -> None:
        if self.config.suction_effect is not None:
            evaluate(self.suction_flow, self.suction_enthalpy, self.suction_pressure)
        super().estimate_ports()

    def specifications(self) -> Iterable[Any]:
        first, *_, last = self.temperature_brine.values()
        preheating = [self.preheater_approach] if self.config.has_preheaters else []
        size = [self.capacity, self.sea.flow_mass_phase_comp[WATER], self.heating_flow]
        suction = [] if self.config.suction_effect is None else [self.suction_share]
        if self.has_tail:
            suction.append(self.temperature_brine[self.config.suction_effect])
        design = [self.recovery, *suction, *preheating, self.condenser_rise, last, first]
        return *self.supply_specifications(), *design, *size

    def warnings(self) -> list[str]:
        first, *_, last = (temperature.value for temperature in self.temperature_brine.values())
        notes = self.range_warnings(last, first, max(x.value for x in self.salinity.values()))
        if (spray := value(self.wetting)) < 0.999 * self.min_wetting.value:
            notes.append(
                f"The effects are sprayed with {spray:.2g} kg/s for each m2 of tube, where "
                f"{self.min_wetting.value:g} is needed to keep them wet. Lower the recovery, or use fewer effects."
            )
        worst = max(map(number_of, self.sulphate_saturation.values()))
        if worst > self.max_sulphate_saturation.value + 1e-4:
            notes.append(
                f"The brine reaches {100 * worst:.0f} % of calcium sulphate saturation, and may scale the tubes. "
                "Lower the recovery or the top brine temperature."
            )
        if first - ZERO_C > (hottest := seawater.SULPHATE_RANGE_C[1]) + 1e-3:
            notes.append(
                f"The solubility of calcium sulphate is taken to hold up to {hottest:g} C, and is used at "
                f"{first - ZERO_C:.1f} C."
            )
        return notes
