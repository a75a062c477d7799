"""What the parts of MED and MSF share, whatever heats them."""

from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import create_model

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Count, Decision
from solardesal.flowsheets.inputs import Feed, Inputs, decision
from solardesal.flowsheets.parts.solar.solar_heat import ReturnDesign
from solardesal.flowsheets.parts.water.maker import HeatedSettings, Maker, MakerDesign
from solardesal.property_packages.algebra import ATMOSPHERE, ZERO_C
from solardesal.settings import Section, setting

if TYPE_CHECKING:
    from solardesal.aliases import Records
    from solardesal.costing.ledger import Ledger


class DistillerSettings(HeatedSettings):
    min_last_brine_c: float = setting(
        30.0, "Coldest brine allowed, which depends on the deepest vacuum that can be held", 20, 60
    )
    max_brine_g_per_kg: float = setting(70.0, "Saltiest brine allowed, against scale", 5, 150)
    min_approach_k: float = setting(
        2.0, "Least temperature difference in the heater, the preheaters and the end condenser", 0.1, 10
    )
    heat_loss_fraction: float = setting(0.054, "Share of the heat that is lost to the air", 0, 0.2)
    min_cooling_share: float = setting(
        0.1, "Least share of the intake that only cools, so that there is some to throttle in a colder sea", 0, 0.9
    )
    vapour_loss_k: float | None = setting(
        None, "Saturation temperature lost in each demister and duct; if not given, what 170 Pa costs there", 0, 3
    )


class DistillerDesign(Section):
    top_brine_c: float | None = decision("Temperature of the hottest brine", 35, 125)
    recovery: float | None = decision("Share of the feed that becomes distillate, by mass", 0.05, 0.9)
    condenser_rise_k: float | None = decision("Rise in temperature of the cooling seawater", 0.5, 60)


class BlendedDesign(ReturnDesign):
    heating_inlet_c: float | None = decision("Temperature to which the supply is blended for the distiller", 40, 150)


class Distiller(Maker):
    """A subclass gives `add_distiller`, and `stage_word`, which heads its profile.

    Args:
        count: a number of effects or stages that is not to be optimised.
    """

    stage_word: ClassVar[str]
    blends_its_supply: ClassVar[bool] = True  # whether a hot liquid passes through its own tubes
    rules: tuple[str, ...] = ()  # limits that steer an optimiser, and that a design which is only simulated may break

    def __init__(self, name: str, feed: str = "sea", heat: Any = "supply", count: int | None = None, **defaults: Any):
        super().__init__(name, feed, heat, **defaults)
        self.given_count = count
        if count is not None:
            self.count = None

    @property
    def number(self) -> int:
        return self.given_count or self.plant.number or 0

    def own_sections(self) -> tuple[type[Section], type[Section]]:
        count: Count | None = type(self).count
        fields: dict[str, Any] = {
            name: (field.annotation, field)
            for name, field in self.Design.model_fields.items()
            if self.count or not count or name != count.name
        }
        is_blended = self.heat_from == "supply" and self.blends_its_supply
        bases = (BlendedDesign, MakerDesign) if is_blended else (MakerDesign,)
        return self.Settings, create_model("Design", __base__=bases, **fields)

    def check(self, inputs: Inputs) -> None:
        check_distiller_limits(inputs, self.name)
        if self.heat_from == "supply":
            for colder in ("top_brine_c", "return_c"):
                rising = (f"design.{self.key(name)}" for name in (colder, "heating_inlet_c", "field_outlet_c"))
                inputs.require_rising("feed.temperature_c", *rising)

    def add_distiller(self, heating_c: float, **packages: Any) -> Any:
        """Add the unit and its own decisions, for a heating fluid that typically enters at `heating_c`."""
        raise NotImplementedError

    def add_unit(self) -> Any:
        settings, is_liquid = self.settings, self.heat_from == "supply"
        least_c = (self.pinned("top_brine_c") or 0) + settings.min_approach_k + (3 if is_liquid else 1)
        heating_c = (is_liquid and self.pinned("heating_inlet_c")) or self.heat.typical_c(
            settings.max_heating_c, least_c
        )
        packages = {"property_package": self.seawater, "heating_property_package": self.heat.package}
        distiller = self.add_distiller(heating_c, **packages)
        specify_distiller(distiller, self.feed, settings)
        if is_liquid:
            distiller.blend_fraction.unfix()
            self.decide(heating_inlet_c=Decision(distiller.temperature_heating, heating_c, ZERO_C))
        self.heat.serve(self, distiller, heating_c)
        return distiller

    def build(self) -> None:
        super().build()
        distiller = self.unit
        if distiller.rejects_water:
            cooling = 1 - distiller.flow_feed_total / distiller.flow_intake
            self.add_design_rule("min_cooling_share", "the least share of cooling water in the intake", cooling)

    def add_design_rule(self, name: str, description: str, share: Any) -> None:
        """Keep `share` at or above the input `name` when the plant is optimised."""
        self.unit.add_component(name, least := m.parameter("", description, 0.0))
        m.set_limit(least, f"{self.name}.{name}", getattr(self.settings, name))
        m.add_limit(self.unit, name, description, 100 * (share - least), design_only=True)
        self.rules = (*self.rules, name)

    def hold_typical_sizes(self) -> None:
        super().hold_typical_sizes()
        for name in self.rules:
            self.unit.limits.component(name).deactivate()

    def tube_temperatures(self) -> Any:
        """The feed's temperature at each effect or stage."""
        raise NotImplementedError

    def own_figures(self) -> dict[str, Any]:
        return distiller_performance(self.unit)

    def tables(self, money: "Ledger") -> "dict[str, Records]":
        """Each effect or stage at the nameplate."""
        distiller, tubes = self.unit, self.tube_temperatures()
        rows = [
            {
                self.stage_word: i,
                "brine_c": m.value(distiller.temperature_brine[i]) - ZERO_C,
                "vapour_c": m.value(distiller.temperature_vapour[i]) - ZERO_C,
                "feed_c": m.value(tubes[i]) - ZERO_C,
                "salinity_g_per_kg": 1000 * m.value(distiller.salinity[i]),
                "distillate_kg_per_s": m.value(vapour),
            }
            for i, vapour in distiller.flow_vapour.items()
        ]
        first = next(maker for maker in self.plant.makers if isinstance(maker, Distiller))
        return {"profile" if first is self else f"{self.name}_profile": rows}

    def warnings(self) -> list[str]:
        return size_warnings(self.unit)


def check_distiller_limits(inputs: Inputs, section: str) -> None:
    inputs.require_rising("feed.salinity_g_per_kg", f"{section}.max_brine_g_per_kg")
    for coldest in ("feed.temperature_c", f"{section}.min_last_brine_c"):
        inputs.require_rising(coldest, f"{section}.max_top_brine_c")


def specify_distiller(distiller: Any, feed: Feed, settings: Any) -> None:
    """Fix the seawater, the losses and the limits from the inputs."""
    distiller.inlet.temperature.fix(feed.temperature_c + ZERO_C)
    distiller.inlet.pressure.fix(ATMOSPHERE)
    distiller.salinity_feed.fix(feed.salinity_g_per_kg / 1000)
    distiller.heat_loss_fraction.fix(settings.heat_loss_fraction)
    if settings.vapour_loss_k is not None:
        distiller.vapour_loss.fix(settings.vapour_loss_k)
    for variable, name, scale, offset in (
        (distiller.max_top_temperature, "max_top_brine_c", 1, ZERO_C),
        (distiller.max_heating_temperature, "max_heating_c", 1, ZERO_C),
        (distiller.min_last_temperature, "min_last_brine_c", 1, ZERO_C),
        (distiller.max_salinity, "max_brine_g_per_kg", 1e-3, 0),
        (distiller.min_approach, "min_approach_k", 1, 0),
    ):
        m.set_limit(variable, f"{distiller.local_name}.{name}", getattr(settings, name), scale, offset)


def distiller_performance(distiller: Any) -> dict[str, float]:
    return {
        "gor": m.value(distiller.gor),
        "heat_kwh_per_m3": distiller.heat_duty.value / 1000 / (distiller.capacity.value / 24),
        "distiller_area_m2": m.value(distiller.area_total),
    }


def size_warnings(distiller: Any) -> list[str]:
    from solardesal.costing.distillers import NAMEPLATE_RANGE_M3_PER_DAY

    (least, _), nameplate = NAMEPLATE_RANGE_M3_PER_DAY, distiller.capacity.value
    if nameplate >= least or distiller.component("costing") is None:
        return []
    return [
        f"The distiller's cost is taken to hold from {least:,.0f} m3/d, and is used at {nameplate:,.1f} m3/d. Its "
        "losses are those of a large plant too: a pilot MED of 72 m3/d takes a fifth more heat and twice the power."
    ]
