"""The inputs of a Rankine cycle."""

from typing import Literal

from solardesal.flowsheets.inputs import Inputs, decision
from solardesal.settings import Section, setting


class CycleSettings(Section):
    """The defaults for starting and standby are those of SAM's TroughPhysical model."""

    turbine_efficiency: float | None = setting(
        None, "Isentropic efficiency of the turbine; by default it follows the size, or is a cost.basis's own", 0.3, 1
    )
    generator_efficiency: float = setting(0.95, "Generator efficiency", 0.5, 1)
    pump_efficiency: float = setting(0.75, "Efficiency of the feed pump", 0.3, 1)
    min_pinch_k: float = setting(10.0, "Least temperature difference anywhere in the boiler", 1, 100)
    min_dryness: float = setting(0.88, "Least dryness of the turbine's exhaust, against erosion", 0.5, 1)
    min_liquid_c: float = setting(290.0, "Coldest salt allowed, against freezing", 260, 400)
    max_liquid_c: float = setting(565.0, "Hottest salt allowed, against decomposition", 300, 600)
    cooling: Literal["sea", "air"] = setting("sea", "What cools the cycle's condenser")
    air_c: float | None = setting(
        None, "Temperature of the cooling air; by default the year's mean, weighted by direct sunlight", -20, 55
    )
    start_hours: float = setting(0.5, "Time after each start in which the cycle makes nothing", 0, 12)
    start_heat_hours: float = setting(0.2, "Heat that each start takes, in hours of its heat at full load", 0, 12)
    standby_share: float = setting(
        0.0055, "Electricity used while it is idle, as a share of the turbine's rating", 0, 1
    )


class OilSettings(CycleSettings):
    min_liquid_c: float = setting(40.0, "Coldest oil allowed, against freezing", 20, 300)
    max_liquid_c: float = setting(393.0, "Hottest oil allowed, against decomposition", 150, 397)


class CycleDesign(Section):
    field_outlet_c: float | None = decision("Temperature of the salt that leaves the field", 280, 600)
    return_c: float | None = decision("Temperature of the salt that returns from the boiler", 260, 550)
    turbine_inlet_c: float | None = decision("Temperature of the steam from the boiler", 130, 565)
    turbine_inlet_bar: float | None = decision("Pressure of the steam from the boiler", 2, 160)
    condensing_c: float | None = decision("Temperature at which the exhaust condenses", 15, 130)


class SteamDesign(CycleDesign):
    feed_heaters: int | None = decision("Number of feed heaters; it is chosen by the cycle's size, not optimised", 0, 8)
    reheats: int | None = decision("1 to reheat the steam, 0 not to; it is chosen by size, not optimised", 0, 1)
    extraction_bar: float | None = decision("Pressure of the steam to the reheater and the last feed heater", 0.1, 80)


class OrcDesign(CycleDesign):
    field_outlet_c: float | None = decision("Temperature of the oil that leaves the field", 100, 397)
    return_c: float | None = decision("Temperature of the oil that returns from the boiler", 40, 380)
    turbine_inlet_c: float | None = decision("Temperature of the toluene from the boiler; it cracks if hotter", 90, 350)
    turbine_inlet_bar: float | None = decision("Pressure of the toluene from the boiler", 0.5, 33)
    recuperator_effectiveness: float | None = decision("Effectiveness of the recuperator", 0.05, 0.98)


class PvShare(Section):
    pv_share: float = setting(0.0, "Share of the makers' yearly electricity that comes straight from PV", 0, 0.8)


class SaleSettings(Section):
    cost_split: Literal["credit", "exergy", "lost_power"] = setting(
        "credit", "How the plant's cost is split between its water and the power that it sells"
    )
    power_price_usd_per_kwh: float = setting(0.07, "Price at which the cycle's surplus electricity is sold", 0, 5)
    reference_approach_k: float = setting(
        12.0,
        "For the lost_power split, how far above the sea's temperature a cycle without a distiller would condense",
        2,
        40,
    )


class PowerDemand(Section):
    net_power_kw: float | None = setting(
        None,
        "Power to be sold at full load, besides the water. A cycle that heats a distiller is sized for this power "
        "alone while demand.capacity_m3_per_day is at its default",
        *(1, 2e6),
    )


class DesignPointField(Section):
    design_point_dni_w_per_m2: float | None = setting(
        None, "Steady direct sunlight that replaces the weather year and the store, to compare cycles", 100, 1100
    )
    design_point_efficiency: float | None = setting(
        None, "Efficiency of the field in that steady sunlight; it is calculated if not given", 0.05, 0.95
    )


class TailDesign(Section):
    tail_condensing_c: float | None = decision(
        "Temperature of the condenser beside the distiller, in a plant sized for both water and power", 15, 130
    )


def check_cycle(inputs: Inputs) -> None:
    inputs.require_rising("cycle.min_liquid_c", "cycle.max_liquid_c")
    for colder in ("design.turbine_inlet_c", "design.return_c"):
        inputs.require_rising("design.condensing_c", colder, "design.field_outlet_c")
        inputs.require_rising("feed.temperature_c", colder)
