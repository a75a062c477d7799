"""Membrane distillation as a part of a plant."""

from typing import TYPE_CHECKING, Any, Literal

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.inputs import Inputs, decision
from solardesal.flowsheets.parts.solar.solar_heat import ReturnDesign
from solardesal.flowsheets.parts.water.maker import HeatedSettings, Maker, MakerDesign, typical_recovery
from solardesal.property_packages.algebra import ATMOSPHERE, ZERO_C, unit
from solardesal.settings import setting

if TYPE_CHECKING:
    from solardesal.aliases import Records
    from solardesal.costing.ledger import Ledger

_TYPICAL_FLOW = 900.0  # L/h through one module
_TYPICAL_RISE = 5.0  # K, of the cooling water
_PER_DAY = 86.4  # m3/d of 1000 kg in each kg/s


class MdSettings(HeatedSettings):
    """The defaults for starting and standing by are assumptions."""

    module: Literal["AS26", "AS7"] = setting("AS26", "The kind of module; AS7 makes more water a m2, for more heat")
    max_top_brine_c: float = setting(80.0, "Hottest brine that the membrane allows", 40, 95)
    max_heating_c: float = setting(95.0, "Hottest heating fluid allowed, against scale in the heater", 45, 150)
    max_brine_g_per_kg: float = setting(120.0, "Saltiest brine allowed, against scale", 5, 200)
    min_flow_l_per_h: float = setting(400.0, "Least flow of brine allowed through one module", 200, 2000)
    max_flow_l_per_h: float = setting(1100.0, "Largest flow of brine allowed through one module", 200, 2000)
    min_approach_k: float = setting(2.0, "Least temperature difference in the heater and the cooler", 0.1, 10)
    start_hours: float = setting(0.33, "Time after each start in which no water is made", 0, 12)
    start_heat_hours: float = setting(1.0, "Heat that each start takes, in hours of its heat at full load", 0, 12)
    standby_share: float = setting(
        0.01, "Electricity that the idle water maker uses, as a share of its use at full load", 0, 1
    )


class MdDesign(ReturnDesign, MakerDesign):
    heating_inlet_c: float | None = decision("Temperature to which the supply is blended for the heater", 40, 150)
    top_brine_c: float | None = decision("Temperature of the brine that leaves the heater", 35, 95)
    cooled_brine_c: float | None = decision("Temperature of the brine that leaves the cooler", 3, 70)
    module_flow_l_per_h: float | None = decision("Flow of brine through one module", 200, 2000)
    recovery: float | None = decision("Share of the feed that becomes distillate, by mass", 0.05, 0.95)
    cooling_rise_k: float | None = decision("Rise in temperature of the cooling water", 0.5, 60)


class MembraneDistiller(Maker):
    """Air-gap membrane distillation, heated by the plant's hot liquid. Its cooler always takes the plant's own feed."""

    Settings, Design = MdSettings, MdDesign
    cost_groups = ("md",)
    pretreatment = "membranes"

    def __init__(self, name: str = "md", feed: str = "sea", **defaults: Any) -> None:
        super().__init__(name, feed, "supply", **defaults)

    def check(self, inputs: Inputs) -> None:
        name = self.name
        inputs.require_rising("feed.salinity_g_per_kg", f"{name}.max_brine_g_per_kg")
        inputs.require_rising("feed.temperature_c", f"{name}.max_top_brine_c")
        inputs.require_rising(f"{name}.min_flow_l_per_h", f"{name}.max_flow_l_per_h")
        for between in ("top_brine_c", "return_c"):
            rising = ("cooled_brine_c", between, "heating_inlet_c", "field_outlet_c")
            inputs.require_rising("feed.temperature_c", *(f"design.{self.key(step)}" for step in rising))

    def add_unit(self) -> Any:
        settings, sea = self.settings, self.inputs.feed
        packages = {"property_package": self.seawater, "heating_property_package": self.heat.package}
        self.fs.add_component(self.name, md := m.MembraneDistillation(module=settings.module, **packages))
        md.cooling_inlet.temperature.fix(sea.temperature_c + ZERO_C)
        md.cooling_inlet.pressure.fix(ATMOSPHERE)
        md.salinity_cooling.fix(sea.salinity_g_per_kg / 1000)
        md.blend_fraction.unfix()
        for variable, name, scale, offset in (
            (md.max_top_temperature, "max_top_brine_c", 1, ZERO_C),
            (md.max_heating_temperature, "max_heating_c", 1, ZERO_C),
            (md.max_salinity, "max_brine_g_per_kg", 1e-3, 0),
            (md.min_flow_module, "min_flow_l_per_h", 1, 0),
            (md.max_flow_module, "max_flow_l_per_h", 1, 0),
            (md.min_approach, "min_approach_k", 1, 0),
        ):
            m.set_limit(variable, f"{self.name}.{name}", getattr(settings, name), scale, offset)
        self.heat.serve(self, md, self._decide(md))
        return md

    def _decide(self, md: Any) -> float:
        """Add the decisions, with typical values that keep clear of the limits and the pins. Return the heating's."""
        settings, sea_c = self.settings, self.inputs.feed.temperature_c
        clearance = settings.min_approach_k + 1
        least_c = max(self.pinned("top_brine_c") or 0, self.pinned("return_c") or 0) + clearance + 2
        heating_c = self.pinned("heating_inlet_c") or self.heat.typical_c(settings.max_heating_c, least_c)
        below_return = (self.pinned("return_c") or heating_c) - clearance + 3
        top_c = self.pinned("top_brine_c") or min(settings.max_top_brine_c, heating_c - clearance - 2, below_return)
        cooled_c = self.pinned("cooled_brine_c") or sea_c + (self.pinned("cooling_rise_k") or _TYPICAL_RISE) + clearance
        flow = min(max(_TYPICAL_FLOW, settings.min_flow_l_per_h), settings.max_flow_l_per_h)
        self.decide(
            heating_inlet_c=Decision(md.temperature_heating, heating_c, ZERO_C),
            return_c=Decision(md.heating_ends[1].temperature, min(top_c + clearance - 2, heating_c - 0.5), ZERO_C),
            top_brine_c=Decision(md.temperature_top, top_c, ZERO_C),
            cooled_brine_c=Decision(md.temperature_cooled, cooled_c, ZERO_C),
            module_flow_l_per_h=Decision(md.flow_module, flow),
            recovery=Decision(md.recovery, typical_recovery(self.feed, settings)),
            cooling_rise_k=Decision(md.cooling_rise, max(cooled_c - sea_c - clearance, 1.0)),
        )
        return heating_c

    @property
    def cooling_water(self) -> list[tuple[Any, Any]]:
        return [(self.unit.flow_cooling * _PER_DAY * unit("m**3/day") / unit("kg/s"), self.load.running)]

    def own_figures(self) -> dict[str, Any]:
        md = self.unit
        return {
            "gor": m.value(md.gor),
            "heat_kwh_per_m3": self.heat_kwh_per_m3(md.heat_duty),
            "flux_kg_per_m2_h": m.value(md.flux),
            "modules": md.number_modules.value,
            "brine_g_per_kg": 1000 * md.salinity_brine.value,
        }

    def tables(self, money: "Ledger") -> "dict[str, Records]":
        """One module at the nameplate, cell by cell from its hot end."""
        md = self.unit
        channels = {"evaporator_c": md.temperature_evaporator, "condenser_c": md.temperature_condenser}
        rows = [
            {"cell": i}
            | {name: (ends[i - 1].value + ends[i].value) / 2 - ZERO_C for name, ends in channels.items()}
            | {"flux_kg_per_m2_h": 3600 * md.cell_flux[i].value}
            for i in md.cells
        ]
        return {f"{self.name}_channel": rows}
