"""Reverse osmosis as a part of a plant, whatever powers it."""

from typing import Any, Literal, NamedTuple

from solardesal.errors import InputError
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.inputs import Inputs, decision
from solardesal.flowsheets.parts.water.maker import Maker, MakerDesign, MakerSettings, typical_recovery
from solardesal.property_packages.algebra import ZERO_C
from solardesal.settings import setting
from solardesal.unit_models.water.ro_membranes import MEMBRANES, salt_ageing, water_ageing


class Practice(NamedTuple):
    """How designers run membranes on one source of feed. Cleaner water allows a higher flux."""

    membrane: str
    max_flux_kg_per_m2_h: float
    max_recovery: float


# The flux on the open sea is the 8 gfd of design programs, rounded. The other figures are assumptions.
PRACTICE = {
    "open_sea": Practice("seawater", 14.0, 0.85),
    "beach_well": Practice("seawater", 17.0, 0.85),
    "brackish_well": Practice("brackish", 27.0, 0.8),
}
_BRACKISH_G_PER_KG = 10.0  # the saltiest feed that brackish membranes are made for
_PURITY_MARGIN = 1.03  # a simulation sizes its second pass for a permeate this much saltier than its estimate


class RoSettings(MakerSettings):
    membrane: Literal["seawater", "brackish"] | None = setting(
        None, "Kind of membrane; by default brackish for a brackish well, and seawater for any other source"
    )
    membrane_age_years: float = setting(
        3.0, "Mean age of the membranes, which lose water flux and pass more salt", 0, 10
    )
    max_product_g_per_kg: float = setting(0.5, "Saltiest product allowed", 0.01, 5)
    max_brine_g_per_kg: float | None = setting(
        None, "Saltiest brine allowed, against scale; by default 70, or 35 with brackish membranes", 5, 100
    )
    max_pressure_bar: float | None = setting(
        None, "Highest pressure that the membranes allow; by default 83, or 41 with brackish membranes", 5, 120
    )
    max_flux_kg_per_m2_h: float | None = setting(
        None, "Highest mean flux, against fouling; by default 14 (open sea), 17 (beach well) or 27 (brackish)", 5, 60
    )
    max_recovery: float | None = setting(
        None, "Highest recovery, against scale; by default 0.8 for a brackish well, and otherwise 0.85", 0.1, 0.85
    )
    water_permeability_l_per_m2_h_bar: float | None = setting(
        None, "Permeability to water at 25 C, in service; by default the data sheet's, less ageing", 0.3, 10
    )
    salt_permeability_l_per_m2_h: float | None = setting(
        None, "Permeability to salt at 25 C, in service; by default the data sheet's, plus ageing", 0.01, 2
    )
    pump_efficiency: float = setting(0.8, "Efficiency of the pumps, with their motors", 0.3, 1)
    recovery_efficiency: float = setting(0.95, "Efficiency of the pressure exchanger", 0.1, 1)


def _source(inputs: Inputs) -> str:
    """A plant that is not made from parts has no site works, and so no choice of source."""
    return getattr(inputs.feed, "source", "open_sea")


def _for_source(settings: Any, source: str) -> Any:
    """The settings, with the defaults that follow from the source of the feed and the membrane filled in."""
    membrane = settings.membrane or PRACTICE[source].membrane
    element, age = MEMBRANES[membrane], settings.membrane_age_years
    defaults = PRACTICE[source]._asdict() | {
        "max_brine_g_per_kg": element.max_brine_g_per_kg,
        "max_pressure_bar": element.max_pressure_bar,
        "water_permeability_l_per_m2_h_bar": element.water_l_per_m2_h_bar * water_ageing(age),
        "salt_permeability_l_per_m2_h": element.salt_l_per_m2_h * salt_ageing(age),
    }
    return settings.model_copy(
        update={name: entry for name, entry in defaults.items() if getattr(settings, name) is None}
    )


class RoDesign(MakerDesign):
    pressure_bar: float | None = decision("Pressure of the feed to the membranes", 3, 120)
    recovery: float | None = decision("Share of the feed that becomes product, by mass", 0.05, 0.85)
    membrane_m2: float | None = decision("Membrane area", 0.01, 1e9)
    second_pass_share: float | None = decision("Share of the permeate that goes through a second pass", 0, 1)


class ReverseOsmosis(Maker):
    Settings, Design = RoSettings, RoDesign
    cost_groups = ("ro",)
    pretreatment = "membranes"

    def __init__(self, name: str = "ro", feed: str = "sea", **defaults: Any) -> None:
        super().__init__(name, feed, **defaults)

    def _settings_in(self, inputs: Inputs) -> Any:
        return _for_source(getattr(inputs, self.name), _source(inputs))

    @property
    def settings(self) -> Any:
        return self._settings_in(self.inputs)

    def check(self, inputs: Inputs) -> None:
        name, settings, salinity = self.name, self._settings_in(inputs), inputs.feed.salinity_g_per_kg
        inputs.require_rising(f"{name}.max_product_g_per_kg", "feed.salinity_g_per_kg")
        if salinity < settings.max_brine_g_per_kg:
            return
        if settings.membrane == "brackish" and getattr(inputs, name).max_brine_g_per_kg is None:
            raise InputError(
                f"feed.salinity_g_per_kg is {salinity:g}, which is too salty for brackish membranes. Give the well's "
                f"own salinity, or set {name}.membrane to seawater."
            )
        raise InputError(
            f"{name}.max_brine_g_per_kg is {settings.max_brine_g_per_kg:g}, but must be above feed.salinity_g_per_kg, "
            f"which is {salinity:g}."
        )

    def prices_used(self, inputs: Any) -> list[str]:
        has_treatment = bool(inputs.cost.ro_treatment_usd_per_m3_per_day)
        return [key for key in super().prices_used(inputs) if has_treatment or key != "ro_scale_exponent"]

    def add_unit(self) -> Any:
        settings, feed, age = self.settings, self.feed, self.settings.membrane_age_years
        ro = m.ReverseOsmosisTrain(property_package=self.seawater, membrane=settings.membrane)
        self.fs.add_component(self.name, ro)
        ro.pump.efficiency_pump.fix(settings.pump_efficiency)
        ro.recovery_device.efficiency_pump.fix(settings.recovery_efficiency)
        ro.age.fix(age)
        ro.water_permeability.fix(settings.water_permeability_l_per_m2_h_bar / 3.6e11 / water_ageing(age))
        ro.salt_permeability.fix(settings.salt_permeability_l_per_m2_h / 3.6e6 / salt_ageing(age))
        for variable, name, scale in (
            (ro.max_product_salinity, "max_product_g_per_kg", 1e-3),
            (ro.max_salinity, "max_brine_g_per_kg", 1e-3),
            (ro.max_pressure, "max_pressure_bar", 1e5),
            (ro.max_flux, "max_flux_kg_per_m2_h", 1),
            (ro.max_recovery, "max_recovery", 1),
        ):
            m.set_limit(variable, f"{self.name}.{name}", getattr(settings, name), scale)
        self.decide(
            pressure_bar=Decision(ro.pressure, None, scale=1e5, kind="setting"),
            recovery=Decision(ro.recovery, None, kind="setting"),
            membrane_m2=Decision(ro.area, None),
            second_pass_share=Decision(ro.second_pass_share, None, kind="option"),
        )
        ro.sea.temperature.set_value(feed.temperature_c + ZERO_C)
        ro.recovery.set_value(min(typical_recovery(feed, settings), settings.max_recovery))
        ro.flux.set_value(min(settings.max_flux_kg_per_m2_h, PRACTICE[_source(self.inputs)].max_flux_kg_per_m2_h))
        return ro

    def hold_typical_sizes(self) -> None:
        super().hold_typical_sizes()
        hold_typical_ro(self.unit)

    def begin(self) -> None:
        release_pressure(self.unit, self.plant.runs_all_year)

    def own_figures(self) -> dict[str, Any]:
        return ro_performance(self.unit)

    def warnings(self) -> list[str]:
        ro, is_rated = self.unit, self.plant.equipment_from is not None
        notes = ro_warnings(ro, None if is_rated else self.pinned("pressure_bar"))
        salinity = 1000 * ro.salinity_feed.value
        if ro.config.membrane == "brackish" and salinity > _BRACKISH_G_PER_KG + 1e-6:
            notes.append(
                f"Brackish membranes are made for feeds of up to {_BRACKISH_G_PER_KG:g} g/kg, and this one has "
                f"{salinity:.3g}. Compare a plant with {self.name}.membrane set to seawater."
            )
        elif self.settings.membrane == "seawater" and salinity < _BRACKISH_G_PER_KG - 1e-6:
            notes.append(
                f"A feed of {salinity:.3g} g/kg is brackish, and seawater membranes waste energy on it. Set "
                f"feed.source to brackish_well, or {self.name}.membrane to brackish."
            )
        if not ro.has_second_pass and m.value(ro.salinity_product / ro.max_product_salinity) > 1.001:
            key = f"design.{self.key('second_pass_share')}"
            notes.append(f"One pass cannot keep the product within its limit. Add a second pass with {key}.")
        return notes


def hold_typical_ro(ro: Any) -> None:
    """Two of pressure, recovery and area settle a train; typical values make up the number.

    A train gets the second pass that its product needs, unless a pinned area says that it is built already.
    """
    typical = [ro.recovery] if ro.area.fixed else [ro.flux, ro.recovery]
    if ro.pressure.fixed and not ro.recovery.fixed and ro.pressure_for(ro.flux.value, 0.15) > ro.pressure.value:
        typical = [ro.recovery]  # too weak for the typical flux
        ro.recovery.set_value(0.1)
    missing = 2 - sum(item.fixed for item in (ro.pressure, ro.recovery, ro.area))
    for item in [item for item in typical if not item.fixed][: max(missing, 0)]:
        item.fix()
    if not ro.second_pass_share.fixed:
        ro.second_pass_share.fix(0.0 if ro.area.fixed else _share_for_purity(ro))


def _share_for_purity(ro: Any) -> float:
    """About the least share for a second pass that keeps the product within its limit."""
    ro.estimate()
    allowed = m.value(ro.max_product_salinity / ro.salinity_product) / _PURITY_MARGIN
    second = ro.second_pass
    needed = m.value((1 - allowed) / (second.salt_returned - allowed * (1 - second.recovery)))
    return min(needed, 1.0) if allowed < 1 else 0.0


def release_pressure(ro: Any, runs_all_year: bool = False) -> None:
    """A train of given size, area and recovery needs the pressure that it needs, whatever is pinned."""
    if ro.recovery.fixed and ro.area.fixed and (ro.capacity.fixed or ro.capacity_factor.fixed or runs_all_year):
        ro.pressure.unfix()


def ro_performance(ro: Any) -> dict[str, float]:
    return {
        "product_g_per_kg": 1000 * m.value(ro.salinity_product),
        "brine_g_per_kg": 1000 * m.value(ro.salinity_brine),
        "flux_kg_per_m2_h": ro.flux.value,
        "membrane_pressure_bar": ro.pressure.value / 1e5,
        **({"second_pass_m2": m.value(ro.second_pass_area)} if ro.has_second_pass else {}),
        "ro_kwh_per_m3": m.value(ro.electricity / ro.flow_vol_product) * 0.024,
    }


def ro_warnings(ro: Any, pinned_bar: float | None) -> list[str]:
    if pinned_bar is not None and abs((bar := ro.pressure.value / 1e5) / pinned_bar - 1) > 1e-3:
        return [f"The pinned area, recovery and size need {bar:.4g} bar, which replaces design.pressure_bar."]
    return []
