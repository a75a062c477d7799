"""The least that release 0.1.0 asked of a subclass of each of its base classes."""

import pandas as pd
from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, Expression, units, value

import solardesal as sd
from solardesal.costing import add_costs
from solardesal.costing.project import Footprint
from solardesal.flowsheets import Count, Decision, Plant, SolarHeatPlant
from solardesal.flowsheets.inputs import Inputs, cost_section, decision
from solardesal.flowsheets.thermal_inputs import SolarHeatDesign, TankInputs, TroughInputs
from solardesal.settings import Section, setting
from solardesal.unit_models import SolarDesalUnitData, evaluate, parameter, variable

DAILY = units.m**3 / units.day


@declare_process_block_class("Well")
class WellData(SolarDesalUnitData):
    """It is cheapest at a depth of 40 m."""

    default_costing_method = staticmethod(
        lambda block: add_costs(block, 1e6 * units.USD_2023 * (1 + (block.unit_model.depth / 40 - 1) ** 2))
    )

    def build(self):
        super().build()
        self.depth, self.flow = variable("", "Depth in m", 10.0), variable("m**3/day", "Water", 1.0)

    def balance_errors(self):
        return 0.0, 0.0


class WellPlant(Plant):
    def build(self):
        self.fs.well = Well()
        self.fs.well.flow.fix(self.demand_in_service)
        self.decisions["depth"] = Decision(self.fs.well.depth, 10)

    def prepare(self):
        pass

    @property
    def product(self):
        return self.fs.well.flow

    def footprint(self):
        return Footprint(1.0, 0.0)

    def performance(self):
        return {"water_m3_per_year": 365 * self.inputs.demand.capacity_m3_per_day}

    def replay(self):
        return pd.DataFrame({"water_m3": self.inputs.demand.capacity_m3_per_day / 24}, self.weather.data.index)


class WatchedPlant(WellPlant):
    """It has a count, and sees each solve."""

    count = Count("casings", typical=2, first=2)
    rivals = []

    def solve(self, optimise, start):
        self.rivals.append(self.rival)
        super().solve(optimise, start)


class WellDesign(Section):
    depth: float | None = decision("Depth", 1, 100)
    casings: int | None = setting(None, "Casings", 1, 3)


class WellInputs(Inputs):
    design: WellDesign = WellDesign()
    cost: cost_section() = cost_section()()


@declare_process_block_class("Pot")
class PotData(SolarDesalUnitData):
    """A maker with only a heated side, which takes 300 kJ for each kg."""

    default_costing_method = staticmethod(
        lambda block: add_costs(block, 1000 * units.USD_2023 * block.unit_model.capacity / DAILY)
    )

    def build(self):
        super().build()
        ends = [self.add_stream(f"heating_{end}", f"state_{end}", end == "inlet") for end in ("inlet", "outlet")]
        hot, cool = self.heating_ends = ends
        self.capacity_factor = parameter("", "Mean load", 1.0)
        self.product_flow = variable("kg/s", "Mean water", 1.0)
        self.capacity, self.heat_duty = variable("m**3/day", "Nameplate", 1.0), variable("W", "Rated heat", 1e6)
        self.flow_vol_product = Expression(expr=self.product_flow * 86.4 * DAILY * units.s / units.kg)
        rows = [
            (self.capacity, self.flow_vol_product / self.capacity_factor),
            (self.heat_duty, 3e5 * units.J / units.kg * self.product_flow / self.capacity_factor),
            (hot.flow_mass, self.heat_duty * self.capacity_factor / (hot.enth_mass - cool.enth_mass)),
            (cool.flow_mass, hot.flow_mass),
            (cool.pressure, hot.pressure),
        ]
        self.rows = Constraint(range(len(rows)), rule=lambda _, n: rows[n][0] == rows[n][1])

    def estimate(self):
        evaluate(self.rows)

    def energy_added(self):
        return -value(self.heat_duty * self.capacity_factor)


class PotPlant(SolarHeatPlant):
    def build(self):
        self.add_field_and_store("water")
        self.maker = self.fs.pot = Pot(property_package=self.fs.liquid)
        self.maker.product_flow.fix(self.demand_kg_per_s)
        self.maker.heating_ends[1].temperature.fix(350)
        self.close_loop(self.maker, hot_c=130, turndown=0.2)

    def prepare(self):
        self.fs.loop.prepare()


class PotDesign(SolarHeatDesign):
    field_outlet_c: float | None = decision("Water leaving the field", 90, 200)


PotCosts = cost_section("grid", "trough", "storage")


class PotInputs(Inputs):
    field: TroughInputs = TroughInputs()
    storage: TankInputs = TankInputs()
    design: PotDesign = PotDesign()
    cost: PotCosts = PotCosts()


sd.register_plant("well", "A well", WellInputs, WellPlant)
sd.register_plant("watched", "A well", WellInputs, WatchedPlant)
sd.register_plant("boiler", "A solar pot", PotInputs, PotPlant)

if __name__ == "__main__":
    results = [run(name) for name in ("well", "watched", "boiler") for run in (sd.simulate, sd.optimize)]
    for typical, best in zip(results[::2], results[1::2]):
        assert abs(best.performance.water_m3_per_year / 365_000 - 1) < 1e-6
        assert best.economics.lcow < typical.economics.lcow
    assert abs(results[1].design.depth - 40) < 0.01
    assert WatchedPlant.rivals[-1] is not None
