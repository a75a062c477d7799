"""MED with thermal vapour compression as a part of a plant."""

from collections.abc import Sequence
from typing import Any

from solardesal.errors import InfeasibleError, InputError
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Count, Decision
from solardesal.flowsheets.assembly.part import Part
from solardesal.flowsheets.inputs import decision
from solardesal.flowsheets.parts.water.distiller import check_distiller_limits, specify_distiller
from solardesal.flowsheets.parts.water.multi_effect import EffectsDesign, MedSettings, MultiEffect
from solardesal.property_packages.algebra import ATMOSPHERE, ZERO_C
from solardesal.property_packages.liquids import LIQUIDS
from solardesal.property_packages.steam import Steam
from solardesal.settings import setting

_STEAM = Steam()
_LEAST_BAR, _TYPICAL_BAR = 1.0, 5.0
_TYPICAL_CONDENSING_C, _TYPICAL_SUPPLY_OVER_STEAM_K = 70.0, 40.0


def _boiling_c(bar: float) -> float:
    return _STEAM.saturation_temperature(1e5 * bar) - ZERO_C


class TvcSettings(MedSettings):
    suction_effect: int | None = setting(
        None, "Effect from which the ejector draws vapour; the last if not given", 2, 40
    )
    min_pinch_k: float = setting(5.0, "Least difference between the hot liquid and the motive steam", 0.5, 50)


class TvcDesign(EffectsDesign):
    motive_bar: float | None = decision("Absolute pressure of the saturated steam that drives the ejector", 1, 35)
    condensing_c: float | None = decision("Temperature at which the ejector's steam heats the first effect", 45, 130)
    suction_c: float | None = decision(
        "Temperature of the brine in the suction effect, unless that is the last", 20, 110
    )
    return_c: float | None = decision("Temperature of the liquid that returns from the steam generator", 100, 390)


class MultiEffectTvc(MultiEffect):
    """An MED whose first effect is heated by a steam ejector. The plant's hot liquid raises the motive steam."""

    Settings, Design = TvcSettings, TvcDesign
    count = Count("effects", typical=8, first=14)
    cost_groups = (*MultiEffect.cost_groups, "ejector")
    blends_its_supply = False
    coldest_typical_c = 38.0  # colder vapour is beyond the ejector's range

    def check_joins(self, parts: Sequence[Part]) -> None:
        super().check_joins(parts)
        if self.heat_from != "supply":
            raise InputError(f"{self.name} raises its own motive steam from a hot liquid. Give it heat='supply'.")

    def check(self, inputs: Any) -> None:
        check_distiller_limits(inputs, self.name)
        self.check_preheaters(inputs)
        rising = ("last_effect_c", "suction_c", "top_brine_c", "condensing_c", "return_c", "field_outlet_c")
        inputs.require_rising("feed.temperature_c", *(f"design.{self.key(name)}" for name in rising))
        suction = getattr(inputs, self.name).suction_effect
        effects = self.given_count or getattr(inputs.design, "effects", None)
        if suction and effects and suction > effects:
            raise InputError(f"{self.name}.suction_effect is {suction}, but there are {effects} effects. Lower it.")
        if suction in (None, effects):
            inputs.require_unset(
                f"design.{self.key('suction_c')}", because="while the ejector draws from the last effect"
            )
        bar = getattr(inputs.design, self.key("motive_bar")) or _LEAST_BAR
        needed = _boiling_c(bar) + getattr(inputs, self.name).min_pinch_k
        if (hottest := self._hottest_supply(inputs)) and hottest[1] <= needed:
            raise InputError(
                f"Motive steam at {bar:g} bar needs a liquid above {needed:.0f} C, but {hottest[0]} allows only "
                f"{hottest[1]:g} C. Change that input, or use a lower pressure or the plant med."
            )

    @staticmethod
    def _hottest_supply(inputs: Any) -> tuple[str, float] | None:
        """The input that limits the hot liquid's temperature, and that temperature."""
        if hasattr(inputs, "heat") and inputs.heat.source == "bought":
            return "heat.temperature_c", inputs.heat.temperature_c
        if inputs.design.field_outlet_c is not None:
            return "design.field_outlet_c", inputs.design.field_outlet_c
        medium = getattr(inputs.storage, "medium", None)
        return ("storage.medium", LIQUIDS[medium].max_c) if medium else None

    def add_unit(self) -> Any:
        fs, settings = self.fs, self.settings
        suction = settings.suction_effect or self.number
        if suction > self.number:
            message = f"The ejector cannot draw from effect {suction} of {self.number}. Give design.effects"
            raise InfeasibleError(message, violation=1e6 * (suction - self.number))
        if fs.component("steam") is None:
            fs.steam = m.WorkingFluidParameterBlock()
        least_c = (self.pinned("top_brine_c") or 0) + settings.min_approach_k + 1
        condensing_c = self.pinned("condensing_c") or min(max(_TYPICAL_CONDENSING_C, least_c), settings.max_heating_c)
        packages = {"property_package": self.seawater, "heating_property_package": fs.steam}
        med = self.add_med(condensing_c, suction_effect=suction, has_tube_limits=True, **packages)
        specify_distiller(med, self.feed, settings)
        self.decide(condensing_c=Decision(med.temperature_heating, condensing_c, ZERO_C))
        if med.has_tail:
            ends = ("top_brine_c", "last_effect_c")
            top, last = (self.pinned(name) or self.plant.decisions[self.key(name)].typical or 0 for name in ends)
            in_equal_steps = top - (top - last) * (suction - 1) / (self.number - 1)
            self.decide(suction_c=Decision(med.temperature_brine[suction], in_equal_steps, ZERO_C))
        self._add_steam_circuit(med)
        self._decide_steam()
        if self.pinned("motive_bar") is None:
            about = "the least motive pressure, 1 atm, below which the steam generator would draw in air"
            above = 100 * (self.ejector.ends[0].pressure / (ATMOSPHERE * m.units.Pa) - 1)
            m.add_limit(self.ejector, "atmosphere", about, above, design_only=True)
        if None in (self.pinned("motive_bar"), self.pinned("last_effect_c")):  # with both pinned, it only warns
            self.ejector.limit_motive_ratio()
        return med

    def _named(self, word: str) -> str:
        return word if self.is_alone else f"{self.name}_{word}"

    def _add_steam_circuit(self, med: Any) -> None:
        fs = self.fs
        generator = m.SteamGenerator(property_package=fs.steam, heating_property_package=self.heat.package)
        ejector = m.SteamEjector(property_package=fs.steam)
        self.generator, self.ejector = generator, ejector
        fs.add_component(self._named("steam_generator"), generator)
        fs.add_component(self._named("ejector"), ejector)
        m.set_limit(generator.min_pinch, f"{self.name}.min_pinch_k", self.settings.min_pinch_k)
        for name, source, destination in (
            ("motive_steam", generator.outlet, ejector.motive_inlet),
            ("drawn_vapour", med.vapour_outlet, ejector.suction_inlet),
            ("heating_steam", ejector.outlet, med.heating_inlet),
            ("condensate", med.heating_outlet, generator.inlet),
        ):
            fs.add_component(self._named(name), m.Arc(source=source, destination=destination))
        followers = {"med": med.capacity_factor, "ejector": ejector.capacity_factor}
        for share in followers.values():
            share.unfix()
        self.same_hours = m.Constraint(list(followers), rule=lambda _, n: followers[n] == generator.capacity_factor)
        fs.add_component(self._named("same_hours"), self.same_hours)

    def _decide_steam(self) -> None:
        """The typical steam is as hot as the supply allows, with room for the pinch."""
        pinch, hottest = self.settings.min_pinch_k, self._hottest_supply(self.inputs)
        hottest_c = hottest[1] if hottest else self.heat.package.liquid.max_c
        within_c = (self.pinned("return_c") or hottest_c - 10) - pinch - 1
        within_bar = _STEAM.saturation_pressure(min(within_c, 200) + ZERO_C) / 1e5
        bar = self.pinned("motive_bar") or max(min(_TYPICAL_BAR, within_bar), ATMOSPHERE / 1e5)
        least_c = _boiling_c(bar) + pinch
        return_c = self.pinned("return_c") or min(least_c + 1, (least_c + hottest_c) / 2)
        self.decide(
            motive_bar=Decision(self.ejector.ends[0].pressure, bar, scale=1e5),
            return_c=Decision(self.generator.heating_ends[1].temperature, return_c, ZERO_C),
        )
        self.heat.serve(self, self.generator, min(return_c + _TYPICAL_SUPPLY_OVER_STEAM_K, hottest_c) - 5)

    def operation(self) -> dict[str, Any]:
        generator = self.generator
        ties = {"heated": generator, "running": generator.capacity_factor, "followers": [generator]}
        return super().operation() | ties

    def close(self) -> None:
        super().close()
        # The rest of a closed circuit implies the flow that closes it.
        self.fs.component(self._named("condensate")).expanded_block.flow_mass_equality.deactivate()

    def hold_typical_sizes(self) -> None:
        """A design that is only simulated may pass the ejector's highest motive ratio, and is then warned of."""
        super().hold_typical_sizes()
        if (limit := self.ejector.limits.component("motive_ratio")) is not None:
            limit.deactivate()

    def prepare(self) -> None:
        """Go round the circuit twice, since the share of vapour drawn off depends on the MED's own estimate."""
        med, (motive, suction, mixed), (water, steam) = self.unit, self.ejector.ends, self.generator.ends
        heating, condensate = med.heating_ends
        m.evaluate(self.same_hours)
        m.guess(motive.enth_mass, _STEAM.point("vapour", *self._saturated(motive.pressure.value)).enthalpy)
        m.guess(steam.pressure, motive.pressure)
        m.guess(steam.enth_mass, motive.enth_mass)
        m.guess(heating.enth_mass, max(mixed.enth_mass.value, 2.6e6))
        for _ in range(2):
            m.guess(heating.pressure, _STEAM.saturation_pressure(med.temperature_heating.value))
            super().prepare()
            _copy(med.properties_vapour[0], suction)
            m.guess(mixed.pressure, heating.pressure)
            self.ejector.prepare()
            m.guess(med.suction_share, 1 / (1 + self.ejector.motive_ratio))
            m.guess(heating.enth_mass, mixed.enth_mass)
        _copy(condensate, water)
        self.generator.prepare()

    @staticmethod
    def _saturated(pressure: float) -> tuple[float, float]:
        return _STEAM.saturation_temperature(pressure), pressure

    def own_figures(self) -> dict[str, Any]:
        """The heat and the GOR are those of the motive steam."""
        med, generator, ejector = self.unit, self.generator, self.ejector
        return super().own_figures() | {
            "gor": m.value(med.gor * med.heat_duty / generator.heat_duty),
            "heat_kwh_per_m3": self.heat_kwh_per_m3(generator.heat_duty),
            "motive_steam_kg_per_s": m.value(ejector.ends[0].flow_mass / ejector.capacity_factor),
            "motive_ratio": ejector.motive_ratio.value,
            "compression_ratio": m.value(ejector.compression_ratio),
        }


def _copy(source: Any, target: Any) -> None:
    for name, variable in source.define_state_vars().items():
        m.guess(target.component(name), variable)
