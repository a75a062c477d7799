"""The demand, and the tank that serves it when a reliability is asked for."""

from typing import TYPE_CHECKING, Any

from solardesal.errors import InfeasibleError
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.assembly.part import Part
from solardesal.flowsheets.inputs import Inputs, decision
from solardesal.property_packages.algebra import unit
from solardesal.settings import Section

if TYPE_CHECKING:
    import pandas as pd

_TYPICAL_TANK_DAYS, _ELECTRIC_TANK_DAYS = 3.0, 1.0  # PV still gives power under cloud, when troughs give no heat
_SHORT = 1e-3  # a day is short when it lacks more than this share of its demand


class TankDesign(Section):
    tank_m3: float | None = decision("Volume of the water tank, which is built when there is a reliability", 0, 1e9)


class Delivery(Part):
    """Without `demand.reliability` the plant meets the year's total. With it, a tank joins the design."""

    cost_groups = ("tank",)

    def sections(self) -> dict[str, type[Section]]:
        return {"design": TankDesign}

    def check(self, inputs: Inputs) -> None:
        if inputs.demand.reliability is None:
            inputs.require_unset("design.tank_m3", because="until demand.reliability is given, such as 0.99")

    def prices_used(self, inputs: Inputs) -> list[str]:
        return [] if inputs.demand.reliability is None else ["tank_"]

    @property
    def reliability(self) -> float | None:
        return self.inputs.demand.reliability

    def build(self) -> None:
        if self.reliability is not None:
            tank = self.fs.tank = m.WaterTank()
            self.decide(tank_m3=Decision(tank.volume, None, kind="size"))

    def close(self) -> None:
        plant, account = self.plant, self.fs.account
        if self.reliability is not None:
            m.set_limit(account.reliability, "demand.reliability", self.reliability)
            account.availability.fix(self.inputs.finance.availability)
        elif plant.is_sized_for_water:
            demand = self.fs.sizing.demand_in_service = m.Param(initialize=0.0, mutable=True)
            self.size_by("demand", plant.product == demand * unit("m**3/day"))
        self.restart()

    def restart(self) -> None:
        if self.reliability is not None:
            self.fs.account.demand.fix(self.inputs.demand.capacity_m3_per_day)
            leader = self.plant.makers[0].load
            is_electric = leader.heated is None and leader.shape is None and self.plant.block is None
            days = _ELECTRIC_TANK_DAYS if is_electric else _TYPICAL_TANK_DAYS
            self.set_typical("tank_m3", days * self.inputs.demand.capacity_m3_per_day)
        elif self.plant.is_sized_for_water:
            self.fs.sizing.demand_in_service.set_value(self.plant.demand_in_service)

    def begin(self) -> None:
        plant, sizes = self.plant, [maker.size for maker in self.plant.makers]
        by_nameplate = all(
            size.fixed and size is maker.nameplate for size, maker in zip(sizes, plant.makers, strict=True)
        )
        if plant.meets_demand and plant.is_sized_for_water and by_nameplate:
            nameplate, least = sum(size.value for size in sizes), plant.demand_in_service * (self.reliability or 1)
            if nameplate < least * (1 - 1e-6):
                raise InfeasibleError(
                    f"No design meets the demand with a nameplate of {nameplate:,.6g} m3/d, even if it never stops. "
                    f"For its finance.availability, it must be at least {least:,.6g}"
                )

    def prepare(self) -> None:
        if self.reliability is not None:
            self.fs.tank.prepare()

    def hourly(self, hours: "pd.DataFrame") -> "pd.DataFrame":
        return with_demand(hours, self.inputs, self.plant.weather.utc_offset_h)

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        if self.reliability is None:
            return {}
        return {"reliability": min(float(hours["delivered_m3"].sum() / hours["demand_m3"].sum()), 1.0)}


def with_demand(hours: "pd.DataFrame", inputs: Inputs, utc_offset_h: float | None = None) -> "pd.DataFrame":
    """The hours with the demand beside them. On the yearly basis all that is made counts as delivered."""
    if "demand_m3" in hours:
        return hours
    demand = inputs.demand.shape(len(hours), utc_offset_h) * inputs.demand.capacity_m3_per_day / 24
    return hours.assign(demand_m3=demand, delivered_m3=hours["water_m3"], tank_m3=0.0)


def shortage_figures(hours: "pd.DataFrame") -> dict[str, float]:
    """How well the days are served: `days_short` is a year's count, and `worst_day_m3` is the least that a day gets."""
    from solardesal.dispatch.year import tank_needed

    water, demand, delivered = (hours[name].to_numpy() for name in ("water_m3", "demand_m3", "delivered_m3"))
    if len(hours) % 24:
        return {}
    wanted, served = (column.reshape(-1, 24).sum(axis=1) for column in (demand, delivered))
    short = 365 * float((served < (1 - _SHORT) * wanted).mean())
    figures = {"days_short": round(short, 6), "worst_day_m3": float(served[wanted > 0].min())}
    if (delivered == water).all() and not hours["tank_m3"].any():
        figures["tank_needed_m3"] = tank_needed(water, demand)
    return figures
