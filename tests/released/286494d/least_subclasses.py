"""The least that release 0.2.0 asked of a subclass of each base class that it added, and a part with every hook."""

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, units

import solardesal as sd
from solardesal.costing import add_costs
from solardesal.flowsheets.parts import GridPower, Maker, Part, SolarHeat, SolarPower, WaterMaker
from solardesal.unit_models import HeatedWaterMakerData, WaterMakerData, evaluate


def by_nameplate(block):
    add_costs(block, 1000 * units.USD_2023 * block.unit_model.capacity * units.day / units.m**3)


@declare_process_block_class("Filter")
class FilterData(WaterMakerData):
    """It uses 3 kWh for each m3."""

    default_costing_method = staticmethod(by_nameplate)

    def build(self):
        super().build()
        self.add_outlets()
        self.recovery.fix(0.4)
        self.drive = Constraint(expr=self.electricity == 10_800 * units.J / units.kg * self.product_flow)

    def estimate(self):
        self.estimate_salinity()
        self.estimate_size([])
        evaluate(self.drive)
        self.estimate_outlets()


class FilterPart(Maker):
    def add_unit(self):
        self.fs.filter = Filter(property_package=self.seawater)
        return self.fs.filter


class Nothing(Part):
    pass


class Everything(Part):
    """It overrides each hook, and calls the one that it overrides."""

    name, called, can_restart = "everything", set(), False
    land_m2 = property(lambda self: 5000 + super().land_m2)
    fuel_kw = property(lambda self: 10 + super().fuel_kw)
    water_used = property(lambda self: 10 * units.m**3 / units.day)


def watched(name):
    def hook(self, *arguments):
        self.called.add(name)
        return getattr(super(Everything, self), name)(*arguments)

    return hook


HOOKS = """sections meet check_joins check prices_used chosen build join finish close hold_typical_sizes begin prepare
    set_prices ledger with_other_products solved_ledger hourly figures economics tables checks warnings""".split()
for name in HOOKS:
    setattr(Everything, name, watched(name))


class OwnPower(SolarPower):
    def build(self):
        super().build()
        self.fs.battery.efficiency.fix(0.6)


@declare_process_block_class("Pan")
class PanData(HeatedWaterMakerData):
    """It takes 300 kJ of heat for each kg, and 1 kWh for each m3."""

    default_costing_method = staticmethod(by_nameplate)

    def build(self):
        super().build()
        self.add_outlets()
        self.recovery.fix(0.2)
        self.drive = Constraint(expr=self.electricity == 3600 * units.J / units.kg * self.product_flow)
        self.boiling = Constraint(expr=self.heat_duty == 3e5 * units.J / units.kg * self.flow_product)

    def estimate(self):
        self.estimate_salinity()
        self.estimate_size([])
        evaluate(self.boiling, self.drive)
        self.estimate_heating()
        self.estimate_outlets()


PLANTS = {
    "unit": [SolarPower(), WaterMaker("filter", Filter)],
    "maker": [GridPower(), FilterPart("filter"), Nothing()],
    "hooks": [GridPower(), FilterPart("filter"), Everything()],
    "supply": [OwnPower(), WaterMaker("filter", Filter)],
    "heated": [SolarHeat(), WaterMaker("pan", Pan, heat="supply")],
}
for name, parts in PLANTS.items():
    sd.register_plant(name, name, parts=parts)

if __name__ == "__main__":
    results = {name: sd.simulate(name) for name in PLANTS}
    made = {name: result.performance for name, result in results.items()}
    assert all(abs(figures.water_m3_per_year / 365_000 - 1) < 1e-6 for figures in made.values())
    assert Everything.called == set(HOOKS)
    assert abs(made["hooks"].land_m2 - made["maker"].land_m2 - 5500) < 1
    assert made["hooks"].co2_kg_per_m3 > made["maker"].co2_kg_per_m3 + 0.045
    assert results["supply"].economics.lcow > results["unit"].economics.lcow
    assert sd.optimize("unit", reliability=0.9).performance.reliability >= 0.9
