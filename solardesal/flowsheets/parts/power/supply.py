"""The supply of electricity: the grid, PV, and a battery."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from solardesal.dispatch.components import ELECTRICITY
from solardesal.errors import InputError
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.assembly.part import Part, Stage, leaders
from solardesal.flowsheets.input_files import FILES, PriceFile, price_table
from solardesal.flowsheets.inputs import decision
from solardesal.property_packages.algebra import unit
from solardesal.settings import Section, series, setting

if TYPE_CHECKING:
    import pandas as pd

_TYPICAL_HOURS, _TYPICAL_RATIO, _RATIO_ON_THE_GRID = 12.0, 0.9, 0.5
_HOURS_BESIDE_A_CYCLE, _RATIO_BESIDE_A_CYCLE = 2.5, 0.1  # where PV and the battery serve only the auxiliaries


class ArrayInputs(Section):
    pv_mounting: Literal["open_rack", "roof", "tracker"] = setting("open_rack", "How the PV modules are mounted")


class SupplyInputs(PriceFile, ArrayInputs):
    off_grid: bool | None = setting(
        None, "True to serve every load from PV and a battery, or the plant's own cycle; false to use the grid"
    )
    battery_efficiency: float = setting(0.88, "Round-trip efficiency of the battery", 0.3, 1)
    export_price_share: float = setting(
        0.5, "Price earned for exported electricity, as a share of that of imports; 1 is net metering", 0, 1
    )
    price_factors: tuple[float, ...] | None = series(
        "Price of grid electricity in each hour of the day or of the year, as a multiple of its flat price",
        *(-1e4, 1e4, 24, 8760),
    )


class PowerInputs(SupplyInputs):
    source: Literal["grid", "pv"] = setting(
        "grid", "On the grid, pv adds an array that makes as much electricity in a year as the plant uses"
    )


class PvSupply(SupplyInputs):
    supply: Literal["battery", "grid"] = setting("battery", "What supplies the plant when the PV array falls short")
    min_pv_share: float = setting(1.0, "Least yearly PV output on the grid, as a multiple of the plant's use", 0, 2)
    max_pv_share: float = setting(
        2.0, "Largest yearly PV output on the grid, as a multiple of the plant's use", 0.01, 10
    )


class PowerDesign(Section):
    pv_kw: float | None = decision("Rating of the PV array, direct current", 1e-3, 1e8)
    battery_hours: float | None = decision("Size of the battery, in hours at full load", 0, 72)


class BatteryAsStoreDesign(Section):
    pv_kw: float | None = decision("Rating of the PV array, direct current", 1e-3, 1e8)
    storage_hours: float | None = decision("Size of the battery, in hours at full load", 0, 72)


def _check_prices(inputs: Any) -> None:
    if inputs.power.price_file is None:
        inputs.require_unset("power.price_column", "power.price_usd", because="without power.price_file")
    else:
        inputs.require_unset("power.price_factors", because="while power.price_file gives each hour's price")


class GridPower(Part):
    """The grid, unless `power.off_grid` is true: PV and a battery are then sized to serve every load."""

    stage = Stage.POWER
    cost_groups = ("grid", "pv", "battery")
    battery_key = "battery_hours"
    has_cycle = has_other_parts = False

    def meet(self, parts: Sequence[Part]) -> None:
        self.has_cycle = bool(leaders(parts, Stage.BLOCK))
        self.has_other_parts = not all(part.is_ours for part in parts)  # which may make electricity

    def sections(self) -> dict[str, type[Section]]:
        return {"power": SupplyInputs if self.has_cycle else PowerInputs, "design": PowerDesign}

    def wants_pv(self, inputs: Any) -> bool:
        """Whether there is an array although the plant is on the grid."""
        return getattr(inputs.power, "source", None) == "pv" or bool(getattr(inputs.power, "pv_share", 0))

    def check(self, inputs: Any) -> None:
        if inputs.is_off_grid:
            return inputs.require_unset("power.export", "power.price_", "power.source", because="off the grid")
        _check_prices(inputs)
        unused = ("power.battery", "design.pv_kw", f"design.{self.battery_key}")
        inputs.require_unset(*unused, because="until power.off_grid is true")
        if not self.wants_pv(inputs):
            inputs.require_unset(
                "power.pv_m", because="in a plant with no PV. Set power.source to pv, or power.off_grid"
            )
            if not self.has_cycle and not self.has_other_parts:
                inputs.require_unset("power.export", because="in a plant that makes no electricity")

    def prices_used(self, inputs: Any) -> list[str]:
        return ["pv_", "battery_"] if inputs.is_off_grid else ["electricity_", *["pv_"] * self.wants_pv(inputs)]

    # Building

    @property
    def has_pv(self) -> bool:
        return self.fs.component("pv") is not None

    def build(self) -> None:
        fs, power, off_grid = self.fs, self.inputs.power, self.inputs.is_off_grid
        self.owns_pv = not self.has_pv and (off_grid or self.wants_pv(self.inputs))  # a subclass may add its own
        if self.owns_pv:
            fs.pv = m.PVArray(weather=self.plant.weather, array={"mounting": power.pv_mounting})
        if not off_grid:
            sells = self.has_pv or self.has_cycle or self.has_other_parts
            fs.grid = m.Grid(price_factors=self._price_factors(), has_export_price=sells and not self.plant.sells_power)
            if fs.grid.config.has_export_price:
                fs.grid.export_price_share.fix(power.export_price_share)
            return
        fs.battery = m.Battery()
        fs.battery.efficiency.fix(power.battery_efficiency)
        hours = _HOURS_BESIDE_A_CYCLE if self.has_cycle else _TYPICAL_HOURS
        self.decide(pv_kw=Decision(fs.pv.peak_power, None, scale=1000))
        self.decide(**{self.battery_key: Decision(fs.battery.storage_hours, hours, kind="store")})

    def _price_factors(self) -> Any:
        power = self.inputs.power
        return price_table(power, self.plant.weather.utc_offset_h).factors if power.price_file else power.price_factors

    def set_prices(self) -> None:
        if self.inputs.power.price_file:  # its hours follow the site's standard time
            self.fs.grid.config.price_factors = self._price_factors()

    def wire(self) -> None:
        """Join every supply and every load to the switchboard."""
        from solardesal.flowsheets.assembly.wiring import wire_switchboard

        fs = self.fs
        if (battery := fs.component("battery")) is not None:
            fs.pv_line = m.Arc(source=fs.pv.outlet, destination=battery.inlet)
        wire_switchboard(fs, self.plant.units)

    def close(self) -> None:
        fs, account = self.fs, self.fs.account
        if self.owns_pv:
            ratio = _RATIO_BESIDE_A_CYCLE if self.has_cycle else _TYPICAL_RATIO
            fs.pv_ratio = m.variable("", "The array's mean output over the rated load", ratio)
            fs.pv_size = m.Constraint(expr=fs.pv.power == fs.pv_ratio * account.rated_use)
        if (battery := fs.component("battery")) is None:
            if fs.grid.config.has_export_price and not account.makes_power:
                self.inputs.require_unset("power.export", because="in a plant that makes no electricity")
            return self.size_array_on_grid()
        self.size_by("battery_converter", battery.rated_power == account.rated_use)
        if self.pinned(self.battery_key) is None:
            spare = 100 * (battery.storage_hours / unit("hour") - account.standby_reserve / account.rated_use)
            m.add_limit(battery, "standby", "the least battery, which holds a night's standby", spare, design_only=True)
        if self.has_cycle and self.pinned("pv_kw") is None:  # a turbine cannot start the pumps that bring its heat
            spare = 100 * (fs.pv_ratio - account.standby / account.rated_use)
            m.add_limit(fs.pv, "standby", "the least array, which carries the standby", spare, design_only=True)

    def size_array_on_grid(self) -> None:
        if self.owns_pv and getattr(self.inputs.power, "source", None) == "pv":
            self.size_by("pv_for_the_year", self.fs.pv.power == self.fs.account.total_use)

    # Solving

    @property
    def limits_the_hours(self) -> bool:
        return self.inputs.is_off_grid and "pv_kw" in self.plant.decisions

    @property
    def size(self) -> Any:
        """The variable that, when pinned, settles how much electricity there is."""
        return self.fs.pv.peak_power

    def hold_typical_size(self) -> None:
        self.fs.pv_ratio.fix()
        self.plant.held_at_typical.append(self.fs.pv_ratio)

    def hold_typical_sizes(self) -> None:
        if (least := self.fs.find_component("pv.limits.standby")) is not None:
            least.deactivate()  # it keeps an optimiser from an edge, and here nothing moves the array

    def prepare(self) -> None:
        fs, account = self.fs, self.fs.account
        if self.owns_pv:
            if fs.pv.peak_power.fixed:
                fs.pv.estimate()
                m.guess(fs.pv_ratio, fs.pv.power / account.rated_use)
            m.evaluate(fs.pv_size)
            fs.pv.prepare()
        if (battery := fs.component("battery")) is not None:
            m.evaluate(fs.sizing.battery_converter)
            battery.prepare()

    # Reporting

    def warnings(self) -> list[str]:
        if not self.inputs.power.price_file:
            return []
        prices, key = price_table(self.inputs.power, self.plant.weather.utc_offset_h), FILES["power.price_file"]
        is_set = prices.mean_usd_per_kwh is not None and key not in self.inputs.origin.derived
        return [*prices.warnings, *[f"{key} is set, so the price file gives only the shape of the price."] * is_set]

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        from solardesal.flowsheets.assembly.replay import generated

        fs, used = self.fs, float(hours["electricity_kw"].sum())
        own = 1 - generated(fs.account, hours, ELECTRICITY) / used if used else 1.0
        fired = 1 - m.value(fs.loop.solar_fraction) if self.has_cycle and self.plant.heat.has_backup else 0.0
        figures = {"solar_share_of_power": min(max(own, 0.0), 1.0) * (1 - max(fired, 0.0))}
        if self.plant.heat is None and self.has_pv:
            figures["solar_fraction"] = figures["solar_share_of_power"]
        if self.has_pv and "pv_kw" not in self.plant.decisions:
            figures["pv_kw"] = fs.pv.peak_power.value / 1000
        if (battery := fs.component("battery")) is not None:
            figures["battery_kwh"] = max(m.value(battery.energy_capacity), 0.0) / 1000
        return figures


class SolarPower(GridPower):
    """PV and a battery, with no grid. With `power.off_grid=false`, the grid takes the battery's place."""

    def meet(self, parts: Sequence[Part]) -> None:
        super().meet(parts)
        if not leaders(parts, Stage.HEAT):  # the battery is then the plant's one store of energy
            self.battery_key = "storage_hours"

    def sections(self) -> dict[str, type[Section]]:
        return {
            "power": PvSupply,
            "design": PowerDesign if self.battery_key == "battery_hours" else BatteryAsStoreDesign,
        }

    def wants_pv(self, inputs: Any) -> bool:
        return True

    def check(self, inputs: Any) -> None:
        if inputs.power.off_grid and inputs.power.supply == "grid":
            raise InputError("power.off_grid is true, but power.supply is grid. Drop one of them.")
        if inputs.is_off_grid:
            return inputs.require_unset(
                "power.m", "power.export", "power.price_", because="while power.supply is battery"
            )
        _check_prices(inputs)
        inputs.require_rising("power.min_pv_share", "power.max_pv_share")
        inputs.require_unset("power.battery", f"design.{self.battery_key}", because="while power.supply is grid")
        if inputs.demand.reliability is None and "storage" not in type(inputs).model_fields:
            turndowns = (key for key, _ in inputs.fields() if key.endswith(".turndown"))
            inputs.require_unset(*turndowns, because="while power.supply is grid")

    def size_array_on_grid(self) -> None:
        fs, power = self.fs, self.inputs.power
        self.decide(pv_kw=Decision(fs.pv.peak_power, None, scale=1000))
        share = fs.pv.power / fs.account.total_use
        least = fs.pv.min_share = m.parameter("", "Least yearly output over the plant's use", 1.0)
        most = fs.pv.max_share = m.parameter("", "Largest yearly output over the plant's use", 2.0)
        m.set_limit(least, "power.min_pv_share", power.min_pv_share)
        m.set_limit(most, "power.max_pv_share", power.max_pv_share)
        m.add_limit(fs.pv, "least", "the least share of PV", 100 * (share - least), design_only=True)
        m.add_limit(fs.pv, "most", "the greatest share of PV", 100 * (most - share), design_only=True)

    def begin(self) -> None:
        if not self.inputs.is_off_grid:  # an optimiser starts with an array, since a tiny one is dear for its size
            power = self.inputs.power
            usual = min(_RATIO_ON_THE_GRID, power.max_pv_share) if self.plant.optimised else 1e-4
            self.fs.pv_ratio.set_value(max(power.min_pv_share, usual))

    def hold_typical_sizes(self) -> None:
        super().hold_typical_sizes()
        if not self.inputs.is_off_grid and not self.size.fixed:
            share = max(self.inputs.power.min_pv_share, 1e-4)
            self.size_by("typical_pv", self.fs.pv.power == share * self.fs.account.total_use)
