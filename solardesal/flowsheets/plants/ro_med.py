"""The plant `ro-med`."""

from solardesal.flowsheets.parts import MultiEffect, ReverseOsmosis, SolarHeat, SolarPower
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign(
    "ro-med",
    "RO on PV, with its brine distilled by a solar MED",
    [SolarPower(), SolarHeat(), ReverseOsmosis(), MultiEffect(feed="ro.brine", max_brine_g_per_kg=100.0)],
)
