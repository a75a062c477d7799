"""The plant `md`."""

from solardesal.flowsheets.parts import MembraneDistiller, SolarHeat
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign(
    "md", "A solar field, a two-tank store and air-gap membrane distillation", [SolarHeat(), MembraneDistiller()]
)
