"""A second store of heat: solardesal optimize rock-med --plugin examples/rock_bed.py

The bed is cheaper than the tanks, but slow, and it gives back less than it takes. All its figures are assumptions.
"""

from idaes.core import declare_process_block_class
from pyomo.environ import units

import solardesal as sd
from solardesal.costing import add_costs
from solardesal.dispatch import HEAT, Store
from solardesal.flowsheets import Decision, inputs, parts
from solardesal.unit_models import SolarDesalUnitData, variable


@declare_process_block_class("RockBed")
class RockBedData(SolarDesalUnitData):
    default_costing_method = staticmethod(lambda b: add_costs(b, 2 * units.USD_2023 / units.kWh * b.unit_model.size))

    def build(self):
        super().build()
        self.size = variable("kWh", "Heat held when full", 1e4)


class BedDesign(inputs.Section):
    rocks_kwh: float | None = inputs.decision("Heat that the rock bed holds", 0, 1e9)


class Rocks(parts.Part):
    def sections(self):
        return {"design": BedDesign}

    def build(self):
        self.fs.rocks = RockBed()  # noqa: F821
        self.decide(rocks_kwh=Decision(self.fs.rocks.size, 50 * self.plant.demand_in_service, kind="size"))

    def components(self):
        size = self.fs.rocks.size
        return [
            Store("rocks", HEAT, size, loss=0.02 * size / units.day, efficiency=0.85, rate=size / (12 * units.hour))
        ]


sd.register_plant("rock-med", "Solar MED with a rock bed", parts=[parts.SolarHeat(), Rocks(), parts.MultiEffect()])
