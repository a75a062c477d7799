"""The supply of heat: a field with its store and an optional heater, or heat that is bought."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal

from solardesal.dispatch.components import HEAT, Source
from solardesal.errors import InputError
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.assembly.part import Part, Stage, leaders
from solardesal.flowsheets.inputs import decision
from solardesal.flowsheets.parts.solar.washing import washing_of
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.property_packages.liquids import LIQUIDS
from solardesal.settings import Section, setting

if TYPE_CHECKING:
    import pandas as pd

_TYPICAL_FIELD_RATIO, _TYPICAL_HOURS = 0.7, 12.0
_TYPICAL_OUTLET_C = {"trough": 140.0, "fresnel": 140.0, "evacuated_tube": 110.0, "flat_plate": 85.0}
_FREEZE_W_PER_M2 = 20.0  # what a field of salt may need on a cold night; an assumption


class TroughInputs(Section):
    optical_efficiency: float = setting(0.741, "Optical efficiency of troughs that face the sun squarely", 0.2, 0.95)
    row_spacing_m: float = setting(15.0, "Distance between the axes of troughs, which are 8.2 m wide", 8.2, 100)
    type: Literal["trough", "fresnel"] = setting("trough", "The kind of collector")
    fresnel_optical_efficiency: float = setting(
        0.565, "Optical efficiency of Fresnel rows under a sun that is overhead", 0.2, 0.95
    )


class FieldInputs(TroughInputs):
    type: Literal["trough", "fresnel", "flat_plate", "evacuated_tube"] = setting(  # type: ignore[assignment]
        "trough", "The kind of collector"
    )
    tilt_deg: float | None = setting(None, "Tilt of fixed collectors; the latitude if not given", 0, 90)


class TankInputs(Section):
    loss_w_per_m2_k: float = setting(0.4, "Heat lost through the walls of the store's tanks", 0, 5)


class StorageInputs(TankInputs):
    medium: Literal["water", "therminol_vp1"] = setting("water", "The liquid in the field and the store")


class BackupInputs(Section):
    enabled: bool = setting(False, "Whether to build a fuel-fired heater, rated for the whole load")
    min_solar_fraction: float = setting(0.5, "Least solar share of the year's heat, with a heater", 0.05, 1)
    efficiency: float = setting(0.9, "Efficiency of the backup heater, on the fuel's lower heating value", 0.3, 1)


class HeatInputs(Section):
    source: Literal["solar", "bought"] = setting(
        "solar", "Whether the heat comes from a solar field, or is bought or waste heat"
    )
    price_usd_per_kwh: float = setting(0.02, "Price of bought heat; 0 for waste heat (an assumption)", 0, 5)
    temperature_c: float = setting(90.0, "Temperature of the liquid that brings the bought heat", 45, 397)
    kg_co2_per_kwh: float | None = setting(
        None, "CO2 of bought heat; if not given, that of fuel when it has a price, and none when it is free", 0, 2
    )


class StoreDesign(Section):
    aperture_m2: float | None = decision("Aperture of the field", 0.01, 1e10)
    storage_hours: float | None = decision("Size of the heat store, in hours at full load", 0, 72)


class SolarHeatDesign(StoreDesign):
    nameplate_m3_per_day: float | None = decision("Water made at full load", 0.01, 2e7)


class HeatSupplyDesign(StoreDesign):
    backup_share: float | None = decision("Share of each hour's shortfall of heat that the heater makes up", 0, 1)
    field_outlet_c: float | None = decision("Temperature of the liquid that leaves the field", 45, 397)


class ReturnDesign(Section):
    return_c: float | None = decision("Temperature of the liquid that returns from the water maker", 35, 150)


def _check_collector(inputs: Any) -> None:
    """Refuse the inputs of another kind of collector."""
    owned = {"trough": ("field.optical", "field.row"), "fresnel": ("field.fresnel",), "fixed": ("field.tilt",)}
    kind = inputs.field.type
    unused = (key for owner, keys in owned.items() if owner != (kind if kind in owned else "fixed") for key in keys)
    inputs.require_unset(*unused, because=f"while field.type is {kind}")
    if getattr(inputs.cost, "basis", None) == "soliman2021" and kind != "trough":
        raise InputError(f"cost.basis soliman2021 prices only troughs. Drop it, or field.type={kind}.")


class SolarHeat(Part):
    """Collectors, a two-tank store and an optional heater. With `heat.source=bought`, an exchanger takes their place.

    Args:
        medium: the liquid in the loop, for a plant that allows only one. Its collectors then track the sun.
    """

    stage = Stage.HEAT

    def __init__(self, medium: str | None = None) -> None:
        if medium is not None and medium not in LIQUIDS:
            raise InputError(f"SolarHeat has no medium {medium!r}. Give {' or '.join(LIQUIDS)}.")
        self.medium = medium
        self.cost_groups = ("trough", "fresnel", "storage", "backup", *(() if medium else ("collector", "heat")))

    def sections(self) -> dict[str, type[Section]]:
        common: dict[str, type[Section]] = {"backup": BackupInputs, "design": HeatSupplyDesign}
        if self.medium:
            return {"field": TroughInputs, "storage": TankInputs, **common}
        return {"heat": HeatInputs, "field": FieldInputs, "storage": StorageInputs, **common}

    def check_joins(self, parts: Sequence[Part]) -> None:
        if self.medium == "solar_salt" and not leaders(parts, Stage.BLOCK):
            raise InputError("Salt freezes at a water maker's temperatures. Use SolarHeat(), or add a steam cycle.")
        if not any(part.stage is Stage.BLOCK or getattr(part, "heat_from", None) for part in parts):
            raise InputError("Nothing in the plant uses the heat of SolarHeat. Drop it, or give a maker heat='supply'.")

    def check(self, inputs: Any) -> None:
        if not inputs.backup.enabled:
            inputs.require_unset("backup.", "design.backup_share", because="until backup.enabled is true")
        if self.medium:
            return _check_collector(inputs)
        if inputs.heat.source == "bought":
            LIQUIDS[inputs.storage.medium].check("heat.temperature_c", inputs.heat.temperature_c)
            unused = ("field.", "storage.loss", "backup.", "design.aperture", "design.storage_h", "design.field_outlet")
            return inputs.require_unset(*unused, because="while heat.source is bought")
        inputs.require_unset("heat.", because="until heat.source is bought")
        if inputs.design.field_outlet_c is not None:
            LIQUIDS[inputs.storage.medium].check("design.field_outlet_c", inputs.design.field_outlet_c)
        _check_collector(inputs)

    def prices_used(self, inputs: Any) -> list[str]:
        if not self.medium and inputs.heat.source == "bought":
            return ["heat_"]
        kind, medium = getattr(inputs.field, "type", "trough"), self.medium or inputs.storage.medium
        used = [f"{kind}_", f"collector_{kind}_"]
        if getattr(inputs.field, "design_point_dni_w_per_m2", None) is None:
            names = ["tanks", "reference", "scale", "delivery", "indirect", medium]
            names += ["pressure"] * bool(LIQUIDS[medium].vapour_pressure_fit) + ["hot_tank"] * (medium != "water")
            used += [f"storage_{name}" for name in names]
        has_freeze_heater = medium == "solar_salt" and inputs.is_off_grid
        return used + ["backup_"] * (inputs.backup.enabled or has_freeze_heater)

    def chosen(self, inputs: Any) -> Part:
        from solardesal.flowsheets.parts.solar.steady_heat import BoughtHeat, DesignPointSun

        if getattr(inputs.field, "design_point_dni_w_per_m2", None) is not None:
            return DesignPointSun(self.medium)
        return BoughtHeat() if hasattr(inputs, "heat") and inputs.heat.source == "bought" else self

    # What the loads on it use

    @property
    def package(self) -> Any:
        return self.fs.liquid

    @property
    def usual_outlet_c(self) -> float:
        return _TYPICAL_OUTLET_C[getattr(self.inputs.field, "type", "trough")]

    def typical_c(self, most_c: float, least_c: float) -> float:
        """A heating temperature for a maker: as hot as it allows and the field can supply."""
        return min(most_c, max((self.pinned("field_outlet_c") or self.usual_outlet_c) - 5, least_c))

    def serve(self, part: Part, load: Any, heating_c: float) -> None:
        """Put a unit with heating ports on the loop. The liquid is to reach it at `heating_c` or above."""
        self.loads = [*self.loads, load]
        self.hot_c = max(self.hot_c, self.usual_outlet_c, heating_c + 5)

    # Building

    loads: Sequence[Any] = ()
    hot_c = 0.0
    is_hourly = True  # whether the weather decides how much heat there is

    @property
    def has_backup(self) -> bool:
        return hasattr(self.inputs, "backup") and self.inputs.backup.enabled

    def build(self) -> None:
        fs = self.fs
        self.add_field(self.plant.weather)
        fs.storage = m.ThermalStorage(property_package=fs.liquid, has_backup_inlet=self.has_backup)
        fs.storage.loss_coefficient.fix(self.inputs.storage.loss_w_per_m2_k)

    def add_field(self, weather: Any) -> None:
        from solardesal.hourly import FresnelCollector, TroughCollector
        from solardesal.hourly.stationary import COLLECTORS

        fs, field = self.fs, self.inputs.field
        fs.liquid = m.LiquidParameterBlock(liquid=self.medium or self.inputs.storage.medium)
        common, soiled = {"property_package": fs.liquid, "weather": weather}, washing_of(self.inputs).soiled
        if (kind := getattr(field, "type", "trough")) == "trough":
            optics = {"peak_optical_efficiency": field.optical_efficiency, "row_spacing_m": field.row_spacing_m}
            fs.field = m.ParabolicTroughField(collector=soiled(TroughCollector(**optics)), **common)
            return
        if kind == "fresnel":
            fs.field = m.FresnelField(collector=soiled(FresnelCollector(field.fresnel_optical_efficiency)), **common)
            return
        collector = dataclasses.replace(COLLECTORS[kind], tilt_deg=field.tilt_deg)
        fs.field = m.StationaryCollectorField(collector=soiled(collector), **common)
        if self.pinned("field_outlet_c") is None:  # a pin beyond the rating earns a warning instead
            hottest = m.celsius(fs.field.ends[1].temperature)
            m.add_limit(fs.field, "rating", "the collectors' rated temperature", collector.max_c - hottest)

    def join(self) -> None:
        if self.fs.component("loop") is not None:
            return
        if len(self.loads) > 1:
            self.fs.manifold = m.HeatManifold(property_package=self.package, loads=list(self.loads))
        self.close_loop(self.fs.manifold if len(self.loads) > 1 else self.loads[0])

    def decide_field(self, load: Any) -> None:
        fs = self.fs
        self.plant.returns.append((load.heating_outlet, fs.field.inlet))
        self.decide(
            aperture_m2=Decision(fs.field.aperture_area, None),
            field_outlet_c=Decision(fs.field.ends[1].temperature, self.hot_c, ZERO_C),
        )

    def close_loop(self, load: Any) -> None:
        fs = self.fs
        self.decide_field(load)
        fs.charge = m.Arc(source=fs.field.outlet, destination=fs.storage.inlet)
        fs.discharge = m.Arc(source=fs.storage.outlet, destination=load.heating_inlet)
        if self.has_backup:
            fs.backup = m.BackupHeater(property_package=fs.liquid)
            fs.backup.efficiency.fix(self.inputs.backup.efficiency)
            self.plant.returns.append((load.heating_outlet, fs.backup.inlet))
            fs.top_up = m.Arc(source=fs.backup.outlet, destination=fs.storage.backup_inlet)
        units = {"field": fs.field, "storage": fs.storage, "load": load, "backup": fs.component("backup")}
        fs.loop = m.SolarLoop(has_account=False, **units)
        self.decide(storage_hours=Decision(fs.storage.storage_hours, _TYPICAL_HOURS, kind="store"))
        if self.has_backup:
            m.set_limit(fs.loop.min_solar_fraction, "backup.min_solar_fraction", self.inputs.backup.min_solar_fraction)
            self.decide(backup_share=Decision(fs.loop.backup_share, 1.0))
        if fs.loop.is_traced and self.inputs.is_off_grid:
            heater = fs.freeze_heater = m.FreezeHeater()
            coldest_night = fs.field.aperture_area * _FREEZE_W_PER_M2 * unit("W/m**2")
            self.size_by("freeze_heater", heater.heat_capacity == fs.storage.heat_loss + coldest_night)

    @property
    def fuel_kw(self) -> Any:
        heaters = (self.fs.component(name) for name in ("backup", "freeze_heater"))
        return sum(heater.fuel / unit("W") / 1000 for heater in heaters if heater is not None)

    # Solving

    @property
    def limits_the_hours(self) -> bool:
        return self.is_hourly

    @property
    def size(self) -> Any:
        """The variable that, when pinned, settles how much heat there is."""
        return self.fs.field.aperture_area

    def hold_typical_size(self) -> None:
        self.fs.loop.field_ratio.fix(_TYPICAL_FIELD_RATIO)
        self.plant.held_at_typical.append(self.fs.loop.field_ratio)

    def hold_typical_sizes(self) -> None:
        if self.has_backup and self.pinned("backup_share") is None:
            # As much fuel as the least solar fraction allows, up to all of the shortfall.
            loop = self.fs.loop
            loop.backup_share.unfix()
            loop.most_fuel = m.Objective(expr=-loop.backup_share)

    def prepare_loop(self, prepare_loads: Callable[[], None]) -> None:
        def prepare_all() -> None:
            if (manifold := self.fs.component("manifold")) is not None:
                m.evaluate(manifold.same_state)
            prepare_loads()
            if manifold is not None:
                manifold.prepare()

        self.fs.loop.prepare(prepare_all)

    def prepare(self) -> None:
        if (heater := self.fs.component("freeze_heater")) is not None:
            m.evaluate(self.fs.sizing.freeze_heater)
            heater.prepare()

    # Reporting

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        from solardesal.flowsheets.assembly.replay import column_of, generated

        fs = self.fs
        share = min(m.value(fs.loop.solar_fraction), 1.0) if self.has_backup else 1.0
        if others := generated(fs.account, hours, HEAT) - float(hours["backup_kw"].sum() if self.has_backup else 0):
            share -= others / float(hours["load_kw"].sum())
        offered = [column_of(source) for source in fs.account.all_of(Source, HEAT)] or ["field_kw"]
        figures = {
            "solar_fraction": share,
            "solar_share_of_heat": share,
            "field_kwh_per_m2_year": 8.76 * fs.field.heat_per_area.value,
            "spilled_fraction": float(hours["spilled_kw"].sum() / hours[offered].to_numpy().sum()),
        }
        if "trace_heat_kw" in hours:
            figures["trace_heat_kwh_per_year"] = 8760 * float(hours["trace_heat_kw"].mean())
        return figures | ({"storage_m3": max(fs.storage.volume.value, 0.0)} if self.is_hourly else {})

    def checks(self, found: dict[str, float]) -> dict[str, float]:
        """The loop's own balances, since its return is not joined by an Arc."""
        from solardesal.unit_models.base import relative_gap

        fs, load = self.fs, self.fs.loop.config.load
        heaters = [fs.loop.config.field, *([fs.backup] if self.has_backup else [])]
        drawn = [heater.ends[0].flow_mass.value for heater in heaters]
        heat = [part.energy_added() for part in (*heaters, fs.component("storage")) if part is not None]
        used, returned = m.value(load.heat_duty * load.capacity_factor), load.heating_ends[1].flow_mass.value
        gaps = {"mass_balance_error": [*drawn, -returned], "energy_balance_error": [*heat, -used]}
        return found | {name: max(found[name], relative_gap(terms)) for name, terms in gaps.items() if name in found}
