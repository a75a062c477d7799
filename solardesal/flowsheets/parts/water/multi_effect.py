"""Multi-effect distillation as a part of a plant."""

from collections.abc import Sequence
from typing import Any, Literal

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Count, Decision
from solardesal.flowsheets.inputs import Inputs, decision
from solardesal.flowsheets.parts.water.distiller import Distiller, DistillerDesign, DistillerSettings
from solardesal.flowsheets.parts.water.maker import typical_recovery
from solardesal.property_packages.algebra import ZERO_C
from solardesal.property_packages.seawater import sulphate_saturation_salinity
from solardesal.settings import setting


class MedSettings(DistillerSettings):
    feed: Literal["parallel", "forward"] = setting(
        "parallel", "Whether every effect gets fresh feed, or all of it enters the first and flows forward"
    )
    preheaters: bool = setting(True, "Whether vapour from each effect preheats the feed")
    max_top_brine_c: float = setting(70.0, "Hottest brine allowed, against scale", 40, 120)
    max_heating_c: float = setting(80.0, "Hottest heating fluid allowed, against scale on the first tubes", 45, 150)
    min_effect_approach_k: float = setting(1.0, "Least temperature difference across the tubes of an effect", 0.1, 10)
    min_wetting_kg_per_m2_s: float = setting(
        0.0036, "Least mean spray on the effects' tubes, against dry patches", 0, 1
    )
    max_sulphate_saturation: float = setting(
        0.9, "Highest salinity in an effect, over that at which seawater deposits calcium sulphate there", 0.1, 10
    )
    cleanliness: float = setting(
        1.0, "Heat transfer in the effects after the first, over that of clean tubes", 0.3, 1.3
    )
    vent_fraction: float = setting(0.0, "Share of each effect's vapour that is vented to the end condenser", 0, 0.05)


class EffectsDesign(DistillerDesign):
    effects: int | None = decision("Number of effects", 2, 40)
    last_effect_c: float | None = decision("Temperature of the brine in the last effect", 20, 80)
    preheater_approach_k: float | None = decision(
        "Temperature difference between the vapour and the feed that leaves the first preheater", 0.1, 30
    )


class MultiEffect(Distiller):
    """An MED, heated by the plant's hot liquid or, with `heat="cycle"`, by a turbine's exhaust."""

    Settings, Design, stage_word = MedSettings, EffectsDesign, "effect"
    count = Count("effects", typical=8, first=16)
    cost_groups: Sequence[str] = ("med", "distiller")
    rules = ("wetting", "sulphate")
    coldest_typical_c = 0.0  # of the last effect

    def __init__(self, name: str = "med", feed: str = "sea", heat: Any = "supply", **others: Any) -> None:
        super().__init__(name, feed, heat, **others)
        if self.count is not None and feed != "sea":  # salty feed boils cooler, so fewer effects fit
            self.count = Count("effects", typical=8, first=12)

    def check(self, inputs: Inputs) -> None:
        super().check(inputs)
        heating = "return_c" if self.heat_from == "supply" else "condensing_c"
        rising = (f"design.{self.key(name)}" for name in ("last_effect_c", "top_brine_c", heating))
        inputs.require_rising("feed.temperature_c", *rising)
        self.check_preheaters(inputs)

    def check_preheaters(self, inputs: Inputs) -> None:
        if not getattr(inputs, self.name).preheaters:
            unused = f"design.{self.key('preheater_approach_k')}"
            inputs.require_unset(unused, because=f"while {self.name}.preheaters is false")

    def add_distiller(self, heating_c: float, **packages: Any) -> Any:
        packages["has_tube_limits"] = True
        if self.heat_from == "cycle":
            return self.add_med(heating_c, **packages)
        med = self.add_med(self.pinned("return_c") or heating_c - 2, **packages)
        top_c = self.plant.decisions[self.key("top_brine_c")].typical or 0
        returned = min(top_c + self.settings.min_approach_k + 1, heating_c - 0.5)
        self.decide(return_c=Decision(med.heating_ends[1].temperature, returned, ZERO_C))
        return med

    def add_med(self, coldest_heating_c: float, **options: Any) -> Any:
        """Add the unit and its decisions, whose typical values keep clear of the limits and of whatever is pinned."""
        settings, feed = self.settings, self.feed
        options |= {"has_preheaters": settings.preheaters, "has_flat_vapour_loss": settings.vapour_loss_k is not None}
        kind = m.MEDForwardFeed if settings.feed == "forward" else m.MEDParallelFeed
        self.fs.add_component(self.name, med := kind(number_effects=self.number, **options))
        med.cleanliness.fix(settings.cleanliness)
        med.vent_fraction.fix(settings.vent_fraction)
        for variable, name in (
            (med.min_effect_approach, "min_effect_approach_k"),
            (med.min_wetting, "min_wetting_kg_per_m2_s"),
            (med.max_sulphate_saturation, "max_sulphate_saturation"),
        ):
            m.set_limit(variable, f"{self.name}.{name}", getattr(settings, name))
        clearance = settings.min_approach_k + 1
        top = self.pinned("top_brine_c") or min(settings.max_top_brine_c, coldest_heating_c - clearance)
        # Another maker's brine is scarce as a coolant, so it is warmed further.
        rise = self.pinned("condenser_rise_k") or (5.0 if self.feed_from == "sea" else 12.0)
        last = max(settings.min_last_brine_c, self.coldest_typical_c, feed.temperature_c + rise + clearance + 2)
        first_effect, *_, last_effect = med.temperature_brine.values()
        self.decide(
            top_brine_c=Decision(first_effect, top, ZERO_C),
            last_effect_c=Decision(last_effect, last, ZERO_C),
            recovery=Decision(med.recovery, self._typical_recovery(top)),
            condenser_rise_k=Decision(med.condenser_rise, rise),
        )
        if settings.preheaters:
            self.decide(preheater_approach_k=Decision(med.preheater_approach, clearance))
        return med

    def _typical_recovery(self, top_c: float) -> float:
        """Clear of calcium sulphate in the first effect, if that leaves at least half of the usual recovery."""
        settings, feed = self.settings, self.feed
        usual = typical_recovery(feed, settings)
        saltiest = 1000 * settings.max_sulphate_saturation * sulphate_saturation_salinity(top_c + ZERO_C)
        clear = 1 - feed.salinity_g_per_kg / saltiest
        return clear if settings.feed == "parallel" and usual / 2 < clear < usual else usual

    def tube_temperatures(self) -> Any:
        return self.unit.temperature_feed

    def warnings(self) -> list[str]:
        notes = super().warnings()
        if self.settings.feed == "forward" and self.settings.vent_fraction == 0:
            notes.append(
                "Forward feed is given no pumps between its effects and vents no vapour, which flatters it. The one "
                f"such plant that we have measurements of needs {self.name}.vent_fraction=0.028."
            )
        return notes
