"""The supplies of heat that do not follow the weather: bought heat, and a field under a sun that never sets."""

from typing import TYPE_CHECKING, Any

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.parts.solar.solar_heat import SolarHeat
from solardesal.property_packages.algebra import ZERO_C, unit

if TYPE_CHECKING:
    import pandas as pd


class BoughtHeat(SolarHeat):
    """What `heat.source=bought` builds. Only the exchanger and the heat are paid for, not the plant that gives it."""

    is_hourly = False

    @property
    def usual_outlet_c(self) -> float:
        return self.inputs.heat.temperature_c

    def typical_c(self, most_c: float, least_c: float) -> float:
        return min(most_c, self.usual_outlet_c)

    def build(self) -> None:
        fs = self.fs
        fs.liquid = m.LiquidParameterBlock(liquid=self.inputs.storage.medium)
        fs.heat = m.BoughtHeat(property_package=fs.liquid)
        fs.heat.outlet.temperature.fix(self.usual_outlet_c + ZERO_C)

    def close_loop(self, load: Any) -> None:
        fs = self.fs
        self.plant.returns.append((load.heating_outlet, fs.heat.inlet))
        fs.discharge = m.Arc(source=fs.heat.outlet, destination=load.heating_inlet)
        fs.loop = m.SteadyLoop(field=fs.heat, load=load)
        self.size_by("heat_exchanger", fs.heat.heat_capacity == load.heat_duty)

    def set_prices(self) -> None:
        self.fs.heat.price.fix(self.inputs.heat.price_usd_per_kwh)

    @property
    def fuel_kw(self) -> Any:
        """The fuel that would give off the same CO2."""
        heat, per_fuel = self.inputs.heat, self.inputs.project.fuel_kg_co2_per_kwh
        ratio = float(heat.price_usd_per_kwh > 0)
        if heat.kg_co2_per_kwh is not None:
            ratio = heat.kg_co2_per_kwh / per_fuel if per_fuel else 0.0
        return ratio * self.fs.heat.heat_duty / unit("W") / 1000

    def hold_typical_sizes(self) -> None:
        pass

    def prepare(self) -> None:
        m.evaluate(self.fs.sizing.heat_exchanger)

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        return {"solar_fraction": 0.0, "solar_share_of_heat": 0.0}


class DesignPointSun(SolarHeat):
    """What `field.design_point_dni_w_per_m2` builds: a field joined straight to its load, as in the papers."""

    is_hourly = False

    def build(self) -> None:
        self.add_field(None)
        self.plant.is_steady = True

    def close_loop(self, load: Any) -> None:
        fs, settings = self.fs, self.inputs.field
        self.decide_field(load)
        fs.field.dni.fix(settings.design_point_dni_w_per_m2)
        if settings.design_point_efficiency is not None:
            fs.field.heat_available.deactivate()
            fs.field.heat_per_area.fix(settings.design_point_efficiency * settings.design_point_dni_w_per_m2)
        fs.field.defocus_fraction.fixed = self.pinned("aperture_m2") is None  # a pinned size may be too large
        load.capacity_factor.fixed = self.pinned("nameplate_m3_per_day") is None
        fs.discharge = m.Arc(source=fs.field.outlet, destination=load.heating_inlet)
        fs.loop = m.SteadyLoop(field=fs.field, load=load)

    def hold_typical_sizes(self) -> None:
        pass

    def hourly(self, hours: "pd.DataFrame") -> "pd.DataFrame":
        field = self.fs.field
        available = m.value(field.aperture_area * field.heat_per_area) / 1000
        return hours.assign(field_kw=available, spilled_kw=available * max(field.defocus_fraction.value, 0.0))

    def warnings(self) -> list[str]:
        return ["At a design point the sun never sets, so sizes and costs are far too low for a real site."]
