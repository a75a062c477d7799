"""A source of electricity of your own: solardesal optimize wind-ro --plugin examples/small_wind.py"""

from idaes.core import declare_process_block_class
from pyomo.environ import units

import solardesal as sd
from solardesal.costing import add_costs
from solardesal.dispatch import ELECTRICITY, Source
from solardesal.flowsheets import Decision, inputs, parts
from solardesal.unit_models import SolarDesalUnitData, variable


@declare_process_block_class("Windmill")
class WindmillData(SolarDesalUnitData):
    default_costing_method = staticmethod(lambda b: add_costs(b, 2 * units.USD_2023 / units.W * b.unit_model.rating))

    def build(self):
        super().build()
        self.rating = variable("W", "Rated power, at an assumed 2000 USD/kW", 1e5)


class WindDesign(inputs.Section):
    wind_kw: float | None = inputs.decision("Rating of the wind turbines", 0, 1e6)


class Wind(parts.Part):
    def sections(self):
        return {"design": WindDesign}

    def build(self):
        self.fs.wind = Windmill()  # noqa: F821
        self.decide(wind_kw=Decision(self.fs.wind.rating, 0.1 * self.plant.demand_in_service, scale=1000, kind="size"))

    def components(self):
        speed = 1.35 * self.plant.weather.data["wind_m_per_s"]  # at the hub; this and the curve are assumptions
        share = ((speed**3 - 3**3) / (11**3 - 3**3)).clip(0, 1) * (speed < 25)
        return [Source("wind", ELECTRICITY, size=self.fs.wind.rating, profile=share)]


sd.register_plant("wind-ro", "Wind, PV, a battery and RO", parts=[parts.SolarPower(), Wind(), parts.ReverseOsmosis()])
