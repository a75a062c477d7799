"""The plant `pv-ro`."""

from solardesal.flowsheets.parts import ReverseOsmosis, SolarPower
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign("pv-ro", "PV, a battery or the grid, and RO", [SolarPower(), ReverseOsmosis()])
