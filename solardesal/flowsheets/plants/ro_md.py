"""The plant `ro-md`."""

from solardesal.flowsheets.parts import MembraneDistiller, ReverseOsmosis, SolarHeat, SolarPower
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign(
    "ro-md",
    "RO on PV, with its brine concentrated by solar membrane distillation",
    [SolarPower(), SolarHeat(), ReverseOsmosis(), MembraneDistiller(feed="ro.brine")],
)
