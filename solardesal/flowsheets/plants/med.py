"""The plant `med`."""

from solardesal.flowsheets.parts import MultiEffect, SolarHeat, ZhengCosts
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign("med", "A solar field, a two-tank store and MED", [SolarHeat(), MultiEffect(), ZhengCosts()])
