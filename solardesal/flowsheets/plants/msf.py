"""The plant `msf`."""

from solardesal.flowsheets.parts import MultiStageFlash, SolarHeat, ZhengCosts
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign("msf", "A solar field, a two-tank store and MSF", [SolarHeat(), MultiStageFlash(), ZhengCosts()])
